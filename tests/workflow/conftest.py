import pytest
from runs import QUICK, copy_checkout, snakemake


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
