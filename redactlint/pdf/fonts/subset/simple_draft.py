"""Rebuilding a font with codes of one byte: TrueType, Type 1, CFF or Type 3."""

import re
from collections.abc import Collection, Mapping, Sequence

import pikepdf

from redactlint.pdf.fonts.encodings import glyph_text, named_encoding
from redactlint.pdf.fonts.simple import SimpleFont
from redactlint.pdf.fonts.subset.draft import (
    Draft,
    Streams,
    add_to_unicode,
    copy_without,
    is_mapped,
    new_descriptor,
    plain_name,
    retag,
    subset_tag,
    whole_descriptor,
)
from redactlint.pdf.fonts.subset.embedded import MAC, SYMBOL, UNICODE, Embedded, Extent, mac_codes
from redactlint.pdf.fonts.subset.maps import full_codespace, pdf_number
from redactlint.pdf.fonts.subset.numbering import SPACE_CODE, renumber, spare_bytes
from redactlint.pdf.fonts.subset.outlines import NOTDEF, CharstringOutlines
from redactlint.pdf.fonts.subset.scanner import NAME
from redactlint.pdf.fonts.subset.sfnt_writer import Cmaps
from redactlint.pdf.fonts.subset.truetype_writer import TrueTypeOutlines
from redactlint.pdf.fonts.subset.usage import look_up, parse_name
from redactlint.pdf.fonts.type3 import Type3Font
from redactlint.pdf.fonts.values import make_name, name_of, number
from redactlint.pdf.objects import entry
from redactlint.pdf.streams import read_stream

_RESOURCE_CATEGORIES = ("/ColorSpace", "/ExtGState", "/Font", "/Pattern", "/Properties", "/Shading", "/XObject")
_DEFAULT_COLOUR_SPACES = {b"/DefaultGray", b"/DefaultRGB", b"/DefaultCMYK"}
_GLYPH_BOX = re.compile(rb"\s*(?:\S+\s+){2}" + rb"([-+]?(?:\d{1,9}\.?\d*|\.\d+))\s+" * 4 + rb"d1")


