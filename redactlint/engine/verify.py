"""Confirm a repair with readers that share none of our page model: pdfplumber's parser, and PDFium's pixels."""

from __future__ import annotations

import io
import logging
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np
import pdfplumber
import pypdfium2
import pypdfium2.raw as pdfium
from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdffont import PDFFont, PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter

from redactlint.engine.ink_proof import spoilt_lines
from redactlint.errors import RepairError
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Raster, annotations_of, render, show_fields
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.document import Document, user_unit
from redactlint.repairs.change import PageChange, TypesetText

# A quick comparison, and a finer one if that finds a change. Each is (pixels per point, least change in levels).
_COMPARISONS = ((1.0, 24), (2.0, 48))
# The same for a close look at each change. PDFium snaps small glyphs to pixels, so a move of 0.02 pt can pale a stem.
_CLOSE_COMPARISON = (16.0, 48)
_FEWEST_CHANGED_PIXELS = 3
_NOTES = (
    pdfium.FPDF_ANNOT_TEXT,
    pdfium.FPDF_ANNOT_POPUP,
    pdfium.FPDF_ANNOT_SOUND,
    pdfium.FPDF_ANNOT_FILEATTACHMENT,
    pdfium.FPDF_ANNOT_REDACT,
)
_UNKNOWN = "\N{REPLACEMENT CHARACTER}"


class Refusal(NamedTuple):
    message: str
    blamed: tuple[TypesetText, ...] = ()  # the lines whose repairs caused it, if that is known


def problems(old: Document, new: Document, changes: Iterable[PageChange]) -> dict[int, Refusal]:
    """By page number, what is wrong with the repair: something deleted is still there, or something else changed."""
    if len(old.pages) != len(new.pages):
        raise RepairError("the repaired file has a different number of pages, so it was not written")
    with closing(_Reader(old)) as before, closing(_Reader(new)) as after:
        found = ((c.index + 1, _text_problem(c, before, after) or _look_problem(c, old, new)) for c in changes)
        return {page: problem for page, problem in found if problem}


def _text_problem(change: PageChange, before: _Reader, after: _Reader) -> Refusal | None:
    now, kept, removed = after.letters(change.index), _letters(change.kept), _letters(change.removed)
    if now == kept and kept:
        return None
    # pdfminer decodes some glyphs differently from us, so compare its reading with its own reading of the input.
    then = before.letters(change.index)
    lost, gained = then - now, now - then
    # A space that pdfminer cannot decode counts as an unknown letter there.
    lost[_UNKNOWN] -= min(change.removed[" "], (lost - removed)[_UNKNOWN])
    unexplained = sum((lost - removed - _letters(change.labels)).values()) - sum((removed - lost).values())
    if unexplained > (sum(gained.values()) if change.adds_text else 0):
        return Refusal("a second reader finds that text which should have stayed is gone")
    survivors = (letter for letter, count in removed.items() if count <= then[letter] < now[letter] + count)
    if not change.adds_text and (gained or any(now[letter] > kept[letter] for letter in survivors)):
        return Refusal("a second reader still finds text that should be gone")
    return None


def _look_problem(change: PageChange, old: Document, new: Document) -> Refusal | None:
    with closing(old.view(change.index)) as before, closing(new.view(change.index)) as after:
        if before.get_bbox() != after.get_bbox():
            return Refusal("the repair changed the page's size")
        for view in (before, after):
            _hide_notes(view)
            show_fields(view)
        if spoilt := dict(spoilt_lines(before, after, change.typeset)):
            return Refusal(next(iter(spoilt.values())), tuple(spoilt))
        unit = user_unit(old.pages[change.index])

        def changes_in(box: Box, scale: float, least: int) -> list[Box]:
            then, now = (render(view, box, scale * unit) for view in (before, after))
            return _differences(then, now, change.areas, least)

        def shows_close_up(box: Box) -> bool:
            # The rendering is wider than the area that counts, since a pixel at its edge lacks some neighbours.
            return any(map(box.grown(1 / unit).meets, changes_in(box.grown(2 / unit), *_CLOSE_COMPARISON)))

        for comparison in _COMPARISONS:
            if not (changed := changes_in(Box(*before.get_bbox()), *comparison)):
                return None
        if not any(map(shows_close_up, changed)):
            return None
    if not change.areas:
        return Refusal("the repair changed the page's look")
    blamed = tuple(each for each in change.typeset if any(map(each.is_near, changed)))
    return Refusal("the repair changed the page outside its redactions", blamed)


