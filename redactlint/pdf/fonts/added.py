"""The fonts that a repair adds, each embedded with just the glyphs that it was asked for."""

from __future__ import annotations

import io
import unicodedata
from collections.abc import Iterable
from pathlib import Path

import pikepdf

from redactlint.pdf.fonts.base import Font
from redactlint.pdf.fonts.shaping import UNITS_PER_EM, Cluster, covers, shaped
from redactlint.pdf.fonts.subset.draft import subset_tag
from redactlint.pdf.fonts.subset.maps import cid_set, full_codespace, to_unicode_cmap

_DESCENT_MILLIEMS, _ASCENT_MILLIEMS = -265, 935  # thousandths of an em
_CAP_HEIGHT_MILLIEMS = 690


class AddedFont(Font):
    """A font with one code for each cluster of shaped text, so that text copies as written. `finish` fills in `obj`."""

    space_code = None

    def __init__(self, pdf: pikepdf.Pdf, font_files: tuple[Path, ...], *, monospace: bool) -> None:
        super().__init__(pdf.make_indirect(pikepdf.Dictionary(Type=pikepdf.Name.Font)), None)
        self._pdf, self._font_files, self._monospace = pdf, font_files, monospace
        self.name = "RedactlintMono" if monospace else "RedactlintSans"
        self._clusters: list[Cluster] = []
        self._codes: dict[str, list[int]] = {}

    def shape(self, text: str) -> list[int]:
        """The codes that show text in any script, from left to right."""
        if text not in self._codes:
            clusters = list(shaped(unicodedata.normalize("NFC", text), self._font_files, monospace=self._monospace))
            self._clusters += [each for each in dict.fromkeys(clusters) if each not in self._clusters]
            self._codes[text] = [self._clusters.index(cluster) + 1 for cluster in clusters]
        return self._codes[text]

    def spell(self, text: str) -> bytes | None:
        """The string that shows text a character at a time, or None unless the packaged font has them all."""
        text = text.replace("\N{SOFT HYPHEN}", "-")  # some readers take a soft hyphen for a space
        if not covers(text, monospace=self._monospace):
            return None
        return b"".join(self.encode(code) for character in text for code in self.shape(character))

    @property
    def incomplete(self) -> bool:
        """Whether some character is in no font that could be found."""
        return any(cluster.missing for cluster in self._clusters)

    def encode(self, code: int) -> bytes:
        return code.to_bytes(2)

    def text(self, code: int) -> str:
        return self._implied_text(code)

    def _measure(self, code: int) -> float:
        return self._clusters[code - 1].advance / UNITS_PER_EM

    def _implied_text(self, code: int) -> str:
        return self._clusters[code - 1].text

    def listed_codes(self) -> Iterable[int]:
        return range(1, len(self._clusters) + 1)

    def finish(self, *, listed: bool) -> None:
        """Write the font. `listed` adds a /CIDSet, which PDF/A-1 demands and later standards advise against."""
        program, bounds = self._program()
        name = pikepdf.Name
        base = name(f"/{subset_tag(program)}{self.name}")
        descriptor = pikepdf.Dictionary(Type=name.FontDescriptor, FontName=base, Flags=4, FontBBox=bounds, StemV=80)
        descriptor.Ascent, descriptor.Descent = _ASCENT_MILLIEMS, _DESCENT_MILLIEMS
        descriptor.CapHeight, descriptor.ItalicAngle = _CAP_HEIGHT_MILLIEMS, 0
        descriptor.FontFile2 = self._pdf.make_stream(program, Length1=len(program))
        if listed:
            descriptor.CIDSet = self._pdf.make_stream(cid_set(range(len(self._clusters) + 1)))
        descendant = pikepdf.Dictionary(
            Type=name.Font,
            Subtype=name.CIDFontType2,
            BaseFont=base,
            CIDSystemInfo=pikepdf.Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            FontDescriptor=self._pdf.make_indirect(descriptor),
            CIDToGIDMap=name.Identity,
            W=[1, [cluster.advance for cluster in self._clusters]],
        )
        self.obj.Subtype, self.obj.BaseFont, self.obj.Encoding = name.Type0, base, name("/Identity-H")
        self.obj.DescendantFonts = [self._pdf.make_indirect(descendant)]
        texts = {self.encode(code): self.text(code).encode("utf-16-be") for code in self.listed_codes()}
        self.obj.ToUnicode = self._pdf.make_stream(to_unicode_cmap(texts, full_codespace(2)))

    def _program(self) -> tuple[bytes, list[int]]:
        from fontTools.fontBuilder import FontBuilder
        from fontTools.pens.cu2quPen import Cu2QuPen
        from fontTools.pens.ttGlyphPen import TTGlyphPen

        glyphs, advances = {".notdef": TTGlyphPen().glyph()}, {".notdef": UNITS_PER_EM}
        for code, cluster in enumerate(self._clusters, 1):
            pen = TTGlyphPen()
            cluster.draw(Cu2QuPen(pen, 1))
            glyphs[f"g{code}"], advances[f"g{code}"] = pen.glyph(), cluster.advance
        builder = FontBuilder(UNITS_PER_EM)
        builder.updateHead(created=0, modified=0)
        builder.setupGlyphOrder(list(glyphs))
        builder.setupCharacterMap({})
        builder.setupGlyf(glyphs)
        builder.setupHorizontalMetrics({key: (advances[key], getattr(glyphs[key], "xMin", 0)) for key in glyphs})
        builder.setupHorizontalHeader(ascent=_ASCENT_MILLIEMS, descent=_DESCENT_MILLIEMS)
        builder.setupNameTable({"familyName": self.name, "styleName": "Regular"})
        builder.setupPost(keepGlyphNames=False)
        builder.font.recalcTimestamp = False
        output = io.BytesIO()
        builder.save(output)
        head = builder.font["head"]
        return output.getvalue(), [head.xMin, head.yMin, head.xMax, head.yMax]
