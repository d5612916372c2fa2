"""The words of a graph's faces, as people write them (docs/surfaces.md)."""

import operator
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

Label = int | str
Word = tuple[Label, ...]
Nested = list["str | Nested"]

_POWER_MINUS_ONE = re.compile(r"\s*(?:\^|\*\*)\s*(?:-\s*1|\{\s*-\s*1\s*\}|\(\s*-\s*1\s*\))(?!\d)")
_MARK = re.compile(r"^~|⁻¹$")
_TOKEN = re.compile(r"[\[\](){}|]|[^\s,;*·⋅\[\](){}|⁻]+(?:⁻¹)?|⁻")
_LETTER = re.compile(r"[~-]?[^~⁻-](?:⁻¹)?")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_PERMUTATIONS = (
    "this looks like a pair of permutations, which is not read; "
    "give the edges round each face, with | between the faces"
)


def read_faces(source: Any) -> tuple[Word, ...]:
    """Read one word or several, from text or from sequences of labels.

    >>> read_faces("a*b*a^-1*b^-1"), read_faces("[[1,2],[3,1],[2,3]]")
    ((('a', 'b', 'a', 'b'),), ((1, 2), (3, 1), (2, 3)))
    """
    if isinstance(source, str):
        return _without_marks(_faces_of_text(source), typed=True)
    items = _items(source)
    if items and all(isinstance(item, Iterable) and not isinstance(item, str) for item in items):
        return read_face_list(items)
    return _without_marks([items], typed=False)


def read_face_list(source: Any) -> tuple[Word, ...]:
    """Read a sequence whose items are faces."""
    if isinstance(source, str):
        return read_faces(source)
    faces = [_tokens(face) if isinstance(face, str) else _items(face) for face in _items(source)]
    return _without_marks(faces, typed=False)


def as_label(label: Any) -> Label:
    if isinstance(label, str) and re.fullmatch(r"-?\d+", label):
        return int(label)
    if isinstance(label, str) and re.fullmatch(r"[^\s,|]+", label):
        return str(label)
    if hasattr(label, "__index__") and not isinstance(label, bool | Iterable):
        return operator.index(label)
    raise ValueError(f"an edge label must be an integer or a name without spaces, not {label!r}")


def _items(source: Any) -> list[Any]:
    if hasattr(source, "tolist"):
        source = source.tolist()
    if not isinstance(source, Iterable):
        raise ValueError(f"a word is a sequence of edge labels, not {source!r}")
    return list(source)


def _tokens(face: str) -> list[str]:
    plain = face.replace(",", " ").split()
    wrapped = plain and plain[0].startswith(tuple(_CLOSING))
    return _TOKEN.findall(_tidy(face).strip("[](){} ")) if wrapped or "*" in face else plain


def _tidy(text: str) -> str:
    return _POWER_MINUS_ONE.sub("⁻¹", text.replace("−", "-"))


def _faces_of_text(text: str) -> list[list[str]]:
    text = _tidy(text)
    # Names such as x[1] or a' stay whole if that alone pairs them up.
    plain = [face.replace(",", " ").split() for face in text.split("|")]
    names = [name for face in plain for name in face]
    whole = re.compile(r"[\w-][^\[\](){};*]*(\[\w+\]|\(\w+\)|\{\w+\})?")
    if _paired(names) and all(map(whole.fullmatch, names)):
        return plain
    tree = _nested(_TOKEN.findall(re.sub(r"""["'“”‘’]""", "", text)))
    while len(tree) == 1 and isinstance(tree[0], list):
        tree = tree[0]
    faces = _faces_of_tree(tree)
    if "(" in text and "|" not in text and _are_permutations(faces):
        raise ValueError(_PERMUTATIONS)
    if (
        "[" in text
        and {len(face) for face in faces} == {2}
        and _all_differ(faces)
        and "-" not in text
    ):
        raise ValueError("commutators are not read; write [a, b] out as a b a^-1 b^-1")
    if all(len(face) == 1 for face in faces) and not _paired(f[0] for f in faces):
        return [_run_together(face[0]) for face in faces]
    if len(faces) == 1 and all(name.endswith("⁻¹") for name in faces[0][:-1]):
        return [[letter for name in faces[0] for letter in _run_together(name)]]
    return faces


def _nested(tokens: list[str]) -> Nested:
    stack: list[tuple[str, Nested]] = [("", [])]
    for token in tokens:
        if token in _CLOSING:
            stack.append((_CLOSING[token], []))
        elif token not in _CLOSING.values():
            stack[-1][1].append(token)
        elif token == stack[-1][0]:
            closed = stack.pop()[1]
            stack[-1][1].append(closed)
        else:
            raise ValueError(f"the bracket {token} in the word was never opened")
    if len(stack) > 1:
        raise ValueError(f"the word lacks a closing {stack[-1][0]}")
    return stack[0][1]


def _faces_of_tree(tree: Nested) -> list[list[str]]:
    groups = [item for item in tree if isinstance(item, list)]
    if not groups:
        return [face.split() for face in " ".join(map(str, tree)).split("|")]
    if any(isinstance(item, list) for group in groups for item in group):
        raise ValueError(_PERMUTATIONS)
    if any(isinstance(item, str) and item != "|" for item in tree):
        raise ValueError("brackets must enclose whole faces, with no label or mark outside them")
    return [list(map(str, group)) for group in groups]


def _are_permutations(cycles: list[list[str]]) -> bool:
    """Say whether two runs of cycles each hold every label once."""
    return len(cycles) > 2 and any(
        _all_differ(cycles[:cut])
        and _all_differ(cycles[cut:])
        and _paired(name for cycle in cycles for name in cycle)
        for cut in range(1, len(cycles))
    )


def _run_together(name: str) -> list[str]:
    return name.split("-") if re.fullmatch(r"\w+(-\w+){3,}", name) else _LETTER.findall(name)


def _without_marks(faces: list[list[Any]], *, typed: bool) -> tuple[Word, ...]:
    """Strip the marks of inverses. Where there are any, each edge needs one on exactly one side."""
    words = [[as_label(_tidy(x) if isinstance(x, str) else x) for x in face] for face in faces]
    names = [str(label) for word in words for label in word]
    explicit = any(_MARK.search(name) for name in names)
    signed = [name.removeprefix("-") for name in names]
    if _paired(names) and not explicit and not (typed and _paired(signed)):
        return tuple(map(tuple, words))
    readings = (
        [_MARK.sub("", name) for name in signed],
        [str(~int(name)) if re.fullmatch(r"-\d+", name) else name for name in names],
        [name.casefold() for name in names],
    )
    bare = next(filter(_paired, readings), readings[0] if explicit else names)
    sides = Counter((plain, plain != name) for plain, name in zip(bare, names, strict=True))
    if bare != names and _paired(bare) and len(sides) < len(names):
        raise ValueError(
            f"both sides of edge {sides.most_common(1)[0][0][0]} run the same way, so the surface "
            "is not orientable, like a Klein bottle; mark one side of every edge, or of none"
        )
    labels = map(as_label, bare)
    return tuple(tuple(next(labels) for _ in word) for word in words)


def _paired(names: Iterable[str]) -> bool:
    return set(Counter(names).values()) == {2}


def _all_differ(groups: list[list[str]]) -> bool:
    names = [name.casefold() for group in groups for name in group]
    return len(set(names)) == len(names)
