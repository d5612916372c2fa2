from fractions import Fraction
from math import factorial

import numpy as np
import pytest

import strebel
from strebel.graphs.channel_lists import channel_shapes, shape_symmetries
from strebel.graphs.traversal import least_traversal


@pytest.mark.parametrize(
    ("space", "counts"),
    [
        ((0, 3), [1]),
        ((0, 4), [1] * 3),
        ((0, 5), [1] * 15),
        ((0, 7), [1] * 945),
        ((1, 1), [2]),
        ((1, 2), [2, 2]),
        ((2, 0), [8, 12]),
        ((2, 1), [4, 4, 8]),
        ((3, 0), [8, 16, 16, 24, 48]),
    ],
)
def test_automorphisms(space, counts):
    channels = strebel.enumerate_channels(*space)
    assert sorted(channel.automorphism_count for channel in channels) == counts
    assert {(channel.genus, len(channel.legs)) for channel in channels} == {space}


@pytest.mark.parametrize(("genus", "count", "total"), [(4, 17, (1105, 1152)), (5, 71, (565, 128))])
def test_closed_graphs_against_the_cubic_integral(genus, count, total):
    """The counts are OEIS A005967, and the sums of 1/|Aut| expand log ∫ exp(−x²/2 + gx³/6) dx."""
    channels = strebel.enumerate_channels(genus)
    assert len(channels) == count
    assert sum(Fraction(1, channel.automorphism_count) for channel in channels) == Fraction(*total)


@pytest.mark.parametrize("space", [(0, 6), (1, 3), (2, 2), (3, 0)])
def test_shapes_with_all_labellings_weigh_as_much_as_the_channels(space):
    shapes = sum(Fraction(1, len(shape_symmetries(own))) for own in channel_shapes(*space))
    channels = sum(
        Fraction(1, own.automorphism_count) for own in strebel.enumerate_channels(*space)
    )
    assert factorial(space[1]) * shapes == channels


def test_relabelling_keeps_the_class():
    generator = np.random.default_rng(0)
    for channel in strebel.enumerate_channels(2, 2):
        spheres = generator.permutation(channel.spheres)
        new = np.concatenate([3 * sphere + generator.permutation(3) for sphere in spheres])
        other = strebel.Channel(new[np.array(channel.necks)], new[list(channel.legs)])
        assert least_traversal(other.partners.tolist()).partners == tuple(channel.partners)


@pytest.mark.parametrize(
    ("necks", "legs", "cause"),
    [
        ([(0, 3)], [1, 2, 3, 5], "leg 3 occurs 2 times"),
        ([(0, 0)], [1], "leg 0 occurs 2 times"),
        ([(0, 3)], [1, 2, 4], "whole spheres"),
        ([(0, 3)], [1, 2, 4, 6], "leg 5 occurs 0 times"),
        ([(0, 3)], [1, 2, 4, 4.5], "leg 5 occurs 0 times"),
        ([(1, 2), (4, 5)], [0, 3], "connected"),
        ([(0, 1, 2)], [], "pair"),
        ([0, 3], [1, 2, 4, 5], "pair"),
        ([], [], "whole spheres"),
    ],
)
def test_bad_channels_are_refused(necks, legs, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.Channel(necks, legs)


@pytest.mark.parametrize(
    ("space", "cause"),
    [((0, 2), "stable"), ((1, 0), "stable"), ((0, 12), "limit"), ((9,), "limit")],
)
def test_bad_lists_are_refused(space, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.enumerate_channels(*space)


def test_a_plot_labels_every_line(tmp_path):
    figure = strebel.enumerate_channels(2, 2)[0].plot(tmp_path / "channel.png")
    assert len(figure.axes[0].texts) == 7
    assert (tmp_path / "channel.png").stat().st_size
