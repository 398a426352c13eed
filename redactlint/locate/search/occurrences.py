"""The places on a page where something that is sought was found, and the marks that would redact them."""

from __future__ import annotations

import bisect
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from redactlint.locate.marks.model import PAINTED_LAST, Kind, Mark, Patch
from redactlint.locate.search.pieces import Piece, Pieces, box_of, has_text, in_one_word, separator, texts_of
from redactlint.locate.text.glyph_text import in_paint_order
from redactlint.pdf.colour import BLACK
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph, Page
from redactlint.why import Why
from redactlint.withheld.matches import Search, Source

_SAME_PLACE_SHARE = 0.5
_OCR_MARGIN_EMS = 0.12  # by which print may reach beyond the OCR text that stands for it


@dataclass(eq=False)
class Occurrence:
    search: Search
    source: Source
    pieces: Pieces

    @property
    def glyphs(self) -> list[Glyph]:
        return [piece.glyph for piece in self.pieces if piece.glyph]

    @property
    def box(self) -> Box:
        return box_of(self.pieces)

    @property
    def read_by_ocr(self) -> bool:
        return any(piece.glyph is None for piece in self.pieces)

    @property
    def label(self) -> str:
        """The exemption code that the list or the policy gives it."""
        return self.source.label or self.search.label

    def marks(self, page: Page | None = None) -> Iterator[Mark]:
        """Redactions that are yet to be applied: one for each line or cell that it is in."""
        for part in parts_of(self.pieces):
            mark = mark_over(part, page)
            yield replace(mark, why=(Why.WITHHELD_TERM,), sought_by=self.search.rule, new_label=self.label)

    def repeats(self, other: Occurrence) -> bool:
        """Whether both are one piece of print, as when OCR reads what a text layer has already."""
        return self.source == other.source and self.box.share_in(other.box) > _SAME_PLACE_SHARE

    def lies_in(self, glyphs: Set[Glyph]) -> bool:
        return not self.read_by_ocr and all(glyph.blank or glyph in glyphs for glyph in self.glyphs)


def occurrences_in(pieces: Pieces, search: Search) -> Iterator[Occurrence]:
    """Only text from OCR is matched loosely. Its letters are placed roughly, so a match takes whole words of it."""
    texts = texts_of(pieces)
    text, ends = "".join(texts), list(accumulate(map(len, texts)))
    for misread in (False, True) if any(piece.from_ocr for piece in pieces) else (False,):
        for start, end, source in search.finder.find(text, misread=misread):
            first, last = bisect.bisect(ends, start), bisect.bisect_left(ends, end)
            while pieces[first].from_ocr and first and in_one_word(pieces[first - 1], pieces[first]):
                first -= 1
            while pieces[last].from_ocr and last + 1 < len(pieces) and in_one_word(pieces[last], pieces[last + 1]):
                last += 1
            own = pieces[first : last + 1]
            if not misread or any(piece.from_ocr for piece in own):
                yield Occurrence(search, source, own)


def pending_marks(page: Page, occurrences: Iterable[Occurrence]) -> list[Mark]:
    """For the matches that are to be redacted: a mark for each line or cell that they are in, and each place once."""
    marks: list[Mark] = []
    taken: set[Piece] = set()
    for each in (each for each in occurrences if each.search.redacting):
        own = [piece for piece in each.pieces if piece not in taken]
        taken.update(own)
        marks += replace(each, pieces=own).marks(page)
    return marks


def parts_of(pieces: Pieces) -> Iterator[Pieces]:
    """The pieces in each line or cell."""
    cuts = [at for at, pair in enumerate(pairwise(pieces), 1) if separator(*pair) in ("\n", "\t")]
    parts = (pieces[start:end] for start, end in pairwise([0, *cuts, len(pieces)]))
    return (part for part in parts if any(piece.text.strip() for piece in part))


def mark_over(pieces: Pieces, page: Page | None = None) -> Mark:
    """A pending mark. Given the page, it also takes the other glyphs that stand for the same print."""
    frame, box = pieces[0].frame, Box.joining(piece.band for piece in pieces)
    margin = _OCR_MARGIN_EMS * pieces[0].size if pieces[0].from_ocr else 0.0
    patch = Patch(frame.corners_of(box.grown(margin)), PAINTED_LAST, BLACK, solid=True)
    hidden = [piece.glyph for piece in pieces if piece.glyph]
    read_by_ocr, nearby = len(hidden) < len(pieces), page.glyphs_in(patch.box) if page else ()
    for glyph in (each for each in nearby if patch.holds(each) and each.run.frame == frame):
        is_footnote_mark = glyph.run.size < pieces[0].size and box.x0 < glyph.start and glyph.end < box.x1
        if (glyph.run.invisible or not has_text(glyph)) if read_by_ocr else is_footnote_mark:
            hidden.append(glyph)
    return Mark(patch, Kind.PENDING, in_paint_order(set(hidden)), leaks=bool(hidden))
