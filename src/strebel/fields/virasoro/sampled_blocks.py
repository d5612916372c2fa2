"""Blocks for Monte Carlo, where each sample has weights, values of q and levels of its own.

This is the network of contraction.py with the powers of q put in, and each neck cut at its level.
The weights must be far from any degenerate one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.coefficients import state_counts
from strebel.fields.virasoro.contraction import steps
from strebel.fields.virasoro.ward_program import Program, ward_program
from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray, IntArray
from strebel.support.compiling import compilable, compiled

HIGHEST_LEVEL, HIGHEST_FOR_CORRELATORS = 7, 10
_MORE_ON_SPHERE = 3  # by this much the three levels together may pass the highest


class _Scratch(NamedTuple):
    """The necks of a step fall into three groups, and each is flattened into one index.

    The first three arrays have a row for each group.
    """

    in_network: IntArray  # where each value of the index lies in the network so far
    in_tensor: IntArray  # and in the tensor of the sphere
    factors: ComplexArray  # its powers of q
    network: ComplexArray
    gathered: ComplexArray  # the network, as a matrix
    strides: IntArray  # of the necks that are open in the network, and 0 for the others


_SUMMED, _NEW, _PASSING = range(3)


def sampled_blocks(
    channel: Channel, c: complex, weights: NDArray, q: ComplexArray, levels: IntArray
) -> ComplexArray:
    """Return F, of the shape (samples, choices).

    Each sample has a weight on each line, a level on each neck, and some choices of all q.
    """
    highest = HIGHEST_LEVEL if levels.max(initial=0) <= HIGHEST_LEVEL else HIGHEST_FOR_CORRELATORS
    program, order = ward_program(c, highest, highest + _MORE_ON_SPHERE), steps(channel)
    on_lines = np.pad(levels, ((0, 0), (0, len(channel.legs))))
    counts = program.first_states[on_lines + 1]
    # A neck with both ends on one sphere is summed together with all that were open before it.
    held = [[*step.before, *{*step.necks} - {*step.bonds}] for step in order]
    held += [step.after for step in order]
    room = max(counts[:, necks].prod(axis=1).max(initial=1) for necks in held)
    lines = channel.lines.reshape(-1, 3)[[step.sphere for step in order]]
    tensor = counts[:, lines].prod(axis=2).max(initial=1)
    return _blocks(program, lines, np.ascontiguousarray(weights), q, on_lines, max(room, tensor))


def sampled_cost(channel: Channel, levels: IntArray) -> float:
    """Return the operations of one sample, in the unit of `block_cost`."""
    sizes = np.cumsum(state_counts(int(levels.max())), dtype=float)[levels]
    on_legs = np.pad(sizes, (0, len(channel.legs)), constant_values=1)[channel.lines]
    products = sum(sizes[list({*step.before, *step.bonds})].prod() for step in steps(channel))
    return products + 15 * on_legs.reshape(-1, 3).prod(axis=1).sum()


@compiled
def _blocks(
    program: Program,
    lines: IntArray,
    weights: NDArray,
    q: ComplexArray,
    levels: IntArray,
    room: int,
) -> ComplexArray:
    necks, states = q.shape[2], program.first_states[-1]
    blocks = np.ones((len(q), q.shape[1]), np.complex128)
    roots = np.empty((necks, states, states), weights.dtype)
    values = np.ones(len(program.first_terms), weights.dtype)
    tensors, three = np.empty((len(lines), room), weights.dtype), np.empty(3, weights.dtype)
    counts = np.empty(levels.shape[1], np.int64)
    powers = np.empty((necks + 1, states), np.complex128)
    places, numbers = np.zeros((2, 3, room), np.int64), np.ones((2, room), np.complex128)
    factors, strides = np.ones((3, room), np.complex128), np.empty(necks, np.int64)
    scratch = _Scratch(places[0], places[1], factors, numbers[0], numbers[1], strides)
    for state in range(states):
        powers[necks, state] = 1
    for row in range(len(q)):
        for line in range(len(counts)):
            counts[line] = program.first_states[levels[row, line] + 1]
        for neck in range(necks):
            _cholesky(program, weights[row, neck], levels[row, neck], roots[neck])
        for sphere in range(len(lines)):
            a, b, c = lines[sphere, 0], lines[sphere, 1], lines[sphere, 2]
            three[0], three[1], three[2] = weights[row, a], weights[row, b], weights[row, c]
            _vertex(
                program,
                three,
                levels[row, a],
                levels[row, b],
                levels[row, c],
                values,
                tensors[sphere],
            )
            before, after = 1, counts[a] * counts[b] * counts[c]
            for line in (a, b, c):
                after //= counts[line]
                if line < necks:
                    _orthonormalise(
                        program, roots[line], levels[row, line], tensors[sphere], before, after
                    )
                before *= counts[line]
        for choice in range(q.shape[1]):
            for neck in range(necks):
                power, strides[neck] = 1 + 0j, 0
                for level in range(levels[row, neck] + 1):
                    for state in range(
                        program.first_states[level], program.first_states[level + 1]
                    ):
                        powers[neck, state] = power
                    power *= q[row, choice, neck]
            scratch.network[0] = 1
            for sphere in range(len(lines)):
                _absorb(tensors[sphere], lines[sphere], counts, powers, scratch)
            blocks[row, choice] = scratch.network[0]
    return blocks


@compiled
def _cholesky(program: Program, weight: complex, highest: int, root: NDArray) -> None:
    """Put L with L Lᵀ = G into the blocks of the diagonal, with 1/L_ii in the place of L_ii."""
    for level in range(1, highest + 1):
        first = program.first_states[level]
        for i in range(first, program.first_states[level + 1]):
            for j in range(first, i + 1):
                entry = 0 * weight
                for power in range(level, -1, -1):
                    entry = entry * weight + program.grams[i, j, power]
                for k in range(first, j):
                    entry -= root[i, k] * root[j, k]
                root[i, j] = entry * root[j, j] if j < i else 1 / np.sqrt(entry)


@compiled
def _vertex(
    program: Program, weights: NDArray, a: int, b: int, c: int, values: NDArray, tensor: NDArray
) -> None:
    """Fill in the three-point functions up to the levels a, b and c."""
    first, first_entries, first_terms, sources, legs, constants, slopes, _ = program
    for l0 in range(a + 1):
        for l1 in range(b + 1):
            for l2 in range(c + 1):
                entry = first_entries[l0, l1, l2]
                for i in range(first[l0], first[l0 + 1]):
                    for j in range(first[l1], first[l1 + 1]):
                        for k in range(first[l2], first[l2 + 1]):
                            total = 0 * weights[0] + (entry == 0)
                            if entry >= 0:
                                for t in range(
                                    np.uint64(first_terms[entry]), np.uint64(first_terms[entry + 1])
                                ):
                                    total += (constants[t] + slopes[t] * weights[legs[t]]) * values[
                                        sources[t]
                                    ]
                                values[entry] = total
                                entry += 1
                            tensor[(i * first[b + 1] + j) * first[c + 1] + k] = total


@compiled
def _orthonormalise(
    program: Program, root: NDArray, highest: int, tensor: NDArray, before: int, after: int
) -> None:
    """Apply L⁻¹ to the middle axis of a tensor of the shape (before, states, after)."""
    count = program.first_states[highest + 1]
    for level in range(1, highest + 1):
        first = program.first_states[level]
        for i in range(first, program.first_states[level + 1]):
            for start in range(0, before * count * after, count * after):
                for place in range(start, start + after):
                    entry = tensor[place + i * after]
                    for j in range(first, i):
                        entry -= root[i, j] * tensor[place + j * after]
                    tensor[place + i * after] = entry * root[i, i]


@compilable
def _absorb(
    tensor: NDArray, lines: IntArray, counts: IntArray, powers: ComplexArray, scratch: _Scratch
) -> None:
    """Multiply the network so far by one sphere: a product of two matrices.

    A neck is summed over, or new, or only passes through. Those that pass get the low strides.
    """
    strides, necks = scratch.strides, len(scratch.strides)
    summed = new = passing = 1
    leg_steps = counts[lines[1]] * counts[lines[2]], counts[lines[2]], 1
    for neck in range(necks):
        if strides[neck] and neck != lines[0] and neck != lines[1] and neck != lines[2]:
            stride, strides[neck] = strides[neck], passing
            passing = _flatten(scratch, _PASSING, passing, counts[neck], stride, 0, powers, necks)
    for neck in range(necks):
        ends, step = 0, 0
        for leg in range(3):
            if lines[leg] == neck:
                ends, step = ends + 1, step + leg_steps[leg]
        if ends == 2 or (ends and strides[neck]):
            stride, strides[neck], row = strides[neck], 0, neck if ends == 2 else necks
            summed = _flatten(scratch, _SUMMED, summed, counts[neck], stride, step, powers, row)
        elif ends:
            strides[neck] = new * passing
            new = _flatten(scratch, _NEW, new, counts[neck], 0, step, powers, neck)
    _multiply(tensor, scratch, summed, new, passing)


@compilable
def _flatten(
    scratch: _Scratch,
    group: int,
    size: int,
    count: int,
    stride: int,
    step: int,
    powers: ComplexArray,
    neck: int,
) -> int:
    """Add a neck to a group: its places in the network and in the tensor, and its powers of q."""
    in_network, in_tensor, factors = scratch.in_network, scratch.in_tensor, scratch.factors
    for state in range(1, count):
        for k in range(size):
            in_network[group, state * size + k] = in_network[group, k] + state * stride
            in_tensor[group, state * size + k] = in_tensor[group, k] + state * step
            factors[group, state * size + k] = factors[group, k] * powers[neck, state]
    return size * count


@compilable
def _multiply(tensor: NDArray, scratch: _Scratch, summed: int, new: int, passing: int) -> None:
    in_network, in_tensor, factors, network, gathered, _ = scratch
    for s in range(summed):
        for p in range(passing):
            gathered[s * passing + p] = network[in_network[_SUMMED, s] + in_network[_PASSING, p]]
    for n in range(new):
        result = network[n * passing : (n + 1) * passing]
        for p in range(passing):
            result[p] = 0
        for s in range(summed):
            entry = tensor[in_tensor[_SUMMED, s] + in_tensor[_NEW, n]]
            factor, start = factors[_SUMMED, s] * factors[_NEW, n] * entry, np.uint64(s * passing)
            for p in range(np.uint64(passing)):
                result[p] += factor * gathered[start + p]
