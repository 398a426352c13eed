"""What the three kinds of embedded program have in common. Glyphs are known by index, and 0 is .notdef."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

from redactlint.pdf.geometry import Box

NOTDEF = ".notdef"


class UnsupportedFont(Exception):
    """A font cannot be rebuilt. The message says why, in words for the user that quote nothing from the file."""


class Outlines(ABC):
    count: int
    names: Sequence[str] = ()  # glyph names, in programs that select glyphs by name
    encoding: dict[int, str]
    scale: float  # thousandths of an em in one unit of the outlines

    @abstractmethod
    def components(self, glyph: int) -> list[int]:
        """The glyphs that an accented or otherwise composite glyph draws."""

    @abstractmethod
    def box(self, glyph: int) -> Box | None:
        """The glyph's bounds in the program's units, or None if it is blank."""

    def drawn(self) -> set[int]:
        """The glyphs that may have outlines, judged without interpreting them."""
        return set(range(self.count))

    def closure(self, glyphs: Iterable[int]) -> list[int]:
        """The glyphs and then their components, each once."""
        found = list(dict.fromkeys(glyphs))
        known = set(found)
        for glyph in found:
            for component in self.components(glyph):
                if component not in known:
                    known.add(component)
                    found.append(component)
        return found

    def bounds(self, glyphs: Iterable[int], scale: float = 1.0) -> list[int]:
        """The bounding box of some glyphs, rounded outwards to integers."""
        boxes = [box for glyph in glyphs if (box := self.box(glyph))]
        x0, y0, x1, y1 = (round(side * scale, 3) for side in Box.joining(boxes)) if boxes else (0, 0, 0, 0)
        return [math.floor(x0), math.floor(y0), math.ceil(x1), math.ceil(y1)]


class CharstringOutlines(Outlines):
    """Type 1 and CFF, whose glyphs have to be run to learn anything about them."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names, self.count = names, len(names)
        self.index = {name: glyph for glyph, name in enumerate(names)}
        self._traced: dict[int, tuple[Box | None, list[tuple[int, Any]]]] = {}

    @abstractmethod
    def charstring(self, glyph: int) -> Any:
        """A fontTools charstring that calls no subroutine that could loop."""

    def components(self, glyph: int) -> list[int]:
        return [component for component, _ in self._trace(glyph)[1]]

    def box(self, glyph: int) -> Box | None:
        own, parts = self._trace(glyph)
        boxes = [box.transformed(matrix) for part, matrix in parts if (box := self._trace(part)[0])]
        if own:
            boxes.append(own)
        return Box.joining(boxes) if boxes else None

    def _trace(self, glyph: int) -> tuple[Box | None, list[tuple[int, Any]]]:
        if glyph not in self._traced:
            from fontTools.pens.recordingPen import RecordingPen

            pen = RecordingPen()
            self.charstring(glyph).draw(pen)
            points = [point for verb, operands in pen.value if verb != "addComponent" for point in operands]
            parts = [operands for verb, operands in pen.value if verb == "addComponent"]
            self._traced[glyph] = (
                Box.around(points) if len(points) > 1 else None,
                [(self.index[name], matrix) for name, matrix in parts if name in self.index],
            )
        return self._traced[glyph]

    def with_components(self, glyphs: dict[str, int]) -> dict[str, int]:
        """The .notdef glyph, then the named glyphs, then the components that those call by standard name."""
        needed = {self.names[part]: part for glyph in glyphs.values() for part in self.components(glyph)}
        if any(glyphs.get(name, part) != part for name, part in needed.items()):
            raise UnsupportedFont("its glyph names clash with those of accents")
        return {NOTDEF: 0} | glyphs | needed
