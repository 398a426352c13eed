"""YAML read within limits, as values that know their file and line.

Nothing is constructed from tags. Each scalar is read as the type that its key asks for, so `reason: no` stays a word.
"""

from __future__ import annotations

import math
import os
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from redactlint.errors import PolicyError
from redactlint.textfile import decode_text

LIMITS = {"REDACTLINT_POLICY_BYTES": 2**20, "REDACTLINT_POLICY_VALUES": 200_000}
"""A policy cannot set the limits on itself, so the environment does."""

SWITCHES = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}

_DEEPEST_LEVELS = 20  # of nesting
_TAG = "tag:yaml.org,2002:"
_PLAIN_TAGS = {
    _TAG + name for name in ("map", "seq", "str", "int", "float", "bool", "null", "merge", "timestamp", "value")
}


def unknown(kind: str, name: str, valid: Collection[str]) -> str:
    """The message for a name that is not among `valid`, with the nearest that is."""
    import difflib

    nearest = difflib.get_close_matches(name[:100].lower().replace("_", "-"), valid, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(valid)}"
    return f"unknown {kind} {name[:100]!r}; {hint}"


@dataclass(frozen=True)
class Value:
    """One YAML value. Each accessor returns it as one type, or raises a `PolicyError` that points at it."""

    node: yaml.Node
    file: str
    label: str

    def error(self, message: str) -> PolicyError:
        return PolicyError(f"{self.file}:{self.node.start_mark.line + 1}: {message}")

    @property
    def is_null(self) -> bool:
        return self.is_scalar and self.node.tag == _TAG + "null"

    @property
    def is_scalar(self) -> bool:
        return isinstance(self.node, yaml.ScalarNode)

    def mapping(self, kind: str, valid: Collection[str]) -> dict[str, Value]:
        """The entries, whose keys must be among `valid`; `kind` is what a key is called in errors."""
        if self.is_null:
            return {}
        if not isinstance(self.node, yaml.MappingNode):
            raise self._must_be("a mapping of `name: value` lines")
        merged: dict[str, Value] = {}
        entries: dict[str, Value] = {}
        for key_node, node in self.node.value:
            if key_node.tag == _TAG + "merge":
                sources = node.value if isinstance(node, yaml.SequenceNode) else [node]
                for source in sources:
                    merged = Value(source, self.file, "<<").mapping(kind, valid) | merged
                continue
            key = Value(key_node, self.file, "a key")
            name = key.text()
            if name not in valid:
                raise key.error(unknown(kind, name, valid))
            if name in entries:
                raise key.error(f"{name} is set twice")
            entries[name] = Value(node, self.file, name)
        return merged | entries

    def items(self) -> list[Value]:
        """The members of a list. A lone scalar is a list of one."""
        if self.is_null:
            return []
        if self.is_scalar:
            return [self]
        if not isinstance(self.node, yaml.SequenceNode):
            raise self._must_be("a list")
        return [Value(node, self.file, f"an entry of {self.label}") for node in self.node.value]

    def text(self) -> str:
        if not self.is_scalar or self.is_null:
            raise self._must_be("text")
        return str(self.node.value)

    def path(self) -> str:
        """Text that the system can take as a path."""
        text = self.text().strip()
        if not text or any(char < " " or "\ud800" <= char <= "\udfff" for char in text):
            raise self._must_be("a name or a path (write a Windows path with / or in single quotes)")
        return text

    def choice(self, valid: Collection[str]) -> str:
        """One of `valid`, in any letter case."""
        text = self.text().strip()
        for name in valid:
            if name.lower() == text.lower():
                return name
        raise self.error(unknown(f"{self.label} value", text, valid))

    def switch(self) -> bool:
        if not self.is_scalar or self.node.value.lower() not in SWITCHES:
            raise self._must_be("true or false (or on or off)")
        return SWITCHES[self.node.value.lower()]

    def number(self, kind: type[int] | type[float], low: float | None = None, high: float | None = None) -> Any:
        """A finite number of the given kind, within inclusive bounds."""
        wanted = "a whole number" if kind is int else "a number"
        try:
            number = kind(self.node.value) if self.is_scalar else math.nan
            finite = math.isfinite(number)
        except (ValueError, OverflowError):
            finite = False
        if not finite:
            raise self._must_be(wanted)
        if low is not None and number < low:
            raise self._must_be(f"at least {low}")
        if high is not None and number > high:
            raise self._must_be(f"at most {high}")
        return number

    def _must_be(self, wanted: str) -> PolicyError:
        found = f", not {self.node.value[:40]!r}" if self.is_scalar and not self.is_null else ""
        return self.error(f"{self.label} must be {wanted}{found}")


