"""Confirm a repair with readers that share none of our page model: pdfplumber's parser, and PDFium's pixels."""

from __future__ import annotations

import io
import logging
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from contextlib import closing
from itertools import islice
from typing import Any

import numpy as np
import pdfplumber
from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdffont import PDFFont, PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter

from redactlint.errors import RepairError
from redactlint.pdf.drawing.raster import Pixels, render
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.document import Document
from redactlint.repairs.plan import PageChange

_SCALES = (0.75, 1.9)
"""A quick look, and a closer one if that finds a change: a glyph can snap a pixel over and close a thin gap."""
_NOTICEABLE = 96
"""Grey levels. Less than this is the anti-aliasing of a glyph that moved by a rounding error."""
_UNKNOWN = "\N{REPLACEMENT CHARACTER}"


def verify(old: Document, new: Document, changes: Iterable[PageChange], restyled: Collection[int]) -> None:
    """Raise `RepairError` unless what was deleted is gone and all else stands. `restyled` pages must not differ."""
    if len(old.pages) != len(new.pages):
        raise RepairError("the repaired file has a different number of pages, so it was not written")
    by_index = {index: PageChange(index) for index in restyled} | {change.index: change for change in changes}
    with closing(_Reader(old)) as before, closing(_Reader(new)) as after:
        for index, change in sorted(by_index.items()):
            problem = _text_problem(change, before, after) or _look_problem(change, old, new)
            if problem:
                raise RepairError(f"page {index + 1}: {problem}, so the repaired file was not written")


def _text_problem(change: PageChange, before: _Reader, after: _Reader) -> str | None:
    now, kept, removed = after.letters(change.index), _letters(change.kept), _letters(change.removed)
    if now == kept and kept:
        return None
    # The readers spell some glyphs differently, so compare this one with its own reading of the input.
    then = before.letters(change.index)
    lost, gained = then - now, now - then
    unexplained = sum((lost - removed - _letters(change.labels)).values()) - sum((removed - lost).values())
    if unexplained > (sum(gained.values()) if change.adds_text else 0):
        return "a second reader finds that text which should have stayed is gone"
    survivors = (letter for letter, count in removed.items() if count <= then[letter] < now[letter] + count)
    if not change.adds_text and (gained or any(now[letter] > kept[letter] for letter in survivors)):
        return "a second reader still finds text that should be gone"
    return None


def _look_problem(change: PageChange, old: Document, new: Document) -> str | None:
    quick, close = _SCALES
    return _seen_problem(change, old, new, quick) and _seen_problem(change, old, new, close)


def _seen_problem(change: PageChange, old: Document, new: Document, scale: float) -> str | None:
    pictures = []
    for document in (old, new):
        with closing(document.view(change.index)) as view:
            # Annotations are left out: some repairs remove them, and none hides anything that stays.
            pictures.append(render(view, Box(*view.get_bbox()), scale, grey=True, annotations=False))
    if pictures[0].box != pictures[1].box:
        return "the repair changed the page's size"
    difference = pictures[0].difference(pictures[1])
    for area in change.areas:
        difference.pixels[difference.window(area.grown(3))] = 0
    old_pixels, new_pixels = (picture.pixels for picture in pictures)
    suspects = (divmod(int(at), old_pixels.shape[1]) for at in np.flatnonzero(difference.pixels > _NOTICEABLE))
    changed = (
        spot for spot in suspects if _alone(old_pixels, new_pixels, *spot) or _alone(new_pixels, old_pixels, *spot)
    )
    return "the repair changed the page outside its redactions" if len(list(islice(changed, 3))) == 3 else None


def _alone(one: Pixels, other: Pixels, row: int, column: int) -> bool:
    """Whether a pixel has no like one nearby in the other picture. PDFium snaps glyphs to whole pixels."""
    nearby = other[max(0, row - 1) : row + 2, max(0, column - 1) : column + 2]
    return not int(nearby.min()) - _NOTICEABLE // 2 <= int(one[row, column]) <= int(nearby.max()) + _NOTICEABLE // 2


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
