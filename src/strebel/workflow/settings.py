"""The workflow's config: defaults, then a preset, then the user's own values.

Every cluster job loads this again, so nothing here may import NumPy.
"""

import math
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from strebel.support import limits
from strebel.text.numbers import parse_real
from strebel.text.yaml_text import read_yaml
from strebel.workflow.consistency import check_consistency

Settings = dict[str, Any]
_CONSTANTS = {"true": True, "yes": True, "false": False, "no": False}


def load_settings(root: Path, overrides: Mapping[str, Any]) -> Settings:
    """Return the full config of the workflow in `root`, or raise a ValueError of one line."""
    schema = _with_limits(read_yaml(root / "workflow" / "schemas" / "config.schema.yaml"))
    defaults = read_yaml(root / "config.yaml")
    layers = [_coerced(layer, schema, "") for layer in (defaults, overrides)]
    if preset := layers[1].get("preset", layers[0].get("preset")):
        presets = {path.stem: path for path in (root / "workflow" / "presets").glob("*.yaml")}
        require_known("preset", preset, presets)
        layers.insert(1, _coerced(read_yaml(presets[preset]), schema, ""))
    for name in layers[-1].get("amplitudes", {}).get("samplers", {}):
        require_known(
            "config key under amplitudes.samplers", name, layers[0]["amplitudes"]["samplers"]
        )
    settings: Settings = {}
    for layer in layers:
        settings = _merged(settings, layer)
    if error := best_match(Draft202012Validator(schema).iter_errors(settings)):
        raise ValueError(f"{error.json_path.removeprefix('$.')}: {error.message}")
    _require_complete(settings, schema, "")

    known = layers[0]["tolerances"]
    for check, methods in settings["tolerances"].items():
        require_known("check", check, known)
        for method in methods:
            require_known(f"method of {check}", method, known[check])
    for name in settings["ceilings"]:
        require_known("integral under ceilings", name, layers[0]["ceilings"])
    chosen = known if settings["checks"] == ["all"] else settings["checks"]
    for check in chosen:
        require_known("check", check, known)
    settings["checks"] = [check for check in known if check in chosen]
    check_consistency(settings)
    return settings


def _with_limits(schema: Any) -> Any:
    if isinstance(schema, dict):
        return {key: _with_limits(value) for key, value in schema.items()}
    return getattr(limits, schema) if isinstance(schema, str) and schema.isupper() else schema


def require_known(what: str, name: object, known: Collection[str]) -> None:
    if name not in list(known):
        close = get_close_matches(str(name).lower(), list(known), n=1)
        hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}"
        raise ValueError(f"unknown {what}: {name!r}; {hint}")


def _require_complete(block: Settings, schema: Mapping[str, Any], path: str) -> None:
    for key, own_schema in schema.get("properties", {}).items():
        if key in block:
            _require_complete(block[key], own_schema, f"{path}{key}.")
        elif "default" not in own_schema:
            raise ValueError(f"config.yaml lacks the key {path}{key}")


def _merged(base: Any, update: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(update, dict)):
        return update
    return base | {key: _merged(base.get(key), value) for key, value in update.items()}


def _coerced(value: Any, schema: Mapping[str, Any], path: str) -> Any:
    """Convert to the schema's types: YAML reads 1e-3 as text, and so does a nested --config."""
    kind = schema.get("type", "")
    if kind == "object" and isinstance(value, Mapping):
        properties = schema.get("properties", {})
        for key in value if properties and "additionalProperties" not in schema else ():
            require_known(f"config key under {path}" if path else "config key", key, properties)
        return {
            str(key): _coerced(
                item,
                properties.get(key) or schema["additionalProperties"],
                f"{path}.{key}".lstrip("."),
            )
            for key, item in value.items()
        }
    if kind == "object":
        if value is None:  # a block whose lines are all commented out
            return {}
        raise ValueError(f"{path or 'the config'} must be a block of keys, not {value!r}")
    if kind == "array":
        if path == "checks" and isinstance(value, str):
            value = value.lower().replace(",", " ").split()
        items = value if isinstance(value, list | tuple) else [value]
        return [_coerced(item, schema["items"], path) for item in items]
    return _coerced_scalar(value, kind, path)


def _coerced_scalar(value: Any, kind: str | list[str], path: str) -> Any:
    if "null" in kind and str(value).lower() in ("none", "null", ""):
        return None
    if "string" in kind and isinstance(value, list):  # a word typed as a list of labels
        return " ".join(map(str, value))
    if "string" in kind and not isinstance(value, Mapping):
        return str(value)
    if kind == "boolean":
        return _CONSTANTS.get(str(value).lower(), value)
    if kind not in ("integer", "number"):
        return value
    try:
        number = parse_real(str(value))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{path} must be a finite number, not {value!r}")
    if kind == "integer" and number.is_integer():
        return int(value) if str(value).isdecimal() else int(number)
    return number
