"""Type 0 fonts: a CMap turns codes of one to four bytes into CIDs, which select widths and glyphs."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice

import pikepdf

from redactlint.pdf.fonts.base import Font
from redactlint.pdf.fonts.cmap import CMap, collection_text
from redactlint.pdf.fonts.cmap_syntax import pack, unpack
from redactlint.pdf.fonts.ranges import Ranges
from redactlint.pdf.fonts.to_unicode import MOST_CODES, read_optional
from redactlint.pdf.fonts.values import is_number, items, name_of, number
from redactlint.pdf.objects import entry


def descendant_of(obj: object) -> pikepdf.Object | None:
    """A Type 0 font's CIDFont, which some writers do not wrap in an array."""
    fonts = entry(obj, "/DescendantFonts")
    return next(iter(items(fonts)), None) if isinstance(fonts, pikepdf.Array) else fonts


class CompositeFont(Font):
    def __init__(self, obj: pikepdf.Object) -> None:
        self.descendant = descendant_of(obj)
        super().__init__(obj, entry(self.descendant, "/FontDescriptor"))
        self.cmap = CMap(entry(obj, "/Encoding"))
        self.vertical = self.cmap.vertical
        self.space_code = pack(b" ") if self.cmap.single_byte_space else None

    def codes(self, data: bytes) -> Sequence[int]:
        return self.cmap.codes(data)

    def encode(self, code: int) -> bytes:
        return unpack(code)

    def horizontal_width(self, cid: int) -> float:
        """A CID's width in thousandths of an em."""
        found = self.stated_widths.find(cid)
        return number(found[0][0]) if found else number(entry(self.descendant, "/DW"), 1000)

    def vertical_metrics(self, cid: int) -> tuple[float, ...]:
        """A CID's vertical advance and the position of its vertical origin, in thousandths of an em."""
        if found := self.stated_heights.find(cid):
            return tuple(map(number, found[0]))
        default = items(entry(self.descendant, "/DW2"))
        top, advance = map(number, default) if len(default) == 2 else (880.0, -1000.0)
        return advance, self.horizontal_width(cid) / 2, top

    def glyph_index(self, cid: int) -> int:
        """The glyph that a CID selects in a program that is not itself keyed by CID."""
        return int.from_bytes(self.glyph_map[2 * cid : 2 * cid + 2]) if self.glyph_map else cid

    @cached_property
    def glyph_map(self) -> bytes:
        return read_optional(entry(self.descendant, "/CIDToGIDMap"))

    @cached_property
    def stated_widths(self) -> Ranges[Sequence[object]]:
        return _read_metrics(entry(self.descendant, "/W"), 1)

    @cached_property
    def stated_cids(self) -> list[int]:
        return list(islice(self.stated_widths, MOST_CODES))

    @cached_property
    def stated_heights(self) -> Ranges[Sequence[object]]:
        return _read_metrics(entry(self.descendant, "/W2"), 3)

    @cached_property
    def collection(self) -> str:
        info = entry(self.descendant, "/CIDSystemInfo")
        return f"{name_of(entry(info, '/Registry'))}-{name_of(entry(info, '/Ordering'))}"

    @property
    def collection_known(self) -> bool:
        """Whether the CIDs are those of a published collection, and so mean the same in any document."""
        return self.collection in ("Adobe-CNS1", "Adobe-GB1", "Adobe-Japan1", "Adobe-Korea1", "Adobe-KR")

    def _measure(self, code: int) -> float:
        cid = self.cmap.cid(code)
        return (self.vertical_metrics(cid)[0] if self.vertical else self.horizontal_width(cid)) / 1000

    def _implied_text(self, code: int) -> str:
        for form, codec in (("UCS2", "utf-16-be"), ("UTF16", "utf-16-be"), ("UTF32", "utf-32-be"), ("UTF8", "utf-8")):
            if form in self.cmap.base:
                return unpack(code).decode(codec, "ignore")
        cid = self.cmap.cid(code)
        if text := collection_text(self.collection, self.vertical).get(cid):
            return text
        index, order = self.glyph_index(cid), self.program.order
        return self._program_texts.get(order[index], "") if index < len(order) else ""

    def listed_codes(self) -> Iterable[int]:
        if not self.cmap.identity:
            return islice(self.cmap.mapped_codes(), MOST_CODES)
        length = len(unpack(self.codes(bytes(4))[0]))
        values = {*self.stated_cids, *self.to_unicode}
        return [pack(value.to_bytes(length)) for value in sorted(values) if 0 <= value < 256**length]


def _read_metrics(array: object, size: int) -> Ranges[Sequence[object]]:
    """A /W or /W2 array, with `size` numbers per CID. Viewers take the first entry for a CID that has two."""
    ranges: list[tuple[int, int, Sequence[object]]] = []
    pending: list[object] = []
    for item in items(array):
        if is_number(item):
            pending.append(item)
            if len(pending) == 2 + size:
                ranges.append((int(number(pending[0])), int(number(pending[1])), pending[2:]))
                pending = []
        elif pending:
            first, values = int(number(pending[0])), items(item)
            for index in range(len(values) // size):
                ranges.append((first + index, first + index, values[index * size : (index + 1) * size]))
            pending = []
        if len(ranges) > 2 * MOST_CODES:
            break
    return Ranges(ranges[::-1])
