"""Confirms with PDFium, which shares no code with the rebuild, that a new font shows what the old one did."""

import io
from collections.abc import Sequence
from typing import Any

import pikepdf
import pypdfium2

from redactlint.pdf.fonts import Font, load_font
from redactlint.pdf.fonts.subset.draft import Draft
from redactlint.pdf.fonts.subset.outlines import UnsupportedFont

_FONT_SIZE_POINTS = 32
_PITCH_POINTS = 80  # of the grid on which the glyphs are shown
_COLUMNS = 12
_PAGE_GLYPHS = _COLUMNS**2
_WORD_SPACING_POINTS = 7


def confirm(pdf: pikepdf.Pdf, old: Font, draft: Draft, spaced: bool) -> None:
    """Raise `UnsupportedFont` unless every kept code has the same advance, text and rendering."""
    new = load_font(draft.font)
    for code, data in draft.codes.items():
        (moved,) = new.codes(data)
        if abs(new.widths[moved] - old.widths[code]) > 1e-9:
            raise UnsupportedFont("a glyph's advance would change")
    settings = b"/F %.6f Tf %d Tw" % (_FONT_SIZE_POINTS / old.em, _WORD_SPACING_POINTS if spaced else 0)
    codes = list(draft.codes)
    with pikepdf.new() as probe:
        # Only an indirect object can be copied, and a direct one must stay direct.
        fonts = [probe.copy_foreign(pdf.make_indirect(pikepdf.Dictionary(F=obj))) for obj in (old.obj, draft.font)]
        for start in range(0, len(codes), _PAGE_GLYPHS):
            batch = codes[start : start + _PAGE_GLYPHS]
            _add_page(probe, fonts[0], settings, [old.encode(code) for code in batch])
            _add_page(probe, fonts[1], settings, [draft.codes[code] for code in batch])
        output = io.BytesIO()
        probe.save(output, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    with pypdfium2.PdfDocument(output.getvalue()) as document:
        for index in range(0, len(document), 2):
            before, after = _observe(document[index]), _observe(document[index + 1])
            if before[0] != after[0]:
                raise UnsupportedFont("a glyph would look different")
            if before[1] != after[1]:
                raise UnsupportedFont("a glyph's text would change")


def _add_page(probe: pikepdf.Pdf, fonts: pikepdf.Object, settings: bytes, strings: Sequence[bytes]) -> None:
    """Add a page that shows each glyph twice, so that the position of the second copy tests the advance."""
    lines = [b"BT", settings]
    for index, string in enumerate(strings):
        row, column = divmod(index, _COLUMNS)
        place = (_PITCH_POINTS * column + _PITCH_POINTS // 2, _PITCH_POINTS * (row + 1), string.hex().encode() * 2)
        lines.append(b"1 0 0 1 %d %d Tm <%s> Tj" % place)
    rows = 1 + (len(strings) - 1) // _COLUMNS
    page = probe.add_blank_page(page_size=(_PITCH_POINTS * (_COLUMNS + 1), _PITCH_POINTS * (rows + 1)))
    page.Resources = pikepdf.Dictionary(Font=fonts)
    page.Contents = probe.make_stream(b"\n".join([*lines, b"ET"]))


def _observe(page: Any) -> tuple[bytes, str]:
    text = page.get_textpage().get_text_range(errors="replace")
    return bytes(page.render(grayscale=True).buffer), "".join(text.split())
