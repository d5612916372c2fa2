"""YAML as people save it: in any Unicode encoding, or pasted from a word processor."""

import re
from pathlib import Path
from typing import Any

import yaml

from strebel.support.decoding import read_text

_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_CURLY = re.compile(r"(?<![^\s\[{,])[“”„‘’]([^\n]*?)[“”‘’](?![^\s\]},:])")


def read_yaml(path: str | Path) -> Any:
    text = _SPACES.sub(" ", read_text(path)).replace("\u200b", "")
    mixed = {"\t", " "} <= set("".join(re.findall(r"^[ \t]+(?=\S)", text, re.MULTILINE)))
    hint = "; the file indents with both tabs and spaces" * mixed
    text = text.expandtabs(4)
    text = _CURLY.sub(lambda quoted: "'" + quoted[1].replace("'", "''") + "'", text)
    text = re.sub(r"−(?=[\d.])|(?<!\S)–(?=[\d. ])", "-", text)
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        _refuse_repeats(yaml.compose(text, loader))
        return yaml.load(text, loader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = mark.line + 1 if mark else 1
        raise ValueError(f"{path}, line {line}: {error.problem}{hint}") from None
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise ValueError(f"{path}, line {line}: {error.reason}") from None


def _refuse_repeats(node: Any) -> None:
    """YAML readers keep the last of two equal keys, and lose the first in silence."""
    seen = set()
    for key, value in node.value if isinstance(node, yaml.MappingNode) else ():
        if str(key.value) in seen:
            problem = f"the key {key.value!r} occurs twice in one block"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
        seen.add(str(key.value))
        _refuse_repeats(value)
