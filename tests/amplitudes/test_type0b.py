import pytest
from pytest import approx

from strebel import exact, type0b_amplitude
from strebel.cli.main import main


def test_the_matrix_model_has_its_known_form():
    assert exact.type0b_amplitude([0.6], [0.1, 0.2, 0.3]) == approx(0.0036j * (1 + 1.2j))
    assert exact.type0b_amplitude([0.3, 0.5], [0.1, 0.7]) == approx(0.0105j * (1 + 1.4j))
    with pytest.raises(ValueError, match="only trees"):
        exact.type0b_amplitude([0.5], [0.5], 1)


@pytest.mark.parametrize("total", [1e-6, 0.7, 40, 0.3j, 0.998j])
def test_three_tachyons(total):
    found = type0b_amplitude([total], [0.3 * total, 0.7 * total])
    assert abs(found.value - 0.21j * total**3) <= found.error < 1e-6 * abs(total) ** 3


@pytest.mark.parametrize(
    ("incoming", "outgoing"), [([0.83], [0.11, 0.4, 0.32]), ([0.21j, 0.55j], [0.42j, 0.34j])]
)
def test_four_tachyons_meet_the_matrix_model(incoming, outgoing):
    found, known = type0b_amplitude(incoming, outgoing), exact.type0b_amplitude(incoming, outgoing)
    assert abs(found.value - known) <= found.error < 1e-4 * abs(known)
    assert found.trusted


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0.5], [0.5], 1), "odd moduli"),
        (([0.4], [0.1] * 4), "odd moduli"),
        (([0.5], [0.5]), "not stable"),
        (([0.8j], [0.1j, 0.3j, 0.4j]), "first pole"),
        (([4], [1, 1, 2]), "past the limit"),
    ],
)
def test_what_is_out_of_reach_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        type0b_amplitude(*arguments)


def test_the_command(capsys):
    main(["amplitude", "--string", "type0b", "--incoming", "0.5", "--outgoing", "0.2,0.3"])
    assert "0.0300000" in capsys.readouterr().out
