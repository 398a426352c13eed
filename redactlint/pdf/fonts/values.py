"""Reading entries that a damaged file may have left out or given the wrong type."""

import math
from decimal import Decimal
from typing import cast

import pikepdf

_LARGEST_NUMBER = 1e9


def items(obj: object) -> list[pikepdf.Object]:
    """The members of an array, and nothing for any other value."""
    return list(obj.as_list()) if isinstance(obj, pikepdf.Array) else []


def members(obj: object) -> list[tuple[str, pikepdf.Object]]:
    """The keys and values of a dictionary, and nothing for any other value."""
    return list(obj.items()) if isinstance(obj, pikepdf.Dictionary) else []


def number(obj: object, default: float = 0.0) -> float:
    """A number small enough to compute with, or `default`."""
    if type(obj) is int or type(obj) is Decimal:
        value = float(obj)
        if math.fabs(value) < _LARGEST_NUMBER:
            return value
    return default


def is_number(obj: object) -> bool:
    return type(obj) is int or type(obj) is Decimal


def name_of(obj: object) -> str:
    """A name without its slash, one character a byte, since names need not be UTF-8. Strings count as names."""
    if isinstance(obj, pikepdf.Name):
        return bytes(obj)[1:].decode("latin-1")
    return bytes(obj).decode("latin-1") if isinstance(obj, pikepdf.String) else ""


def make_name(name: str) -> pikepdf.Name:
    """The inverse of `name_of`."""
    escaped = b"".join(b"#%02x" % byte for byte in name.encode("latin-1") if byte)
    return cast(pikepdf.Name, pikepdf.Object.parse(b"/" + escaped))