class SimpleDrafter:
    def __init__(
        self, font: SimpleFont, source: Embedded, codes: Sequence[int], spaced: bool, streams: Streams
    ) -> None:
        self._font, self._source, self._streams = font, source, streams
        self._subset = source.extent is Extent.SUBSET
        self._base = named_encoding(font.base_encoding)
        self._encoded = entry(font.obj, "/Encoding") is not None
        embeds = self._subset and not font.type3
        self._by_code = embeds and isinstance(source.outlines, TrueTypeOutlines) and not source.by_name
        self._old_names = {code: source.glyph_name(code) if embeds else font.glyph_name(code) for code in codes}
        self._fixed = {code for code in codes if not self._can_move(code) or (spaced and code == SPACE_CODE)}
        preferred = self._preferred_codes(codes)
        if spaced:
            preferred = {code: value for code, value in preferred.items() if value != SPACE_CODE}
        self._new = renumber(codes, self._fixed, preferred, spare_bytes(spaced))
        self._names = {code: self._new_name(code) for code in sorted(codes, key=self._new.__getitem__)}

    def draft(self) -> Draft:
        font = self._font
        new = copy_without(font.obj, ("/Widths", "/FirstChar", "/LastChar"))
        codes = {code: bytes((value,)) for code, value in self._new.items()}
        self._add_widths(new)
        self._add_encoding(new)
        add_to_unicode(new, font, codes, full_codespace(1), self._streams)
        if isinstance(font, Type3Font):
            self._add_procedures(new, font)
        elif self._subset:
            self._add_program(new)
        elif font.descriptor is not None:
            new.FontDescriptor = whole_descriptor(font, self._streams)
        chosen = {code for code in codes if self._by_code or not self._base or code in font.differences}
        recodes = bool(chosen - self._fixed) or any(code != value for code, value in self._new.items())
        return Draft(new, codes, recodes, keeps_numbering=self._subset and bool(chosen & self._fixed - {SPACE_CODE}))

    def _can_move(self, code: int) -> bool:
        if not self._subset or (code not in self._font.differences and self._base and not self._by_code):
            return False
        if not self._encoded and self._is_truetype and not self._by_code:
            return False  # its names come from an encoding that only the viewer supplies
        named = code in self._font.differences and bool(glyph_text(self._old_names[code]))
        return named or is_mapped(self._font, code)

    @property
    def _is_truetype(self) -> bool:
        return not self._font.type3 and isinstance(self._source.outlines, TrueTypeOutlines)

    def _preferred_codes(self, codes: Sequence[int]) -> dict[int, int]:
        """Each glyph's code in the font's base encoding or, where its name does not give one, in ASCII."""
        standard = self._base or named_encoding("StandardEncoding")
        places = {name: code for code, name in sorted(standard.items(), reverse=True)}
        preferred = {}
        for code in codes:
            name, text = self._old_names[code], self._font.to_unicode.text(code)
            if name in places and (not self._by_code or code in self._font.differences):
                preferred[code] = places[name]
            elif len(text) == 1 and " " <= text <= "~":
                preferred[code] = ord(text)
        return preferred

    def _new_name(self, code: int) -> str:
        """The glyph's new name. A meaningless one, such as g12, is replaced: it may number glyphs in order of use."""
        name = self._old_names[code]
        if code in self._fixed or name == NOTDEF:
            return name
        if self._by_code and code not in self._font.differences:
            return self._base.get(self._new[code], "")
        return name if glyph_text(name) else f"glyph{self._new[code]}"

    def _add_widths(self, new: pikepdf.Dictionary) -> None:
        font = self._font
        if not font.stated_widths:
            return
        missing = 0.0 if font.type3 else number(entry(font.descriptor, "/MissingWidth"))
        stated = dict(enumerate(map(number, font.stated_widths), font.first_code))
        widths = {value: stated.get(code, missing) for code, value in self._new.items()}
        new.FirstChar, new.LastChar = min(widths), max(widths)
        new.Widths = pikepdf.Array([pdf_number(widths.get(code, 0)) for code in range(min(widths), max(widths) + 1)])

    def _add_encoding(self, new: pikepdf.Dictionary) -> None:
        font = self._font
        if not self._encoded:
            return
        differences: list[object] = []
        previous = None
        for code, name in self._names.items():
            value = self._new[code]
            stated = code in font.differences or (code not in self._fixed and not self._by_code)
            if stated and name and (name != self._base.get(value) or font.type3):
                differences += [make_name(name)] if previous == value - 1 else [value, make_name(name)]
                previous = value
        if font.base_encoding and not differences and not font.type3:
            new.Encoding = make_name(font.base_encoding)
            return
        new.Encoding = pikepdf.Dictionary(Type=pikepdf.Name.Encoding, Differences=differences)
        if font.base_encoding:
            new.Encoding.BaseEncoding = make_name(font.base_encoding)

    def _add_program(self, new: pikepdf.Dictionary) -> None:
        outlines = self._source.outlines
        glyphs = {code: glyph for code in self._names if (glyph := self._source.glyph(code))}
        named = {self._names[code]: glyph for code, glyph in glyphs.items()}
        if isinstance(outlines, TrueTypeOutlines):
            key, stream = self._truetype(outlines, glyphs)
        else:
            key, stream = self._postscript(named, glyphs)
            if name_of(entry(new, "/Subtype")) == "TrueType":
                new.Subtype = pikepdf.Name.Type1
        tag = subset_tag(stream.read_bytes())
        descriptor = new_descriptor(self._font, outlines, glyphs.values(), tag)
        descriptor[key] = stream
        if isinstance(outlines, CharstringOutlines) and entry(self._font.descriptor, "/CharSet") is not None:
            names = sorted(outlines.with_components(named).keys() - {NOTDEF})
            descriptor.CharSet = pikepdf.String(b"".join(make_name(name).unparse() for name in names))
        new.FontDescriptor = self._streams.pdf.make_indirect(descriptor)
        retag(new, "/BaseFont", tag)

    def _truetype(self, outlines: TrueTypeOutlines, glyphs: Mapping[int, int]) -> tuple[str, pikepdf.Stream]:
        index = {glyph: position for position, glyph in enumerate(dict.fromkeys([0, *glyphs.values()]))}
        cmaps = self._cmaps({code: index[glyph] for code, glyph in glyphs.items()})
        program = outlines.build({position: glyph for glyph, position in index.items()}, cmaps)[0]
        return "/FontFile2", self._streams.make(program, Length1=len(program))

    def _postscript(self, named: dict[str, int], codes: Collection[int]) -> tuple[str, pikepdf.Stream]:
        from redactlint.pdf.fonts.subset.cff_writer import CffOutlines
        from redactlint.pdf.fonts.subset.type1_writer import Type1Outlines

        outlines, make = self._source.outlines, self._streams.make
        encoding = {self._new[code]: self._names[code] for code in codes}
        if isinstance(outlines, Type1Outlines):
            parts = outlines.build(named, encoding)
            return "/FontFile", make(b"".join(parts), **{f"Length{n}": len(part) for n, part in enumerate(parts, 1)})
        assert isinstance(outlines, CffOutlines)
        program = outlines.build_named(plain_name(self._font.name), named, encoding)
        if self._source.wrapper is None:
            return "/FontFile3", make(program, Subtype=pikepdf.Name.Type1C)
        order = outlines.with_components(named)
        cmaps = self._cmaps({code: list(order).index(self._names[code]) for code in codes})
        program = outlines.wrap(self._source.wrapper, program, list(order.values()), cmaps)
        return "/FontFile3", make(program, Subtype=pikepdf.Name.OpenType)

    def _cmaps(self, glyphs: Mapping[int, int]) -> Cmaps:
        """The kinds of cmap subtable that the old program had, since they decide how a viewer looks glyphs up."""
        old = self._source.cmaps
        by_code = {self._new[code]: glyph for code, glyph in glyphs.items()}
        tables = {SYMBOL: {0xF000 + code: glyph for code, glyph in by_code.items()}, MAC: by_code, UNICODE: by_code}
        kinds = {kind if kind in (MAC, SYMBOL) else UNICODE for kind in old if kind[0] != 1 or kind == MAC}
        if self._by_code:
            kinds = kinds - {UNICODE} or kinds
        else:
            by_name = {self._names[code]: glyph for code, glyph in glyphs.items()}
            tables[MAC] = {mac_codes()[name]: glyph for name, glyph in by_name.items() if name in mac_codes()}
            by_text = {glyph_text(name): glyph for name, glyph in by_name.items()}
            tables[UNICODE] = {ord(text): glyph for text, glyph in by_text.items() if len(text) == 1}
        return {kind: tables[kind] for kind in kinds}

    def _add_procedures(self, new: pikepdf.Dictionary, font: Type3Font) -> None:
        found = ((name, font.procedure(code)) for code, name in self._names.items())
        procedures = {name: stream for name, stream in found if stream is not None}
        contents = [read_stream(stream) for stream in procedures.values()]
        new.CharProcs = pikepdf.Dictionary()
        for name, stream in procedures.items():
            new.CharProcs[make_name(name)] = stream
        boxes = [[float(side) for side in match.groups()] for data in contents if (match := _GLYPH_BOX.match(data))]
        bounds = [0.0] * 4  # a box of zeros means that the size is unknown
        if boxes and len(boxes) == len(contents):
            xs, ys = ([box[side] for box in boxes for side in sides] for sides in ((0, 2), (1, 3)))
            bounds = [min(xs), min(ys), max(xs), max(ys)]
        new.FontBBox = pikepdf.Array(map(pdf_number, bounds))
        if entry(font.obj, "/Resources") is not None:
            new.Resources = _resources_named_in(contents, entry(font.obj, "/Resources"))
        tag = subset_tag(b"".join(contents))
        retag(new, "/BaseFont", tag)
        if font.descriptor is not None:
            descriptor = copy_without(font.descriptor, ("/FontBBox", "/CharSet", "/AvgWidth", "/MaxWidth"))
            if entry(font.descriptor, "/FontBBox") is not None:
                descriptor.FontBBox = pikepdf.Array(map(pdf_number, bounds))
            retag(descriptor, "/FontName", tag)
            new.FontDescriptor = self._streams.pdf.make_indirect(descriptor)


def _resources_named_in(contents: list[bytes], resources: object) -> pikepdf.Dictionary:
    """The resources that the kept glyphs use. A Type 3 font's resources may hold an XObject for each glyph."""
    kept = pikepdf.Dictionary()
    names = {name for data in contents for name in NAME.findall(data)} | _DEFAULT_COLOUR_SPACES
    for category in _RESOURCE_CATEGORIES:
        holder = pikepdf.Dictionary()
        for name in names:
            if (resource := look_up([resources], category, name)[0]) is not None:
                holder[parse_name(name)] = resource
        if len(holder):
            kept[category] = holder
    return kept
