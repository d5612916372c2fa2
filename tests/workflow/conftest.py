import pytest
from runs import QUICK, copy_checkout, snakemake


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests of the finished run share one process, so that the run is made once."""
    for item in items:
        if "finished" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.xdist_group("finished"))


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A copy of the checkout, with a space in its path, after a run of the quick preset."""
    checkout = copy_checkout(tmp_path_factory.mktemp("quick") / "my strings")
    (checkout / "my surfaces.csv").write_text(
        "Name;Word;Lengths\n<b>thin</b> torus;a b c a b c;0,1 3 6\nBolza;12341234;1 1 1 1\n",
        encoding="utf-16",
    )
    snakemake(checkout, *QUICK)
    return checkout
