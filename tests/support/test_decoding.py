import numpy as np
import pytest

from examples import ROOT
from strebel.support.decoding import read_text

SIGNS = list("φωλΩ₁₂⁴→×′−éüß…")


@pytest.mark.parametrize(
    "name", ["workflow/amplitudes.yaml", "workflow/checks.yaml", "config.yaml"]
)
def test_valid_utf8_is_never_taken_for_the_code_page(name, tmp_path, capsys):
    lines, random = (ROOT / name).read_text("utf-8").splitlines(), np.random.default_rng(0)
    for count in [len(lines), *random.integers(1, len(lines), 30)]:
        text = "\n".join(lines[:count]) + "\n# " + "".join(random.choice(SIGNS, count % 4))
        (tmp_path / "text").write_bytes(text.encode())
        assert read_text(tmp_path / "text") == text
    assert not capsys.readouterr().err
