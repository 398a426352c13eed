"""Escape untrusted text, such as file names, so that no terminal or CI log acts on it."""

import json
import re

# CI runners obey `::name::` at the start of a line, where wrapping can put any word, and `##[name]` anywhere.
_LOG_COMMAND = re.compile(r"(?<!\S):(?=:)|#(?=#(?:vso)?\[)")


def visible(text: str) -> str:
    """`text` on one line, with control, direction and undecodable characters escaped."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def printable(text: str) -> str:
    """`text` made safe for a terminal and for a CI log."""
    return _LOG_COMMAND.sub(lambda match: f"\\x{ord(match[0]):02x}", visible(text))


def to_json(value: object, indent: int | None = None, *, compact: bool = False) -> str:
    """ASCII JSON that a CI log cannot take for a command."""
    return json.dumps(value, indent=indent, separators=(",", ":") if compact else None).replace("##", "#\\u0023")
