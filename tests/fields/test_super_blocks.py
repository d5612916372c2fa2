import numpy as np
import pytest
from pytest import approx

import strebel
from strebel import Channel, plumb, riemann_theta, super_block, virasoro_block
from strebel.checks.cft.super_crossing import theta_from_blocks
from strebel.fields.virasoro import graded
from strebel.fields.virasoro.algebras import NEVEU_SCHWARZ, RAMOND, Mode, bracket
from strebel.fields.virasoro.verma import generator
from strebel.surfaces.plumbing.spin_structures import all_bits, ramond_lines, ramond_loops

TORUS, FOUR = Channel([(1, 2)], [0]), Channel([(0, 3)], [1, 2, 4, 5])


def random_channel(genus, punctures, random):
    """Each neck carries some momentum, so that a free superfield has no null state."""
    while True:
        legs = random.permutation(3 * (2 * genus - 2 + punctures))
        try:
            channel = Channel(legs[punctures:].reshape(-1, 2), legs[:punctures])
        except ValueError:
            continue
        if channel.neck_flows.any(axis=1).all():
            return channel


@pytest.mark.parametrize("algebra", [NEVEU_SCHWARZ, RAMOND])
def test_the_matrices_obey_the_algebra(algebra):
    c, module, level = 2.3, 0.7, 3
    numbers = [1, algebra.weight(c, module), c / 12, module][: 3 + algebra.is_ramond]
    modes = [Mode(n) for n in range(-2, 3)]
    modes += [Mode(n + algebra.lowest_odd, True) for n in range(-2, 2)]

    def matrix(mode, level):
        return np.tensordot(numbers, generator(mode, level, algebra), 1)

    for x, y in np.random.default_rng(0).choice(len(modes), (40, 2)):
        x, y = modes[x], modes[y]
        xy, yx = (matrix(b, level) @ matrix(a, level - b.n) for a, b in ((x, y), (y, x)))
        coefficient, mode, central = bracket(x, y)
        known = coefficient * matrix(mode, level) + central * c / 12 * np.eye(*xy.shape)
        assert xy + (1 if x.odd and y.odd else -1) * yx == approx(known, abs=1e-10)


@pytest.mark.parametrize(
    ("genus", "punctures", "count"),
    [(1, 2, 4), (1, 3, 4), (2, 0, 16), (2, 2, 3), (3, 0, 4), (4, 0, 2)],
)
@pytest.mark.filterwarnings("ignore:the block")  # a light neck's tail is overestimated
def test_a_free_superfield_gives_theta_by_its_bits(genus, punctures, count):
    random = np.random.default_rng([genus, punctures])
    for bits in random.permutation(all_bits(genus))[:count]:
        channel = random_channel(genus, punctures, random)
        q = 5e-4 * np.exp(2j * np.pi * random.random(len(channel.necks)))
        flow = np.array([0.17, 0.39, 0.73, 1.51])[: genus + punctures] + 0.01 * random.random()
        known = abs(riemann_theta(np.zeros(genus), plumb(channel, q).period_matrix, bits=bits))
        assert theta_from_blocks(channel, q, flow, bits, 3) == approx(known, rel=1e-7, abs=1e-9)


TWO_LOOPS = Channel([(0, 3), (1, 4), (6, 9), (7, 10), (2, 8), (5, 11)])


@pytest.mark.filterwarnings("ignore:the block")
def test_two_ramond_loops_need_their_marks():
    q, flow = 0.001 * np.exp(1j * np.arange(6)), np.array([0.11, 0.23, 0.37])
    omega = plumb(TWO_LOOPS, q).period_matrix
    structures = [
        b
        for b in all_bits(3)
        if len(ramond_loops(TWO_LOOPS, ramond_lines(TWO_LOOPS, b[0], []))) == 2
    ]
    assert len(structures) == 8
    for bits in structures[:4]:
        known = abs(riemann_theta(np.zeros(3), omega, bits=bits))
        assert theta_from_blocks(TWO_LOOPS, q, flow, bits, 3) == approx(known, rel=1e-6, abs=1e-10)


def test_one_wrong_sign_is_seen(monkeypatch):
    theta, right = strebel.plumb("theta", [0.002, 0.003j, -0.002]), graded.graded_phase
    arguments = theta.graph, theta.q, np.array([0.2, 0.3]), np.zeros((2, 2), int), 3
    known = abs(riemann_theta([0, 0], theta.period_matrix))
    assert theta_from_blocks(*arguments) == approx(known, rel=1e-6)
    monkeypatch.setattr(
        graded, "graded_phase", lambda layout, p: right(layout, p) * (-1) ** p.necks[:2].prod()
    )
    assert theta_from_blocks(*arguments) != approx(known, rel=1e-3)


def _tricritical(channel, weights, q, external=()):
    return virasoro_block(channel, 0.7, weights, q, 7, external=external).value


