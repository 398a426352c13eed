"""The JSON Schema for policy files, made from the rules' own options."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from redactlint.checks.base import Rule
from redactlint.leakage.dictionaries import BUILT_IN
from redactlint.limits import Limits
from redactlint.policy.load import built_in_policies
from redactlint.policy.options import Option, options_of
from redactlint.policy.settings import LIMIT_KEYS, SEVERITIES
from redactlint.policy.yaml_values import SWITCHES

Schema = dict[str, Any]

# Editors read YAML 1.2, in which `on` and `off` are text.
_SWITCH: Schema = {"enum": [True, False, *SWITCHES]}
_SEVERITY: Schema = {"enum": list(SEVERITIES)}
_TEXT: Schema = {"type": "string", "minLength": 1}


def policy_schema(rules: Mapping[str, type[Rule]]) -> Schema:
    waiver = _mapping(
        {
            "path": _TEXT | {"description": "A path or pattern, from the policy's folder."},
            "rule": {"enum": list(rules)},
            "page": {"type": "integer", "minimum": 1},
            "reason": _TEXT,
        }
    )
    count: Schema = {"type": "integer", "minimum": 1}
    limits = {key: count | {"default": getattr(Limits(), name)} for key, name in LIMIT_KEYS.items()}
    keys = {
        "extends": _TEXT | {"description": "A built-in policy or a file.", "examples": list(built_in_policies())},
        "fail-on": _SEVERITY | {"description": "The lowest severity that fails a run."},
        "dictionaries": _list(_TEXT | {"examples": list(BUILT_IN)})
        | {"description": "What a gap might have held: built-in lists and files.", "minItems": 1},
        "withhold": _list(_TEXT) | {"description": "Files that list names, numbers and phrases to appear nowhere."},
        "exclude": _list(_TEXT) | {"description": "Paths and patterns to leave unread, from the policy's folder."},
        "rules": _mapping({name: _rule(rule) for name, rule in rules.items()}),
        "waivers": {"type": ["array", "null"], "items": waiver | {"type": "object", "required": ["path", "reason"]}},
        "baseline": {"type": ["string", "null"], "description": "A file of findings to waive, from --write-baseline."},
        "limits": _mapping(limits),
        "fonts": _list(_TEXT) | {"description": "Font files for letters of a label that the packaged fonts lack."},
        "keep-signed": _SWITCH | {"description": "Copy a signed file unchanged unless it fails.", "default": False},
        "ocr": {"enum": ["auto", True, False, *SWITCHES], "default": "auto"}
        | {"description": "Whether Tesseract reads print that has no text, when terms or identifiers are sought."},
        "ocr-languages": _list(_TEXT) | {"description": "Tesseract's names for languages.", "default": ["eng"]},
    }
    return {"$schema": "http://json-schema.org/draft-07/schema#", "title": "redactlint policy", **_mapping(keys)}


def _rule(rule: type[Rule]) -> Schema:
    keys = {
        "enabled": _SWITCH,
        "severity": {"enum": [*SEVERITIES, None], "description": f"By default: {rule.default_severity}."},
        "fix": _SWITCH | {"description": rule.doc.repair, "default": rule.fixes_by_default},
    }
    keys |= {name: _option(option) for name, option in options_of(rule).items()}
    return {"description": rule.doc.summary, "anyOf": [_SWITCH, _SEVERITY, _mapping(keys)]}


def _option(option: Option) -> Schema:
    text: Schema = {"enum": list(option.choices)} if option.choices else {"type": "string"}
    bounds = {key: bound for key, bound in (("minimum", option.low), ("maximum", option.high)) if bound is not None}
    by_kind: dict[type, Schema] = {
        bool: _SWITCH,
        int: {"type": "integer", **bounds},
        float: {"type": "number", **bounds},
        str: text,
        tuple: _list(text),
    }
    schema = {"anyOf": [by_kind[option.kind], {"type": "null"}]} if option.nullable else by_kind[option.kind]
    default = list(option.default) if isinstance(option.default, tuple) else option.default
    return schema | {"description": option.doc, "default": default}


def _mapping(keys: dict[str, Schema]) -> Schema:
    return {"type": ["object", "null"], "properties": keys, "additionalProperties": False}


def _list(item: Schema) -> Schema:
    return {"anyOf": [{"type": ["array", "null"], "items": item}, item]}
