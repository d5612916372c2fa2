import pytest

from strebel.workflow import fingerprint as module

FILES = {
    "script.py": "from strebel.fields.first import value",
    "strebel/__init__.py": "",
    "strebel/fields/__init__.py": "",
    "strebel/fields/first.py": "from . import second\nfrom ..third import value",
    "strebel/fields/second.py": "import numpy",
    "strebel/third.py": "value = 1",
    "strebel/unused.py": "",
}


@pytest.fixture
def fingerprint(tmp_path, monkeypatch):
    (tmp_path / "strebel" / "fields").mkdir(parents=True)
    monkeypatch.setattr(module, "_PACKAGE", tmp_path / "strebel")

    def with_addition(changed="", line=""):
        for name, text in FILES.items():
            (tmp_path / name).write_text(f"{text}\n{line * (name == changed)}")
        module.parsed.cache_clear()
        module._files_of.cache_clear()
        return module.fingerprint(tmp_path / "script.py")

    yield with_addition
    module._files_of.cache_clear()


@pytest.mark.parametrize("name", FILES)
def test_code_counts_wherever_it_is_imported_from_and_comments_do_not(fingerprint, name):
    assert (fingerprint(name, "more = 2") == fingerprint()) == ("unused" in name)
    assert fingerprint(name, '# why\n\n"""Words."""') == fingerprint()


def test_the_version_of_a_numerical_library_counts(fingerprint, monkeypatch):
    before = fingerprint()
    monkeypatch.setattr(module, "_version", lambda _: "99")
    assert fingerprint() != before
