"""Write content-stream operators, always in the same way for the same value."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from redactlint.pdf.colour import Colour
from redactlint.pdf.geometry import Box, Matrix, Point


def real(value: float, places: int = 4) -> bytes:
    # The first rounding absorbs floating-point noise, which could otherwise tip a value that ends in 5.
    digits = f"{round(value, 9):.{places}f}".rstrip("0").rstrip(".")
    return b"0" if digits == "-0" else digits.encode()


def reals(values: Iterable[float], places: int = 4) -> bytes:
    return b" ".join(real(value, places) for value in values)


def name(key: str) -> bytes:
    """A name in PDF syntax, given pikepdf's dictionary key for it."""
    raw = key.encode("utf-8", "surrogateescape")[1:]
    return b"/" + re.sub(rb"[^\w.+-]", lambda odd: b"#%02x" % odd[0][0], raw)


def matrix(values: Matrix) -> bytes:
    return reals(values[:4], 8) + b" " + reals(values[4:], 5)


def colour(value: Colour, *, stroke: bool = False) -> bytes:
    operator = {1: b"g", 3: b"rg", 4: b"k"}[len(value)]
    return reals(value) + b" " + (operator.upper() if stroke else operator)


def polygon(points: Sequence[Point]) -> bytes:
    """A closed subpath; `re` if it is an upright rectangle."""
    box = Box.around(points)
    if len(points) == 4 and {reals(p, 3) for p in points} == {reals(p, 3) for p in box.corners}:
        return reals((box.x0, box.y0, box.width, box.height), 3) + b" re"
    return polyline(points) + b" h"


def shown(elements: Iterable[bytes | float]) -> bytes:
    """A `TJ` for strings and the shifts between them."""
    parts: list[bytes] = []
    for element in elements:
        if not isinstance(element, bytes):
            if (shift := real(element, 3)) != b"0":
                parts.append(shift)
        elif parts and parts[-1].endswith(b">"):
            parts[-1] = parts[-1][:-1] + element.hex().encode() + b">"
        elif element:
            parts.append(b"<" + element.hex().encode() + b">")
    return b"[" + b" ".join(parts) + b"] TJ"


def polyline(points: Sequence[Point]) -> bytes:
    return b" ".join(reals(point, 3) + (b" l" if index else b" m") for index, point in enumerate(points))
