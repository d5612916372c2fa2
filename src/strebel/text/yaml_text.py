"""YAML as people save and type it. Only a plain decimal is a number, and every key is text."""

import re
from pathlib import Path
from typing import Any, ClassVar

import yaml

from strebel.support.decoding import read_text

_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_CURLY = re.compile(r"(?<![^\s\[{,])[“”„‘’]([^\n]*?)[“”‘’](?![^\s\]},:])")
_TAG = "tag:yaml.org,2002:"
_SCALARS = {
    "null": "~|null|Null|NULL|",
    "bool": "true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(?:0|[1-9][0-9]*)",
    "float": r"[-+]?[0-9]+\.[0-9]+(?:[eE][-+][0-9]+)?",
    "merge": "<<",
}


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """In YAML 1.1, 25:31 is 1531, 032 is 26, 1_1 is 11, and no is false."""

    yaml_implicit_resolvers: ClassVar[dict] = {
        None: [(_TAG + tag, re.compile(f"(?:{form})$")) for tag, form in _SCALARS.items()]
    }


def read_yaml(path: str | Path) -> Any:
    return parse_yaml(read_text(path), str(path))


def parse_yaml(text: str, source: str) -> Any:
    text = _SPACES.sub(" ", text).replace("\u200b", "")
    mixed = {"\t", " "} <= set("".join(re.findall(r"^[ \t]+(?=\S)", text, re.MULTILINE)))
    hint = "; the file indents with both tabs and spaces" * mixed
    text = text.expandtabs(4)
    text = _CURLY.sub(lambda quoted: "'" + quoted[1].replace("'", "''") + "'", text)
    text = re.sub(r"−(?=[\d.])|(?<!\S)–(?=[\d. ])", "-", text)
    try:
        loader = _Loader(text)
        if (document := loader.get_single_node()) is None:
            return None
        _as_meant(document)
        return loader.construct_document(document)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = mark.line + 1 if mark else 1
        raise ValueError(f"{source}, line {line}: {error.problem}{hint}") from None
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise ValueError(f"{source}, line {line}: {error.reason}") from None


def _as_meant(node: Any) -> None:
    """Mend what commas have cut in two, and refuse what a YAML reader would lose in silence."""
    if isinstance(node, yaml.SequenceNode):
        items: list = []
        for item in node.value:
            if not (items and _rejoined(items[-1], item)):
                _as_meant(item)
                items.append(item)
        node.value = items
    if isinstance(node, yaml.MappingNode):
        pairs: dict[str, tuple] = {}
        last = None
        for key, value in node.value:
            if last and value.value == "" and _rejoined(last, key):
                continue
            if problem := _fault_of(key, value, pairs, last):
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            key.tag = key.tag if key.value == "<<" else _TAG + "str"
            _as_meant(last := value)
            pairs[key.value] = key, value
        node.value = list(pairs.values())


def _rejoined(start: Any, rest: Any) -> bool:
    """Inside brackets or braces, YAML ends an item at the comma of a pair (0, 0.5)."""
    if not all(isinstance(part, yaml.ScalarNode) and not part.style for part in (start, rest)):
        return False
    if is_open := start.value.count("(") > start.value.count(")"):
        start.value += f", {rest.value}"
    return is_open


def _fault_of(key: Any, value: Any, earlier: dict[str, tuple], last: Any) -> str:
    if not isinstance(key, yaml.ScalarNode):
        return "a key must be a word, and not a list or a block"
    if key.value in earlier:
        return f"the key {key.value!r} occurs twice in one block"
    follows = isinstance(last, yaml.ScalarNode) and key.start_mark.line == last.end_mark.line
    if follows and value.value == "" and re.match(r"[-+.\d]", key.value):
        return (
            f"inside braces a comma ends an entry, so {list(earlier)[-1]}: {last.value},"
            f"{key.value} is cut in two; write a number with no comma, or a list in [brackets]"
        )
    return ""
