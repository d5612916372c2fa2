"""The manual's tables of results say what results/published/ holds."""

import re
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from examples import ROOT

PUBLISHED = ROOT / "results" / "published"
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BRACKETED = re.compile(r"(\d+\.?\d*)\((\d+)\)(e[-−]?\d+)?")
EXPERIMENTS = {"performance.md"}  # its numbers come from benchmarks/


def table_lines(page):
    return [line for line in page.read_text().splitlines() if line.startswith("|")]


def published_estimates():
    """Return the sizes of real parts, imaginary parts and ratios to exact values, with errors."""
    files = [*PUBLISHED.rglob("amplitudes.csv"), *PUBLISHED.rglob("moduli_integrals.csv")]
    rows = pd.concat(map(pd.read_csv, files))
    value, exact = (
        rows[name] + 1j * rows[f"{name}_im"].fillna(0) for name in ("estimate", "exact")
    )
    value, exact, error = (column.to_numpy() for column in (value, exact, rows.error))
    with np.errstate(all="ignore"):
        sizes = np.abs(np.concatenate([value.real, value.imag, (value / exact).real]))
        return sizes, np.concatenate([error, error, error / np.abs(exact)])


def unpublished(lines):
    sizes, errors = published_estimates()
    for found in BRACKETED.finditer("\n".join(lines)):
        number = Decimal(found[1] + (found[3] or "").replace("−", "-"))
        unit = 10.0 ** number.as_tuple().exponent
        same = np.abs(sizes - float(number)) <= unit
        if not (same & (np.abs(errors / unit - int(found[2])) <= 1 + int(found[2]) / 20)).any():
            yield found[0]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_each_estimate_in_a_table_is_published(page):
    lines = [] if page.name in EXPERIMENTS else table_lines(page)
    # These two are what an estimate is compared with: Moeller's value, and Igusa's formula.
    assert set(unpublished(lines)) <= {"1190.88(96)", "8.072(5)e-31"}


def test_a_wrong_digit_or_error_is_seen():
    sizes, errors = published_estimates()
    unit = 10 ** np.floor(np.log10(errors[0]) - 1)
    digits, error = round(sizes[0] / unit), round(errors[0] / unit)
    power = f"e{round(np.log10(unit))}"
    assert not list(unpublished([f"{digits}({error}){power}"]))
    assert (
        len(list(unpublished([f"{digits + 3}({error}){power} {digits}({2 * error}){power}"]))) == 2
    )


def test_the_errors_of_the_checks_are_those_of_the_summary():
    """Below 1e-9 they are rounding, which differs between machines."""
    summary, seen = pd.read_csv(PUBLISHED / "summary.csv"), set()
    for line in table_lines(ROOT / "docs" / "checks.md"):
        cells = [cell.strip(" `") for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
        for row in summary[summary.check == cells[0]].itertuples():
            stated = float(cells[-2 if row.method == "paper" else -1])
            assert abs(stated - row.max_error) <= 0.06 * row.max_error + 1e-9, row.check
            seen.add(row.check)
    assert set(summary.check) - seen == {"graph_counts", "moduli_integrals", "amplitudes"}


def test_the_readme_has_the_errors_of_the_checks():
    text = (ROOT / "README.md").read_text().partition("## The paper")[2].partition("## ")[0]
    rows = [line.split("|")[-4:] for line in text.splitlines() if re.search(r"\de-\d", line)]
    assert rows
    assert all("|".join(row) in (ROOT / "docs" / "checks.md").read_text() for row in rows)
