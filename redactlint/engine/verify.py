"""Confirm a repair with readers that share none of our page model: pdfplumber's parser, and PDFium's pixels."""

from __future__ import annotations

import io
import logging
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import Any

import numpy as np
import pdfplumber
import pypdfium2
import pypdfium2.raw as pdfium
from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdffont import PDFFont, PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter

from redactlint.errors import RepairError
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Raster, annotations_of, render, show_fields
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.document import Document, user_unit
from redactlint.repairs.change import PageChange

# A quick comparison, and a finer one if that finds a change. Each is (pixels per point, least change in levels).
_COMPARISONS = ((1.0, 24), (2.0, 48))
_FEWEST_CHANGED_PIXELS = 3
_INK_PIXELS_PER_POINT = 3.0
_PAPER_NOISE_LEVELS = 30
_INK_CHANGE_SHARE = 0.2  # by which a moved word's ink may differ
_INK_SLACK_ROWS = 1.0  # of pixels, which a moved word's box may gain or lose
_NOTES = (
    pdfium.FPDF_ANNOT_TEXT,
    pdfium.FPDF_ANNOT_POPUP,
    pdfium.FPDF_ANNOT_SOUND,
    pdfium.FPDF_ANNOT_FILEATTACHMENT,
    pdfium.FPDF_ANNOT_REDACT,
)
_UNKNOWN = "\N{REPLACEMENT CHARACTER}"


def problems(old: Document, new: Document, changes: Iterable[PageChange]) -> dict[int, str]:
    """By page number, what is wrong with the repair: something deleted is still there, or something else changed."""
    if len(old.pages) != len(new.pages):
        raise RepairError("the repaired file has a different number of pages, so it was not written")
    with closing(_Reader(old)) as before, closing(_Reader(new)) as after:
        found = ((c.index + 1, _text_problem(c, before, after) or _look_problem(c, old, new)) for c in changes)
        return {page: problem for page, problem in found if problem}


def _text_problem(change: PageChange, before: _Reader, after: _Reader) -> str | None:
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
        return "a second reader finds that text which should have stayed is gone"
    survivors = (letter for letter, count in removed.items() if count <= then[letter] < now[letter] + count)
    if not change.adds_text and (gained or any(now[letter] > kept[letter] for letter in survivors)):
        return "a second reader still finds text that should be gone"
    return None


def _look_problem(change: PageChange, old: Document, new: Document) -> str | None:
    with closing(old.view(change.index)) as before, closing(new.view(change.index)) as after:
        if before.get_bbox() != after.get_bbox():
            return "the repair changed the page's size"
        for view in (before, after):
            _hide_notes(view)
            show_fields(view)
        if change.ink and _lost_ink(change, before, after, user_unit(old.pages[change.index])):
            return "the repair lost some of the scan's ink"
        for scale, least in _COMPARISONS:
            scale *= user_unit(old.pages[change.index])
            then, now = (render(view, Box(*view.get_bbox()), scale) for view in (before, after))
            if not _differ(then, now, change.areas, least):
                return None
    if change.areas:
        return "the repair changed the page outside its redactions"
    return "the repair changed the page's look"


def _lost_ink(change: PageChange, before: pypdfium2.PdfPage, after: pypdfium2.PdfPage, unit: float) -> bool:
    """Whether some word that was moved in a scan has much less ink in its new place, or much more."""
    area = Box.joining(box for pair in change.ink for box in pair).grown(1)
    old, new = (render(view, area, _INK_PIXELS_PER_POINT * unit, grey=True) for view in (before, after))
    paper = np.percentile(old.pixels[::3, ::3], 80)
    for old_box, new_box in change.ink:
        then = np.maximum(0, paper - _PAPER_NOISE_LEVELS - old.crop(old_box)).sum()
        now = np.maximum(0, paper - _PAPER_NOISE_LEVELS - new.crop(new_box)).sum()
        slack = _INK_SLACK_ROWS * 255 * max(old_box.width, old_box.height) * _INK_PIXELS_PER_POINT * unit
        if abs(then - now) > _INK_CHANGE_SHARE * then + slack:
            return True
    return False


def _hide_notes(view: pypdfium2.PdfPage) -> None:
    """Icons and outlines that a viewer adds are no part of the page, and a policy may ask for them to go."""
    for annotation in annotations_of(view):
        if pdfium.FPDFAnnot_GetSubtype(annotation) in _NOTES:
            pdfium.FPDFAnnot_SetFlags(annotation, pdfium.FPDF_ANNOT_FLAG_HIDDEN)


def _differ(old: Raster, new: Raster, exempt: Iterable[Box], least: int) -> bool:
    """Whether some pixels have no match nearby in the other rendering. PDFium snaps glyphs to whole pixels."""
    changed = old.difference(new)
    for area in exempt:
        changed.pixels[changed.window(area.grown(3))] = 0
    left, top, width, height = cv2.boundingRect((changed.pixels > least).astype(np.uint8))
    if not width:
        return False
    window = (slice(max(0, top - 1), top + height + 1), slice(max(0, left - 1), left + width + 1))
    one, other, nearby = old.pixels[window][..., :3], new.pixels[window][..., :3], np.ones((3, 3), np.uint8)
    beyond = [
        cv2.max(cv2.subtract(a, cv2.dilate(b, nearby)), cv2.subtract(cv2.erode(b, nearby), a))
        for a, b in ((one, other), (other, one))
    ]
    alone = np.maximum(*beyond).max(axis=2) > least
    return int((alone & (changed.pixels[window] > least)).sum()) >= _FEWEST_CHANGED_PIXELS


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
