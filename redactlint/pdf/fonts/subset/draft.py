"""A rebuilt font that is not yet part of the document, and the parts that every kind of font needs."""

import hashlib
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

import pikepdf

from redactlint.pdf.fonts import Font
from redactlint.pdf.fonts.base import SUBSET_TAG
from redactlint.pdf.fonts.simple import NONSYMBOLIC_FLAG, SYMBOLIC_FLAG
from redactlint.pdf.fonts.subset.maps import to_unicode_cmap
from redactlint.pdf.fonts.subset.outlines import Outlines
from redactlint.pdf.fonts.values import items, make_name, members, name_of, number
from redactlint.pdf.objects import entry

_PROGRAM_KEYS = ("/FontFile", "/FontFile2", "/FontFile3", "/CharSet", "/CIDSet")
_OPTIONAL_MEASURES = ("/AvgWidth", "/MaxWidth", "/XHeight", "/StemH", "/FontFamily", "/FD")
_ROUNDING_MILLIEMS = 2  # thousandths of an em by which an ascent or descent may differ from a bounding box
_OUTLINE_TOLERANCE_MILLIEMS = 40  # by which they may differ from the bounds of all the old outlines


@dataclass
class Draft:
    font: pikepdf.Dictionary
    codes: dict[int, bytes]  # the new bytes for each old code
    recodes: bool = False
    """Whether strings are to be written again. It is true even if the codes happen to come out as they were."""
    keeps_numbering: bool = False  # whether some code that the original writer assigned could not be changed


class Streams:
    """Makes one stream for each distinct content, so that identical fonts share their streams."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self.pdf = pdf
        self._made: dict[tuple[bytes, str], pikepdf.Stream] = {}

    def make(self, data: bytes, **entries: object) -> pikepdf.Stream:
        key = (hashlib.sha256(data).digest(), repr(entries))
        if key not in self._made:
            self._made[key] = self.pdf.make_stream(data, **entries)
        return self._made[key]


def copy_without(obj: object, keys: Collection[str]) -> pikepdf.Dictionary:
    copy = pikepdf.Dictionary()
    for key, value in members(obj):
        if key not in keys and value is not None:
            copy[key_name(key)] = value
    return copy


def key_name(key: str) -> pikepdf.Name:
    """A dictionary key as a Name. pikepdf lists keys as strings, but rejects such a string if it is not UTF-8."""
    return make_name(key[1:].encode("utf-8", "surrogateescape").decode("latin-1"))


def plain_name(name: str) -> str:
    """A name that needs no escaping in a program or CMap."""
    return re.sub(r"[^\w.,+-]", "", name, flags=re.ASCII)[:100] or "Font"


def subset_tag(program: bytes, codes: Iterable[bytes] = ()) -> str:
    digest = hashlib.sha256(program + b"".join(sorted(codes))).digest()
    return "".join(chr(ord("A") + byte % 26) for byte in digest[:6]) + "+"


def retag(obj: pikepdf.Dictionary, key: str, tag: str) -> None:
    if name := name_of(entry(obj, key)):
        obj[key] = make_name(tag + SUBSET_TAG.sub("", name))


def is_mapped(font: Font, code: int) -> bool:
    """Whether ToUnicode itself gives the code's text, so that every reader follows it to a new code."""
    return not font.to_unicode.identity and bool(font.to_unicode.text(code))


def add_to_unicode(
    new: pikepdf.Dictionary,
    font: Font,
    codes: Mapping[int, bytes],
    codespaces: Sequence[tuple[bytes, bytes]],
    streams: Streams,
) -> None:
    if isinstance(entry(font.obj, "/ToUnicode"), pikepdf.Stream):
        texts = {data: text for code, data in codes.items() if (text := font.to_unicode.utf16(code)) is not None}
        new.ToUnicode = streams.make(to_unicode_cmap(texts, codespaces))


def new_descriptor(font: Font, outlines: Outlines, glyphs: Iterable[int], tag: str) -> pikepdf.Dictionary:
    """The descriptor without its program, and with no measure that was taken from glyphs that are gone."""
    descriptor = copy_without(font.descriptor, (*_PROGRAM_KEYS, *_OPTIONAL_MEASURES, "/MissingWidth"))
    retag(descriptor, "/FontName", tag)
    bounds = outlines.bounds([0, *glyphs], outlines.scale)
    # Metrics that fit the new bounds by chance would pass for measured ones on a second run.
    if _has_extremes_of(font, bounds) or _measured_from_subset(font, outlines):
        descriptor.Descent, descriptor.Ascent, descriptor.CapHeight = min(bounds[1], 0), bounds[3], bounds[3]
        descriptor.StemV = 0
        descriptor.Flags = int(number(entry(font.descriptor, "/Flags"))) & (SYMBOLIC_FLAG | NONSYMBOLIC_FLAG)
    descriptor.FontBBox = pikepdf.Array(bounds)
    return descriptor


def whole_descriptor(font: Font, streams: Streams) -> pikepdf.Object:
    """The descriptor of a font whose program stays, without the lists of glyphs that only a subset needs."""
    return streams.pdf.make_indirect(copy_without(font.descriptor, ("/CharSet", "/CIDSet")))


def _has_extremes_of(font: Font, box: Sequence[float], tolerance: float = _ROUNDING_MILLIEMS) -> bool:
    descent, ascent = (number(entry(font.descriptor, key)) for key in ("/Descent", "/Ascent"))
    return len(box) == 4 and abs(ascent - box[3]) <= tolerance and abs(min(descent, 0) - min(box[1], 0)) <= tolerance


def _measured_from_subset(font: Font, outlines: Outlines) -> bool:
    """Whether the ascent and descent were taken from the embedded glyphs, as Ghostscript takes them."""
    stated = [number(side) for side in items(entry(font.descriptor, "/FontBBox"))]
    if not _has_extremes_of(font, stated):
        return False
    return _has_extremes_of(font, outlines.bounds(range(outlines.count), outlines.scale), _OUTLINE_TOLERANCE_MILLIEMS)