def read_yaml(path: Path, shown: str) -> Value:
    """The document in `path`, which errors call `shown`."""
    limit = _limit("REDACTLINT_POLICY_BYTES")
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise PolicyError(f"{shown}: cannot read the policy: {error.strerror}") from None
    if len(data) > limit:
        raise PolicyError(f"{shown}: larger than the limit of {limit:,} bytes (REDACTLINT_POLICY_BYTES)")
    try:
        text = decode_text(data, code_page="cp1252")
    except ValueError as error:
        raise PolicyError(f"{shown}: {error}") from None
    try:
        node = _BoundedLoader(text).get_single_node()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise PolicyError(f"{shown}:{line}: {_explain(error)}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise PolicyError(f"{shown}:{line}: not valid YAML: it holds a control character") from None
    except (ValueError, OverflowError):  # PyYAML lets these out for an escape or a version number out of range.
        raise PolicyError(f"{shown}: not valid YAML: a number in an escape or a directive is too large") from None
    return Value(node or yaml.ScalarNode(_TAG + "null", ""), shown, "a policy")


def _explain(error: yaml.MarkedYAMLError) -> str:
    problem = ", ".join(filter(None, (error.context, error.problem)))
    if "'\\t'" in problem:
        problem = "indent with spaces, not tabs"
    elif "alias" in (error.context or ""):
        problem += " (put a pattern that starts with * in quotes)"
    return f"not valid YAML: {problem}"


def _limit(name: str) -> int:
    setting = os.environ.get(name) or str(LIMITS[name])
    if not setting.isdecimal():
        raise PolicyError(f"{name} must be a whole number")
    return int(setting)


class _BoundedLoader(yaml.SafeLoader):
    """Counts values as if every alias were written out, since with aliases a few lines can expand to billions."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._allowed = _limit("REDACTLINT_POLICY_VALUES")
        self._count = 0
        self._depth = 0
        self._deepest = 0
        self._extents: dict[int, tuple[int, int]] = {}

    def compose_node(self, parent: yaml.Node | None, index: Any) -> yaml.Node:
        event = self.peek_event()  # type: ignore[no-untyped-call]
        count, deepest = self._count, self._deepest
        self._depth += 1
        self._deepest = self._depth
        self._require(self._depth <= _DEEPEST_LEVELS, "nested too deeply", event)
        node = super().compose_node(parent, index)
        assert node is not None
        self._require(node.tag in _PLAIN_TAGS, "tags are not allowed (put text that starts with ! in quotes)", event)
        if isinstance(event, yaml.AliasEvent):
            self._require(id(node) in self._extents, "an alias refers to itself", event)
            size, height = self._extents[id(node)]
            self._count += size
            self._deepest += height
            self._require(self._deepest <= _DEEPEST_LEVELS, "nested too deeply", event)
        else:
            self._count += 1
            self._extents[id(node)] = (self._count - count, self._deepest - self._depth)
        too_many = f"more than {self._allowed:,} values once aliases are expanded (REDACTLINT_POLICY_VALUES)"
        self._require(self._count <= self._allowed, too_many, event)
        self._depth -= 1
        self._deepest = max(deepest, self._deepest)
        return node

    @staticmethod
    def _require(condition: bool, problem: str, event: Any) -> None:
        if not condition:
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=event.start_mark)
