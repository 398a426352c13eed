"""The base class of simple, composite and Type 3 fonts."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property

import pikepdf

from redactlint.pdf.fonts.program import Program, load_program
from redactlint.pdf.fonts.to_unicode import ToUnicode
from redactlint.pdf.fonts.values import name_of
from redactlint.pdf.objects import entry

SUBSET_TAG = re.compile(r"^(?:[A-Z]{6}\+)+")


class Widths(dict[int, float]):
    """Advances by code, each worked out when it is first asked for."""

    def __init__(self, measure: Callable[[int], float]) -> None:
        self._measure = measure

    def __missing__(self, code: int) -> float:
        width = self[code] = self._measure(code)
        return width


class Font(ABC):
    """A font dictionary. Maps and embedded programs are read only when something needs them."""

    vertical = False
    type3 = False
    space_code: int | None = 32  # the code that word spacing applies to
    em = 1.0  # the size that the glyphs appear to have, in text space
    flipped = False  # whether the font's matrix turns its glyphs upside down

    def __init__(self, obj: pikepdf.Object, descriptor: pikepdf.Object | None) -> None:
        self.obj = obj
        self.descriptor = descriptor
        self.name = SUBSET_TAG.sub("", name_of(entry(obj, "/BaseFont")) or name_of(entry(descriptor, "/FontName")))
        self.widths: Mapping[int, float] = Widths(self._measure)
        """Each code's advance along the writing direction at size 1. Use `[]`: `get` and `in` see only the cache."""
        self._texts: dict[int, str] = {}

    def codes(self, data: bytes) -> Sequence[int]:
        """Split a string into character codes."""
        return data

    def encode(self, code: int) -> bytes:
        """The bytes that stand for a code in a string: the inverse of `codes`."""
        return bytes((code,))

    def text(self, code: int) -> str:
        """What the code stands for, or "" if the font does not say."""
        text = self._texts.get(code)
        if text is None:
            text = self._texts[code] = self.to_unicode.text(code) or self._implied_text(code)
        return text

    def character_widths(self) -> dict[str, float]:
        """Each character's advance in thousandths of an em, leaving out zeros."""
        widths: dict[str, float] = {}
        for code in self.listed_codes():
            if (width := self.widths[code]) and len(text := self.text(code)) == 1:
                widths.setdefault(text, round(abs(width) * 1000 / self.em, 6))
        return widths

    @cached_property
    def to_unicode(self) -> ToUnicode:
        return ToUnicode(entry(self.obj, "/ToUnicode"))

    @cached_property
    def program(self) -> Program:
        return load_program(self.descriptor)

    @cached_property
    def _program_texts(self) -> dict[str, str]:
        return self.program.texts()

    @abstractmethod
    def _measure(self, code: int) -> float:
        """The code's advance."""

    @abstractmethod
    def _implied_text(self, code: int) -> str:
        """The code's text when ToUnicode does not give it."""

    @abstractmethod
    def listed_codes(self) -> Iterable[int]:
        """The codes whose widths the file states."""
