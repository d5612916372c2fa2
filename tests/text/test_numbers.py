import numpy as np
import pytest
from pytest import approx

from examples import ROOT
from strebel.text.numbers import (
    parse_complex,
    parse_complex_list,
    parse_complex_matrix,
    parse_lengths,
)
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


@pytest.mark.parametrize("show", [str, repr, list, lambda array: array.tolist()])
@pytest.mark.parametrize("seed", range(6))
def test_arrays_as_numpy_prints_them(show, seed):
    generator = np.random.default_rng(seed)
    parts = generator.integers(-9, 9, (9, 2)) / 2 ** generator.integers(3, size=(9, 2))
    values = parts @ [1, 1j] * 10.0 ** (-6 * (seed % 3 == 2))
    assert parse_complex_list(str(show(values))) == approx(values, rel=1e-8, abs=0)
    matrix = values.reshape(3, 3)
    assert np.array(parse_complex_matrix(str(show(matrix)))) == approx(matrix, rel=1e-8, abs=0)
    assert parse_lengths(str(show(np.abs(parts[:, 0]))), 9) == approx(np.abs(parts[:, 0]))


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("[ 0.5 +1.j  1.25+0.j -1.25+2.j]", [0.5 + 1j, 1.25, -1.25 + 2j]),
        (str(np.array([0.25, np.inf, 1j])), [0.25, np.inf, 1j]),
        ("np.array([0, 1], dtype=np.complex64)", [0, 1]),
        ("[0, zoo, E**(I*pi/2), 2e^(i pi), e^{2}]", [0, np.inf, 1j, -2, np.e**2]),
        ("0 1 -2i", [0, 1, -2j]),
    ],
)
def test_what_other_programs_print(text, values):
    assert parse_complex_list(text) == approx(values)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 1 0.3 +0.4i", "one number or two"),
        ("1 -2i 3 -4i", "one number or two"),
        ("1.5e^3", "exponent"),
    ],
)
def test_what_has_two_readings_is_named(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_complex_list(text)
