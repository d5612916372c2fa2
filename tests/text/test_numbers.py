import numpy as np
import pytest
from pytest import approx

from examples import ROOT
from strebel.text.numbers import parse_complex, parse_complex_list, parse_lengths
from strebel.workflow.settings import load_settings


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(1+3i)/2", 0.5 + 1.5j),
        ("1/(1 - I)", 0.5 + 0.5j),
        ("-(1-3i)", -1 + 3j),
        ("2*(0,5+i)", 1 + 2j),
        ("(1 + Sqrt[3] I)/2", np.exp(1j * np.pi / 3)),
        ("exp(2*pi*i/3)", np.exp(2j * np.pi / 3)),
        ("3.`20*^-1 + 1.2*^0 I", 0.3 + 1.2j),
        ("(0.3+1.2j)", 0.3 + 1.2j),
        ("[0.3, -1.2]", 0.3 - 1.2j),
        ("-2^2+i", -4 + 1j),
    ],
)
def test_one_number(text, value):
    assert parse_complex(text) == approx(value, rel=1e-15)


@pytest.mark.parametrize(
    "text", ["1/2i", "0.5(1)", "(1+3i/2", "(0,4i)", "1, 2", "2^", "1e999", "()"]
)
def test_what_is_ambiguous_or_broken_is_refused(text):
    with pytest.raises(ValueError, match=r"not a complex number|brackets"):
        parse_complex(text)


@pytest.mark.parametrize(
    "text",
    [
        "(0,0);(1,0);(2,1);(3,4)",
        "{{0, 0}, {1, 0}, {2, 1}, {3, 4}}",
        "(0,0) (1,0)(2, 1) (3,4)",
        "[0, 1, (4+2i)/2, 3 + 4 I]",
        "[0.+0.j 1.+0.j 2.+1.j 3.+4.j]",
    ],
)
def test_lists_of_complex_numbers(text):
    assert parse_complex_list(text) == [0, 1, 2 + 1j, 3 + 4j]


@pytest.mark.parametrize(
    "text",
    ["1/(2*2), 3, 6", "{2.5*^-1, 3, 6}", "(1 / 2)^2 3 2*(3)", "[[0.25],[3],[6]]", "(1/4) (3) (6)"],
)
def test_brackets_in_lengths(text):
    assert parse_lengths(text, 3) == [0.25, 3, 6]


@pytest.mark.parametrize("text", ["2(3) 1 1", "1 1 (2", "1 1 2i", "(1 2)/3 1 1"])
def test_broken_lengths_are_refused(text):
    with pytest.raises(ValueError, match=r"is not|brackets"):
        parse_lengths(text, 3)


def test_the_config_takes_mathematicas_exponent():
    settings = load_settings(ROOT, {"amplitudes": {"quartic_tolerance": "3*^-5"}})
    assert settings["amplitudes"]["quartic_tolerance"] == 3e-5
