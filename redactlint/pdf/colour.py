"""Colours, reduced to device components. These are only a hint: rendered pixels decide what can be seen."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import pikepdf

from redactlint.pdf.objects import entry, name, number, numbers
from redactlint.pdf.streams import read_stream

Colour = tuple[float, ...]  # one, three or four components: grey, RGB or CMYK
Space = Callable[[Sequence[float]], Colour | None]
"""Turns the operands of `sc` into a colour, or None for a pattern or a colourant that we cannot evaluate."""

BLACK: Colour = (0.0,)
WHITE: Colour = (1.0,)
_MOST_NESTED_SPACES = 4


def rgb(colour: Colour) -> tuple[float, float, float]:
    if len(colour) == 1:
        return (colour[0], colour[0], colour[0])
    if len(colour) == 3:
        return (colour[0], colour[1], colour[2])
    cyan, magenta, yellow, black = colour
    return ((1 - cyan) * (1 - black), (1 - magenta) * (1 - black), (1 - yellow) * (1 - black))


def lightness(colour: Colour) -> float:
    red, green, blue = rgb(colour)
    return 0.3 * red + 0.59 * green + 0.11 * blue


def distance(one: Colour, other: Colour) -> float:
    """The largest difference in any channel, from 0 to 1."""
    return max(abs(a - b) for a, b in zip(rgb(one), rgb(other), strict=True))


def device(values: Sequence[float]) -> Colour | None:
    """A grey, RGB or CMYK colour, going by the number of components. None for any other number."""
    return tuple(min(1.0, max(0.0, value)) for value in values) if len(values) in (1, 3, 4) else None


def _unknown(values: Sequence[float]) -> None:
    return None


def colour_space(space: Any, resources: Any, depth: int = 0) -> Space:
    """The space that a name or an array stands for."""
    if isinstance(space, pikepdf.Name) and name(space) in ("/DeviceGray", "/DeviceRGB", "/DeviceCMYK"):
        return device
    if depth > _MOST_NESTED_SPACES:
        return _unknown
    if isinstance(space, pikepdf.Name):
        return colour_space(entry(resources, "/ColorSpace", name(space)), resources, depth + 1)
    if not isinstance(space, pikepdf.Array) or len(space) < 2:
        return _unknown
    family = name(space[0])
    if family in ("/ICCBased", "/CalGray", "/CalRGB"):
        return device
    if family == "/Lab":
        return lambda values: device([values[0] / 100]) if values else None
    if family == "/Separation" and len(space) >= 4:
        return _separation(space, colour_space(space[2], resources, depth + 1))
    if family == "/Indexed" and len(space) >= 4:
        return _indexed(space, colour_space(space[1], resources, depth + 1))
    return _unknown


def _separation(space: pikepdf.Object, alternate: Space) -> Space:
    if name(space[1]) in ("/Black", "/All"):
        return lambda values: device([1 - values[0]]) if values else None
    if number(entry(space[3], "/FunctionType")) != 2:
        return _unknown
    ends = list(zip(numbers(entry(space[3], "/C0")) or [0.0], numbers(entry(space[3], "/C1")) or [1.0], strict=False))
    return lambda values: alternate([low + values[0] * (high - low) for low, high in ends]) if values else None


def _indexed(space: pikepdf.Object, base: Space) -> Space:
    lookup = space[3]
    if not isinstance(lookup, (pikepdf.Stream, pikepdf.String)):
        return _unknown
    table = read_stream(lookup) if isinstance(lookup, pikepdf.Stream) else bytes(lookup)
    size = len(table) // (max(0, int(number(space[2]))) + 1)
    return lambda values: base([v / 255 for v in table[int(values[0]) * size :][:size]]) if values else None