@pytest.mark.parametrize(("h", "partner"), [(0, 1.5), (0.1, 0.6)])
def test_ns_characters_split_into_the_tricritical_ising_model(h, partner):
    q = 0.004 * np.exp(0.7j)
    plus, minus = (super_block(TORUS, 0.7, [h], [q], 7, external=[0], signs=[s]) for s in (1, -1))
    assert (plus.value + minus.value) / 2 == approx(_tricritical(TORUS, [h], [q], [0]), rel=1e-10)
    odd = (4 * q) ** (partner - h) * _tricritical(TORUS, [partner], [q], [0])
    assert abs(plus.value - minus.value) / 2 == approx(abs(odd), rel=1e-8)


@pytest.mark.parametrize("h", [3 / 80, 7 / 16])
def test_ramond_characters_are_those_of_the_tricritical_ising_model(h):
    q = 0.004 * np.exp(0.7j)
    signs = (
        super_block(TORUS, 0.7, [h], [q], 7, external=[0], sectors="R NS", signs=[s]).value
        for s in (1, -1)
    )
    small, large = sorted(signs, key=abs)
    assert (small, large) == approx((0, 2 * _tricritical(TORUS, [h], [q], [0])), abs=1e-10)


def test_a_block_of_genus_2_splits_into_the_tricritical_ising_model():
    """The vacuum's module is 1 and G, and ⟨1 G G⟩ is 1."""
    q = 0.01 * np.exp(1j * np.array([0.3, 1.1, -0.8]))
    signs = np.array([[1, 1, 1], [1, -1, 1], [-1, 1, 1], [-1, -1, 1]])
    blocks = np.array([super_block("theta", 0.7, [0] * 3, q, 7, signs=s).value for s in signs])
    assert blocks.mean() == approx(_tricritical("theta", [0, 0, 0], q), rel=1e-11)
    both_odd = (16 * q[0] * q[1]) ** 1.5 * _tricritical("theta", [1.5, 1.5, 0], q)
    assert abs(signs.prod(axis=1) @ blocks / 4) == approx(abs(both_odd), rel=1e-5)


def test_a_null_state_that_does_not_decouple_is_a_pole():
    with pytest.raises(ValueError, match=r"degenerate at level 0\.5.*does not decouple"):
        super_block(FOUR, 3, [0], [0.01], external=[0.3, 0.4, 0.5, 0.5])
    with pytest.raises(ValueError, match="or nearly"):
        super_block(TORUS, 0.7, [0.1 + 1e-12], [0.01], external=[0])


@pytest.mark.parametrize("seed", range(6))
def test_errors_cover_the_tail_at_complex_c(seed):
    random = np.random.default_rng(seed)
    channel = [FOUR, TORUS, Channel([(0, 3), (1, 4)], [2, 5])][seed % 3]
    necks, bits = len(channel.necks), random.integers(0, 2, (2, channel.genus))
    c, weights = 4 + 5j * random.random(), random.uniform(0.3, 2, necks + len(channel.legs)) + 0.2j
    q = 0.01 * np.exp(2j * np.pi * random.random(necks))
    options = {"external": weights[necks:], "bits": bits, "odd": [0, 1] * (len(channel.legs) > 1)}
    low, high = (super_block(channel, c, weights[:necks], q, n, **options) for n in (5, 8))
    assert abs(low.value - high.value) <= low.error < 1e-3 * abs(high.value) + 1e-13


def test_a_batch_is_its_members():
    weights, q = np.array([[[1.0]], [[1.5]], [[1.0]]]), np.array([[0.01], [0.02j]])
    options = {"external": [0.7, 0.8, 0.9, 1], "sectors": ["R", "R", "NS", "NS", "R"]}
    batch = super_block(FOUR, 3, weights, q, **options)
    assert batch.value.shape == (3, 2)
    assert batch.value[1, 1] == approx(super_block(FOUR, 3, [1.5], [0.02j], **options).value)
    assert super_block(FOUR, 3, np.zeros((0, 1)), [0.1], **options).value.shape == (0,)


def test_g_on_two_punctures_has_its_known_first_term():
    h, outer = 1.3, [0.4, 0.7, 0.5, 0.6]
    block = super_block(FOUR, 3, [h], [1e-9], external=outer, odd=[0, 1])
    assert abs(block.value) == approx(abs(h - outer[0] - outer[1]), rel=1e-6)
    assert super_block(FOUR, 3, [h], [0.1], external=outer, odd=[0]) == (0, 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sectors": ["R", "NS", "NS"]}, "odd number of R legs"),
        ({"sectors": ["R", "R"]}, "for each of 3 necks"),
        ({"sectors": "R R NS", "bits": [0, 0, 0, 0]}, "these bits have the R necks"),
        ({"signs": [1, 1, 1], "bits": [0, 0, 0, 0]}, "not both"),
        ({"labels": [0, 2]}, "labels must be 2 numbers"),
        ({"marks": [0]}, "some of the R necks"),
        ({"odd": [0]}, "some of the punctures"),
        ({"level": 13}, "level"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        super_block("theta", 3, [1, 1, 1], [0.01] * 3, **options)
