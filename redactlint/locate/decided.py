"""What a person's decisions mean on one page: the marks to add, and what to leave alone."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from redactlint.decisions import Action, Decision
from redactlint.errors import ReadError
from redactlint.findings import BBOX_GRID, on_grid
from redactlint.locate.covered.graphics import graphics_under
from redactlint.locate.lines.line import Line
from redactlint.locate.marks.model import PAINTED_LAST, Candidate, Kind, Mark, Patch
from redactlint.locate.search.occurrences import Occurrence, mark_over, parts_of
from redactlint.locate.search.pieces import box_of
from redactlint.locate.search.words import PageWords
from redactlint.locate.text.glyph_text import in_paint_order
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.images import OBSCURED_LEVELS, PRINT_CONTRAST_LEVELS
from redactlint.pdf.colour import BLACK
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph
from redactlint.why import Why

T = TypeVar("T")

_RIM_POINTS = 2.0  # inside a mark's edge, where its border or the paper may show
_SMALLEST_CANDIDATE_SHARE = 0.25  # of the largest one in a decision's box; smaller shapes there are not marks


class PageDecisions:
    """Call `marked`, `redactions` and `left` in that order, since each works on what the one before has settled."""

    def __init__(self, renderer: Renderer, unseen: Unseen, decisions: Sequence[Decision]) -> None:
        self._renderer, self._unseen, self._page = renderer, unseen, renderer.page
        self._placed = [(each, Box(*each.bbox)) for each in decisions if each.bbox]
        if any(not area.meets(self._page.box) for _, area in self._placed):
            raise ReadError("a decision's box lies outside the page")
        self.words = PageWords(self._page)
        self.occurrences: set[Occurrence] = set()  # the matches that a decision redacts or leaves
        self.left_occurrences: set[Occurrence] = set()
        self.left_areas: list[Box] = []  # in which nothing may move

    def marked(
        self, sure: list[Mark], doubtful: list[Mark], candidates: Collection[Candidate]
    ) -> tuple[list[Mark], list[Mark]]:
        """The sure marks and the doubtful ones, once the places that a person called redactions are sure."""
        for decision, area in self._areas(Action.MARK):
            if not (chosen := _chosen(area, [*sure, *doubtful], lambda mark: mark.box)):
                chosen = [each.as_mark(()) for each in _largest_in(area, candidates)] or [self._blank(area)]
            confirmed = (self._confirmed(mark, decision.label) for mark in chosen)
            sure = [*(mark for mark in sure if mark not in chosen), *confirmed]
            doubtful = [mark for mark in doubtful if mark not in chosen]
        return sure, doubtful

    def redactions(self, marks: Sequence[Mark], occurrences: Sequence[Occurrence]) -> list[Mark]:
        """A pending mark for each line of words that is to be redacted, or for the whole of an area that holds more."""
        found: list[Mark] = []
        taken = {glyph for mark in marks for glyph in (*mark.hidden, *mark.label)}
        for decision, area in self._areas(Action.REDACT):
            parts = ((each, part) for each in occurrences for part in parts_of(each.pieces))
            near = ((each, part) for each, part in parts if box_of(part).meets(area))
            if match := next(((each, part) for each, part in near if self.words.box_for(part) == area), None):
                self.occurrences.add(match[0])
                own, label = [mark_over(match[1], self._page)], decision.label or match[0].label
            else:
                own, label = list(self._over_area(area, taken)), decision.label
            own = [mark for mark in own if not (mark.hidden and taken.issuperset(mark.hidden) and match)]
            taken.update(glyph for mark in own for glyph in mark.hidden)
            found += (replace(mark, why=(Why.REDACTED_BY_REVIEWER, *mark.why), new_label=label) for mark in own)
        return found

    def left(self, marks: list[Mark], occurrences: Sequence[Occurrence]) -> list[Mark]:
        """The marks, with those that are to be left alone saying so. A match that is left may still move along."""
        left: set[Mark] = set()
        areas = [area for each, area in self._areas(Action.LEAVE) if not each.follows_words]
        if moved := [area for each, area in self._areas(Action.LEAVE) if each.follows_words]:
            self.left_occurrences.update(each for each in occurrences if _is_mostly_in(each, moved))
        open_marks = [mark for mark in marks if not mark.requested and not self._hides_while_pending(mark)]
        for area in areas:
            parts = ((each, part) for each in occurrences if each.box.meets(area) for part in parts_of(each.pieces))
            if matches := {each for each, part in parts if self.words.box_for(part) == area}:
                self.left_occurrences |= matches
                continue
            chosen = _chosen(area, open_marks, lambda mark: mark.box)
            left.update(chosen)
            if chosen and on_grid(chosen[0].box) == area:
                self.left_areas += (mark.box for mark in chosen)
            else:
                self.left_areas.append(area)
                self.left_occurrences.update(each for each in occurrences if area.grown(1).contains(_core(each.box)))
        self.left_occurrences -= self.occurrences
        self.occurrences |= self.left_occurrences
        return [replace(mark, why=(*mark.why, Why.LEFT_BY_REVIEWER)) if mark in left else mark for mark in marks]

    def leaves(self, line: Line) -> bool:
        """Whether typesetting the line again would move something that is to be left alone."""
        boxes = [*(gap.box for gap in line.gaps), *(glyph.box for glyph in line.glyphs if not glyph.blank)]
        return any(area.holds(box.centre) for area in self.left_areas for box in boxes)

    def _areas(self, action: Action) -> Iterator[tuple[Decision, Box]]:
        return ((each, area) for each, area in self._placed if each.action is action)

    def _over_area(self, area: Box, taken: set[Glyph]) -> Iterator[Mark]:
        rows = [[piece for piece in row if piece.glyph not in taken] for row in self.words.within(area)]
        parts = [part for row in rows for part in parts_of(row)]
        live = [part for part in parts if not part[0].from_ocr]
        hidden = in_paint_order(piece.glyph for part in parts for piece in part if piece.glyph)
        whole = Patch(Box.joining([area, *map(box_of, live)]).corners, PAINTED_LAST, BLACK, solid=True)
        mark = Mark(whole, Kind.PENDING, hidden, leaks=bool(hidden))
        all_live = live and len(live) == len(parts)
        if all_live and not graphics_under(self._renderer, self._unseen, mark, in_live_text=True):
            yield from (replace(mark_over(part, self._page), why=(Why.STANDS_FOR_WORDS,)) for part in live)
        else:
            yield mark

    def _confirmed(self, mark: Mark, label: str) -> Mark:
        new_label = "" if not label or mark.label or mark.pending or self._bears_ink(mark) else label
        return replace(mark, why=(*mark.why, Why.MARKED_BY_REVIEWER), counted_only=False, new_label=new_label)

    def _bears_ink(self, mark: Mark) -> bool:
        """On a scan, a code may be printed on a mark though no text stands for it."""
        inner = mark.box.grown(-_RIM_POINTS)
        pixels = self._renderer.draw(inner, 1.0, grey=True).pixels if inner.area else None
        return pixels is not None and int(pixels.max()) - int(pixels.min()) > PRINT_CONTRAST_LEVELS

    def _blank(self, area: Box) -> Mark:
        """A mark where nothing is drawn: a hole in a line, or words that stand in for the secret."""
        inner = area.grown(-BBOX_GRID / 2)
        rows = self.words.within(inner) if inner.area else ()
        label = [piece.glyph for row in rows for piece in row if piece.glyph]
        patch = Patch(area.corners, 0, None, solid=False, hollow=True)
        on_image = bool(self._page.image_index.near(area))
        return Mark(patch, Kind.BLANK, label=label, immovable=bool(label) or on_image)

    def _hides_while_pending(self, mark: Mark) -> bool:
        """Whether a `/Redact` annotation is painted over its content, which must then be removed all the same."""
        text, images = self._unseen.text, self._unseen.images
        return mark.pending and (
            any(glyph in text.unseen or glyph in text.obscured for glyph in mark.hidden)
            or any(each.detail(OBSCURED_LEVELS, within=mark.box) for each in images)
            or any(mark.box.contains(piece.box) for pieces in self._unseen.paths.values() for piece in pieces)
        )


def _chosen(area: Box, among: Iterable[T], box: Callable[[T], Box]) -> list[T]:
    """A box that was copied from a report stands for just what it was reported for, though it may hold more."""
    near = [each for each in among if area.holds(box(each).centre)]
    return [each for each in near if on_grid(box(each)) == area] or near


def _largest_in(area: Box, candidates: Iterable[Candidate]) -> list[Candidate]:
    inside = [each for each in candidates if area.grown(BBOX_GRID).contains(each.box) and area.holds(each.box.centre)]
    least = _SMALLEST_CANDIDATE_SHARE * max((each.box.area for each in inside), default=0)
    return [each for each in inside if each.box.area >= least]


def _core(box: Box) -> Box:
    """A box without the margin by which an area on the grid may fall short of it."""
    return box.grown(-min(BBOX_GRID / 2, box.width / 2, box.height / 2))


def _is_mostly_in(occurrence: Occurrence, areas: Sequence[Box]) -> bool:
    centres = [box_of([piece]).centre for piece in occurrence.pieces if piece.text.strip()]
    return 2 * sum(any(area.holds(centre) for area in areas) for centre in centres) > len(centres)
