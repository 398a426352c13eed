"""Rebuilding a Type 0 font."""

from collections.abc import Sequence

import pikepdf

from redactlint.pdf.fonts.cmap_syntax import unpack, value_of
from redactlint.pdf.fonts.composite import CompositeFont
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
from redactlint.pdf.fonts.subset.embedded import FULL_UNICODE, UNICODE, Embedded, Extent
from redactlint.pdf.fonts.subset.maps import cid_set, encoding_cmap, full_codespace, metrics_array
from redactlint.pdf.fonts.subset.numbering import SPACE_CODE, renumber, spare_bytes
from redactlint.pdf.fonts.subset.sfnt_writer import Cmaps
from redactlint.pdf.fonts.subset.truetype_writer import TrueTypeOutlines
from redactlint.pdf.fonts.values import make_name, name_of, number
from redactlint.pdf.objects import entry

_MOST_CMAP_SEGMENTS = 8000  # in a format 4 subtable, whose length must fit in 16 bits


class CompositeDrafter:
    def __init__(
        self, font: CompositeFont, source: Embedded, codes: Sequence[int], spaced: bool, streams: Streams
    ) -> None:
        self._font, self._source, self._streams = font, source, streams
        self._subset = source.extent is Extent.SUBSET
        self._old_cids = {code: font.cmap.cid(code) for code in codes}
        lengths = {len(unpack(code)) for code in codes}
        self._length = max(lengths)
        self._private_cids = self._subset and not font.collection_known
        predefined = font.cmap.base not in ("", "Identity-H", "Identity-V")
        self._renumbers = self._private_cids and lengths in ({1}, {2}) and not predefined
        self._unmapped = [code for code in codes if not is_mapped(font, code)]
        if self._renumbers:
            fixed = {value_of(code) for code in self._unmapped} | {value_of(c) for c in codes if not self._old_cids[c]}
            if spaced and font.space_code in codes:
                fixed.add(SPACE_CODE)
            spare = spare_bytes(spaced) if self._length == 1 else range(1, 0x10000)
            values = renumber([value_of(code) for code in codes], fixed, {}, spare)
            self._cids = {code: values[value_of(code)] for code in codes}
            self._codes = {code: cid.to_bytes(self._length) for code, cid in self._cids.items()}
        else:
            self._cids, self._codes = self._old_cids, {code: unpack(code) for code in codes}

    def draft(self) -> Draft:
        font = self._font
        new = copy_without(font.obj, ())
        descendant = copy_without(font.descendant, ("/W", "/W2", "/DW", "/DW2"))
        self._add_metrics(descendant)
        codespaces = full_codespace(self._length) if self._renumbers else font.cmap.codespaces
        if isinstance(entry(font.obj, "/Encoding"), pikepdf.Stream):
            new.Encoding = self._encoding(codespaces)
        add_to_unicode(new, font, self._codes, codespaces or full_codespace(2), self._streams)
        if self._subset:
            retag(new, "/BaseFont", self._add_program(descendant))
        elif font.descriptor is not None:
            descendant.FontDescriptor = whole_descriptor(font, self._streams)
        if font.glyph_map and not self._subset:
            descendant.CIDToGIDMap = self._glyph_map({cid: font.glyph_index(cid) for cid in self._cids.values()})
        new.DescendantFonts = pikepdf.Array([self._streams.pdf.make_indirect(descendant)])
        if not self._renumbers:
            return Draft(new, self._codes, keeps_numbering=self._private_cids)
        keeps_numbering = any(self._old_cids[code] for code in self._unmapped)
        return Draft(new, self._codes, recodes=len(self._unmapped) < len(self._codes), keeps_numbering=keeps_numbering)

    def _add_metrics(self, descendant: pikepdf.Dictionary) -> None:
        """Every width is listed, because writers choose the commonest among their glyphs as the default."""
        font = self._font
        old = {self._cids[code]: cid for code, cid in self._old_cids.items()}
        descendant.W = pikepdf.Array(metrics_array({new: [font.horizontal_width(cid)] for new, cid in old.items()}))
        if font.vertical:
            if (default := entry(font.descendant, "/DW2")) is not None:
                descendant.DW2 = default
            stated = {new: font.vertical_metrics(cid) for new, cid in old.items() if font.stated_heights.find(cid)}
            descendant.W2 = pikepdf.Array(metrics_array(stated))

    def _encoding(self, codespaces: Sequence[tuple[bytes, bytes]]) -> pikepdf.Stream:
        font = self._font
        info = entry(font.descendant, "/CIDSystemInfo")
        registry, ordering = (plain_name(name_of(entry(info, key))) for key in ("/Registry", "/Ordering"))
        supplement = int(number(entry(info, "/Supplement")))
        old_name = name_of(entry(font.obj, "/Encoding", "/CMapName"))
        name = plain_name(old_name.rpartition("+")[2])
        parent = plain_name(font.cmap.base) if font.cmap.base and not self._renumbers else ""
        cids = {self._codes[code]: cid for code, cid in self._cids.items()}
        optional = {"UseCMap": make_name(parent)} if parent else {}
        return self._streams.make(
            encoding_cmap(name, (registry, ordering, supplement), font.vertical, parent, cids, codespaces),
            Type=pikepdf.Name.CMap,
            CMapName=make_name(name),
            CIDSystemInfo=pikepdf.Dictionary(Registry=registry, Ordering=ordering, Supplement=supplement),
            WMode=int(font.vertical),
            **optional,
        )

    def _add_program(self, descendant: pikepdf.Dictionary) -> str:
        """Give the CIDFont a program in which each CID selects its own glyph, and return the subset tag."""
        font, outlines, make = self._font, self._source.outlines, self._streams.make
        glyphs = {cid: self._source.glyph(code) for code, cid in self._cids.items()}
        if isinstance(outlines, TrueTypeOutlines):
            program, count = outlines.build(glyphs, self._cmaps())
            key, stream = "/FontFile2", make(program, Length1=len(program))
            present = list(range(count))
            identity = {cid: cid for cid in present}
            descendant.CIDToGIDMap = self._glyph_map(identity) if font.glyph_map else pikepdf.Name.Identity
        else:
            from redactlint.pdf.fonts.subset.cff_writer import CffOutlines

            assert isinstance(outlines, CffOutlines)  # `Embedded.glyph` has refused a Type 1 program
            if wrapper := self._source.wrapper:  # in an OpenType file, some viewers take a CID for a glyph index
                glyphs = {cid: glyphs.get(cid, 0) for cid in range(max(glyphs) + 1)}
            program, present = outlines.build_cids(plain_name(font.name), glyphs)
            if wrapper:
                program = outlines.wrap(wrapper, program, list(glyphs.values()), self._cmaps())
            kind = pikepdf.Name.OpenType if wrapper else pikepdf.Name.CIDFontType0C
            key, stream = "/FontFile3", make(program, Subtype=kind)
            descendant.Subtype = pikepdf.Name.CIDFontType0
            if "/CIDToGIDMap" in descendant:
                del descendant.CIDToGIDMap
        tag = subset_tag(program, self._codes.values())
        descriptor = new_descriptor(font, outlines, glyphs.values(), tag)
        descriptor[key] = stream
        if entry(font.descriptor, "/CIDSet") is not None:
            descriptor.CIDSet = make(cid_set(present))
        descendant.FontDescriptor = self._streams.pdf.make_indirect(descriptor)
        retag(descendant, "/BaseFont", tag)
        return tag

    def _cmaps(self) -> Cmaps:
        """Readers fall back on the program's cmap for the text of codes that ToUnicode leaves out."""
        cids = {self._source.glyph(code): self._cids[code] for code in self._unmapped}
        characters = self._source.characters if cids else {}
        table = {point: cids[glyph] for point, glyph in characters.items() if glyph in cids}
        if not table:
            return {}
        return {UNICODE if max(table) < 0xFFFF and len(table) < _MOST_CMAP_SEGMENTS else FULL_UNICODE: table}

    def _glyph_map(self, glyphs: dict[int, int]) -> pikepdf.Stream:
        return self._streams.make(b"".join(glyphs.get(cid, 0).to_bytes(2) for cid in range(max(glyphs) + 1)))
