"""What a page's resources allow it to do, beyond painting plain colours. PDFium's page objects do not say."""

from __future__ import annotations

import re
from itertools import islice
from typing import Any, NamedTuple

import pikepdf

from redactlint.errors import LimitError, ReadError
from redactlint.pdf.objects import entries, entry, image_size, is_dictionary, listed, name
from redactlint.pdf.reading.optional_content import OptionalContent
from redactlint.pdf.streams import read_stream

_CONTENT = re.compile(rb"(?<![\w/])(?:BT|Do|BI)(?!\w)")
_DRAWS = re.compile(rb"(?<![\w/])(?:re|[lcvy])(?!\w)")
_SETS_COLOUR = re.compile(rb"(?<![\w/])(?:g|rg|k|scn?|gs)(?!\w)", re.IGNORECASE)
_MOST_NESTED_RESOURCES = 64
_SAMPLE_GLYPHS = 12
_RECTANGLE_OPERATORS = 4

Size = tuple[int, int]  # in pixels


class Traits(NamedTuple):
    blends: bool = False  # blend modes or soft masks
    patterns: bool = False
    tiles: bool = False  # tiling patterns that hold text or images
    layers_off: bool = False
    masks: frozenset[tuple[Size, Size]] = frozenset()  # the size of each image that has a mask, and of that mask
    odd_glyphs: bool = False  # Type 3 fonts whose glyphs set their own colour, are plain rectangles or paint nothing

    def mask_of(self, size: Size) -> Size | None:
        """The size of the finest mask that an image of this size may have."""
        return max((mask for image, mask in self.masks if image == size), default=None)

    def joined(self, other: Traits) -> Traits:
        return Traits(*(mine | theirs for mine, theirs in zip(self, other, strict=True)))  # type: ignore[operator]


def holds_content(pattern: Any) -> bool:
    """Whether a pattern's cell has text or images in its own colours, and so is more than a texture."""
    coloured = isinstance(pattern, pikepdf.Stream) and pattern.get("/PaintType") != 2
    return coloured and _CONTENT.search(read_stream(pattern)) is not None


class TraitReader:
    """Reads one document's resources, each shared dictionary once."""

    def __init__(self, optional: OptionalContent) -> None:
        self._optional = optional
        self._known: dict[tuple[int, int], Traits] = {}

    def of(self, resources: Any, depth: int = 0) -> Traits:
        traits = Traits()
        if depth >= _MOST_NESTED_RESOURCES:
            return traits
        for kind in ("/ExtGState", "/Font", "/Pattern", "/Properties", "/XObject"):
            if is_dictionary(table := entry(resources, kind)):
                traits = traits.joined(self._cached(table, kind, depth, is_table=True))
        return traits

    def _cached(self, obj: Any, kind: str, depth: int, *, is_table: bool = False) -> Traits:
        if not isinstance(obj, (pikepdf.Dictionary, pikepdf.Stream)):
            return Traits()
        if obj.is_indirect:
            if obj.objgen in self._known:
                return self._known[obj.objgen]
            self._known[obj.objgen] = Traits()  # ends a cycle
        if is_table:
            traits = Traits()
            for _, each in entries(obj):
                traits = traits.joined(self._cached(each, kind, depth))
        else:
            traits = self._own(obj, kind, depth)
        if obj.is_indirect:
            self._known[obj.objgen] = traits
        return traits

    def _own(self, obj: pikepdf.Object, kind: str, depth: int) -> Traits:
        if kind == "/ExtGState":
            mode = name(next(iter(listed(obj.get("/BM"))), None))
            return Traits(blends=mode not in ("", "/Normal", "/Compatible") or is_dictionary(obj.get("/SMask")))
        if kind == "/Font":
            return Traits(odd_glyphs=_has_odd_glyphs(obj))
        if kind == "/Properties":
            return Traits(layers_off=self._optional.hides(obj))
        inner = self.of(obj.get("/Resources"), depth + 1)
        if kind == "/Pattern":
            return inner.joined(Traits(patterns=True, tiles=holds_content(obj)))
        masks = frozenset((image_size(obj), image_size(obj[key])) for key in ("/SMask", "/Mask") if key in obj)
        return inner.joined(Traits(layers_off=self._optional.hides(obj.get("/OC")), masks=masks))


def _has_odd_glyphs(font: pikepdf.Object) -> bool:
    procedures = (each for _, each in entries(font.get("/CharProcs")) if isinstance(each, pikepdf.Stream))
    try:
        sample = [read_stream(each) for each in islice(procedures, _SAMPLE_GLYPHS)]
    except LimitError:
        raise
    except ReadError:
        return True
    plain = sum(
        len(_DRAWS.findall(each)) <= _RECTANGLE_OPERATORS and b"BI" not in each and b"Do" not in each for each in sample
    )
    return 2 * plain > len(sample) or any(b"d0" in each and _SETS_COLOUR.search(each) for each in sample)
