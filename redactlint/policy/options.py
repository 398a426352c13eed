"""A rule's options as policies, the schema and the manual see them."""

from __future__ import annotations

import dataclasses
import types
import typing
from dataclasses import dataclass
from typing import Any

from redactlint.checks.base import Rule
from redactlint.errors import PolicyError
from redactlint.policy.yaml_values import Value

COMMON_KEYS = ("enabled", "severity", "fix")  # a policy can set these on every rule


@dataclass(frozen=True)
class Option:
    """One field of a rule's `Options`."""

    field: str
    kind: type  # `bool`, `int`, `float`, `str`, or `tuple` for a list of text
    nullable: bool
    default: Any
    doc: str = ""
    choices: tuple[str, ...] = ()
    low: float | None = None
    high: float | None = None

    def read(self, value: Value) -> Any:
        if self.nullable and value.is_null:
            return None
        if self.kind is bool:
            return value.switch()
        if self.kind is str:
            return self._text(value)
        if self.kind is tuple:
            return tuple(self._text(item) for item in value.items())
        return value.number(self.kind, self.low, self.high)

    def _text(self, value: Value) -> str:
        return value.choice(self.choices) if self.choices else value.text()


def options_of(rule: type[Rule]) -> dict[str, Option]:
    """The rule's options by the names that policies use."""
    hints = typing.get_type_hints(rule.Options)
    options = {}
    for field in dataclasses.fields(rule.Options):
        hint = hints[field.name]
        members = typing.get_args(hint) if typing.get_origin(hint) in (types.UnionType, typing.Union) else (hint,)
        kind, *others = (typing.get_origin(member) or member for member in members if member is not type(None))
        if others or kind not in (bool, int, float, str, tuple) or field.name in COMMON_KEYS:
            raise PolicyError(f"the rule {rule.name} declares an option that no policy can set: {field.name}")
        option = Option(field.name, kind, type(None) in members, field.default, **field.metadata)
        options[field.name.replace("_", "-")] = option
    return options
