import numpy as np
import pandas as pd
import pytest
from flint import fmpz

from strebel import RibbonGraph, enumerate_graphs

SQUARE = RibbonGraph.from_word([1, 2, 1, 2])
SQUARES = [
    "a*b*a^-1*b^-1", "a b A B", "abAB", "aba^-1b^-1", "aba⁻¹b⁻¹", "a b a^{-1} b^{-1}",
    "a·b·a^(-1)·b^(-1)",
    "a*b*a**-1*b**-1", "(0,1,~0,~1)", "1 2 -1 -2", "1 2 −1 −2", "1-2-1-2",
    "[[1, 2, 1, 2]]", "{a, b, -a, -b}",
    "x[1] x[2] x[1] x[2]", "a a' a a'", "e1 e2 E1 E2", "e1^-1 e2^-1 e1 e2", "1;2;1;2",
    [0, 1, ~0, ~1], [1, 2, -1, -2], [-1, 1, -1, 1], list("abAB"), np.array([1, 2, 1, 2]),
    pd.Series([1, 2, 1, 2]), [fmpz(1), fmpz(2)] * 2,
]  # fmt: skip


@pytest.mark.parametrize("word", SQUARES, ids=lambda word: " ".join(str(word).split()))
def test_spellings_of_the_square_torus(word):
    assert RibbonGraph.from_word(word).canonical() == SQUARE


@pytest.mark.parametrize("read", [RibbonGraph.from_word, RibbonGraph.from_faces])
@pytest.mark.parametrize(
    "faces",
    ["[[1,2],[3,1],[2,3]]", "{{1,2},{3,1},{2,3}}", "(1 2)(3 1)(2 3)", "1 2 | 3 1 | 2 3", "12|31|23",
     "(1,2)(3,~1)(~2,~3)", "[1,2] | [3,1] | [2,3]", [[1, 2], [3, 1], [2, 3]],
     np.array([[1, 2], [3, -1], [-2, -3]])],
)  # fmt: skip
def test_brackets_and_bars_part_the_faces(read, faces):
    assert read(faces).faces == ((1, 2), (3, 1), (2, 3))


def test_what_is_printed_is_read_back():
    graphs = enumerate_graphs(0, 5) + enumerate_graphs(1, 2)
    assert [RibbonGraph.from_word(str(graph)) for graph in graphs] == graphs


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("a b a b^-1", "edge a run the same way, so the surface is not orientable"),
        ("abaB", "not orientable"),
        ("a b^-1 a b^-1", "not orientable"),
        ("1 2 1 -2", "not orientable"),
        ("1 -2 1 -2", "not orientable"),
        ("(0,1,0,~1)", "not orientable"),
        ([1, 2, 1, -2], "not orientable"),
        ("(1,2,3)(4,5,6) (1,5)(2,4)(3,6)", "pair of permutations"),
        ("(1,5)(2,4)(3,6), (1,2,3)(4,5,6)", "pair of permutations"),
        ("[[1,2,3],[4,5,6]], [[1,5],[2,4],[3,6]]", "pair of permutations"),
        ("[a,b][c,d]", "commutators"),
        ("a b (a b)^-1", "whole faces"),
        ("[1,2,1,2", "closing"),
        ("1,2,1,2)", "never opened"),
    ],
)
def test_other_meanings_are_refused_by_name(word, cause):
    with pytest.raises(ValueError, match=cause):
        RibbonGraph.from_word(word)
