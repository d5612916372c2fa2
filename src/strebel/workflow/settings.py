"""The workflow's config: defaults, then a preset, then the user's own values.

Every cluster job loads this again, so nothing here may import NumPy.
"""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from strebel.support import limits
from strebel.support.errors import require_known
from strebel.text.numbers import parse_real
from strebel.text.yaml_text import parse_yaml, read_yaml
from strebel.workflow.consistency import check_consistency

Settings = dict[str, Any]
SWITCHES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_SAMPLED_CHECKS = "moduli_integrals", "amplitudes"


def load_settings(root: Path, overrides: Mapping[str, Any]) -> Settings:
    """Return the full config of the workflow in `root`, or raise a ValueError of one line."""
    schema = _with_limits(read_yaml(root / "workflow" / "schemas" / "config.schema.yaml"))
    declared = _declared_defaults(read_yaml(root / "workflow" / "amplitudes.yaml"))
    layers = [_coerced(layer, schema, "") for layer in (read_yaml(root / "config.yaml"), overrides)]
    layers[0] = _merged(declared, layers[0])
    if preset := layers[1].get("preset", layers[0].get("preset")):
        presets = {path.stem: path for path in (root / "workflow" / "presets").glob("*.yaml")}
        require_known("preset", preset, presets)
        layers.insert(1, _coerced(read_yaml(presets[preset]), schema, ""))
    settings: Settings = {}
    for layer in layers:
        settings = _merged(settings, layer)
    for check in _SAMPLED_CHECKS:
        samplers = declared[check]["samplers"]
        for name, sizes in settings[check]["samplers"].items():
            require_known(f"config key under {check}.samplers", name, samplers)
            for key in sizes:
                require_known(f"config key under {check}.samplers.{name}", key, samplers[name])
    if error := best_match(Draft202012Validator(schema).iter_errors(settings)):
        raise ValueError(f"{error.json_path.removeprefix('$.')}: {error.message}")
    _require_complete(settings, schema, "")

    known = layers[0]["tolerances"]
    for check, methods in settings["tolerances"].items():
        require_known("check", check, known)
        for method in methods:
            require_known(f"method of {check}", method, known[check])
    for name in settings["ceilings"]:
        require_known("integral under ceilings", name, declared["ceilings"])
    chosen = known if settings["checks"] == ["all"] else settings["checks"]
    for check in chosen:
        require_known("check", check, known)
    settings["checks"] = [check for check in known if check in chosen]
    check_consistency(settings)
    return settings


def as_typed(config: Settings, given: Any) -> Settings:
    """Read again what Snakemake has read as YAML 1.1. `given` are its settings of the config."""
    if config != given.overwrite_config:  # a host's, when this workflow is a module
        return config
    typed: Settings = {}
    for file in given.configfiles:
        if (block := read_yaml(file) or {}).get("__use_yte__"):  # a template for Snakemake to fill
            return config
        typed = _merged(typed, block)
    flags = dict(given.config)
    for key, _, text in (word.partition("=") for word in given.config_args or ()):
        if key in flags and text.startswith(("{", "[")):
            flags[key] = parse_yaml(text, f"--config {key}")
    return _merged(typed, flags)


def check_of(block: Mapping[str, Any]) -> str:
    return "moduli_integrals" if block["target"] == "moduli_integrals" else "amplitudes"


def _declared_defaults(amplitudes: Mapping[str, Any]) -> Settings:
    """Each amplitude's block has its sizes and its ceilings, which a config may override."""
    defaults: Settings = {check: {"samplers": {}} for check in _SAMPLED_CHECKS}
    defaults["ceilings"] = {}
    for name, block in amplitudes.items():
        defaults["ceilings"] |= block["ceilings"]
        if "sizes" in block:
            defaults[check_of(block)]["samplers"][name] = block["sizes"]
    return defaults


def _with_limits(schema: Any) -> Any:
    if isinstance(schema, dict):
        return {key: _with_limits(value) for key, value in schema.items()}
    return getattr(limits, schema) if isinstance(schema, str) and schema.isupper() else schema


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
        return SWITCHES.get(str(value).lower(), value)
    if kind not in ("integer", "number"):
        return value
    try:
        number = parse_real(re.sub(r"(?<=\d)_(?=\d{3})", "", str(value)))  # as in 65_536
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        hint = "; write it with no comma" * bool(re.search(r"\d,\d", str(value)))
        raise ValueError(f"{path} must be a finite number, not {value!r}{hint}")
    if kind == "integer" and number.is_integer():
        return int(value) if str(value).isdecimal() else int(number)
    return number