def _hide_notes(view: pypdfium2.PdfPage) -> None:
    """Icons and outlines that a viewer adds are no part of the page, and a policy may ask for them to go."""
    for annotation in annotations_of(view):
        if pdfium.FPDFAnnot_GetSubtype(annotation) in _NOTES:
            pdfium.FPDFAnnot_SetFlags(annotation, pdfium.FPDF_ANNOT_FLAG_HIDDEN)


def _differences(old: Raster, new: Raster, exempt: Iterable[Box], least: int) -> list[Box]:
    """Where pixels have no match nearby in the other rendering. PDFium snaps glyphs to whole pixels."""
    changed = old.difference(new)
    for area in exempt:
        changed.pixels[changed.window(area.grown(3))] = 0
    left, top, width, height = cv2.boundingRect((changed.pixels > least).astype(np.uint8))
    if not width:
        return []
    window = (slice(max(0, top - 1), top + height + 1), slice(max(0, left - 1), left + width + 1))
    one, other, nearby = old.pixels[window][..., :3], new.pixels[window][..., :3], np.ones((3, 3), np.uint8)
    beyond = [
        cv2.max(cv2.subtract(a, cv2.dilate(b, nearby)), cv2.subtract(cv2.erode(b, nearby), a))
        for a, b in ((one, other), (other, one))
    ]
    alone = (np.maximum(*beyond).max(axis=2) > least) & (changed.pixels[window] > least)
    if alone.sum() < _FEWEST_CHANGED_PIXELS:
        return []
    stats = cv2.connectedComponentsWithStats(alone.astype(np.uint8))[2][1:, :4]
    stats[:, :2] += (window[1].start, window[0].start)
    return [old.box_of(x, y, x + across, y + down) for x, y, across, down in stats.tolist()]


def _letters(texts: Mapping[str, int]) -> Counter[str]:
    letters: Counter[str] = Counter()
    for text, count in texts.items():
        for letter in unicodedata.normalize("NFKC", text or _UNKNOWN):
            if not letter.isspace():
                letters[letter] += count
    return letters


class _Reader(PDFTextDevice):
    """Counts a page's characters. pdfplumber's own objects, one for each character, would cost several times more."""

    def __init__(self, document: Document) -> None:
        for library in ("pdfminer", "pdfplumber"):  # their warnings quote the document
            logging.getLogger(library).setLevel(logging.CRITICAL)
        self._document = document
        self._pdf: pdfplumber.pdf.PDF | None = None
        self._codes: dict[PDFFont, list[int]] = defaultdict(list)

    def letters(self, index: int) -> Counter[str]:
        self._codes.clear()
        texts: Counter[str] = Counter()
        try:
            if self._pdf is None:
                self._pdf = pdfplumber.open(io.BytesIO(self._document.data()), password=self._document.password)
                super().__init__(self._pdf.rsrcmgr)
            PDFPageInterpreter(self._pdf.rsrcmgr, self).process_page(self._pdf.pages[index].page_obj)
            for font, codes in self._codes.items():
                for code, count in Counter(codes).items():
                    texts[_text(font, code)] += count
        except Exception:  # pdfminer raises errors of every type
            raise RepairError(f"page {index + 1}: a second reader cannot read it to confirm the repair") from None
        return _letters(texts)

    def render_string(self, textstate: Any, seq: Iterable[Any], *_: Any, **__: Any) -> None:
        font: PDFFont | None = textstate.font
        for string in seq:
            if font and isinstance(string, bytes):
                self._codes[font] += font.decode(string)

    def close(self) -> None:
        if self._pdf is not None:
            self._pdf.stream.close()


def _text(font: PDFFont, code: int) -> str:
    try:
        return font.to_unichr(code)
    except PDFUnicodeNotDefined:
        return _UNKNOWN
