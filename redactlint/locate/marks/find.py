"""Judge a page's candidates: by the named rules, or else by the model together with the rest of the document."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

from redactlint.errors import ReadError
from redactlint.locate.excuses.covers import Covers
from redactlint.locate.excuses.for_text import judge_text
from redactlint.locate.excuses.slide_builds import Neighbours
from redactlint.locate.marks.candidates import Gathered, gather
from redactlint.locate.marks.classify import could_be_mark, evidence_for, like_marks_needed, must_stay
from redactlint.locate.marks.features import Features, Tone
from redactlint.locate.marks.from_images import find_burned
from redactlint.locate.marks.measures import measured
from redactlint.locate.marks.model import Candidate, Kind, Mark, Patch
from redactlint.locate.marks.prefilter import may_hold_marks
from redactlint.locate.marks.trees import Score, shipped_trees
from redactlint.locate.unseen.find import find_unseen
from redactlint.pdf.colour import WHITE, Colour, distance
from redactlint.pdf.drawing.renderer import Renderer, opened
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.document import Document
from redactlint.why import Why

# Scores, as `trees.py` defines them.
DOUBTFUL_SCORE = -500
COUNTED_SCORE = 1500
MOVABLE_SCORE = 2000
_MARGIN_CODE_SCORE = _HOLE_SCORE = 2500
_LIKE_MARK_SCORE = 500  # added for each sure mark of the same style
_MOST_LIKE_MARKS = 6
_NEARBY_PAGES = 5  # on either side
_SAME_COLOUR_DISTANCE = 0.15
_INSIDE_SHARE = 0.9  # a box with this much of itself in a larger one only repeats that one


class _Style(NamedTuple):
    colour: Colour
    outlined: bool
    """Whether a pale box has a border."""

    @classmethod
    def of(cls, each: Mark | Candidate) -> _Style:
        return cls(each.patch.colour or WHITE, each.outline is not None and not each.patch.dark)

    def count_in(self, styles: Iterable[_Style], most: int) -> int:
        alike = (style for style in styles if style.outlined == self.outlined)
        same = (style for style in alike if distance(style.colour, self.colour) < _SAME_COLOUR_DISTANCE)
        return len(list(islice(same, most)))


_styles_by_page: WeakKeyDictionary[Document, dict[int, list[_Style]]] = WeakKeyDictionary()


def find_marks(
    document: Document,
    index: int,
    gathered: Gathered,
    placeholders: tuple[str, ...],
    spared: set[int] | None = None,
) -> tuple[list[Mark], list[Mark]]:
    """The sure marks and the doubtful ones of a page, counting from 0.

    Given `spared`, other pages are taken to have no mark. If one there could have counted, `index` is added to it.
    """

    def nearby() -> Iterable[_Style]:
        if spared is None:
            return _styles_nearby(document, index, placeholders)
        spared.add(index)
        return ()

    sure, scores = _by_themselves(gathered)
    styles, doubtful = _telling(_styles(gathered, sure, scores), scores), []
    for candidate, score in scores.items():
        features = gathered.features[candidate]
        evidence = _evidence(candidate, features, score, styles, nearby)
        total = score.total + sum(evidence.values())
        if total >= COUNTED_SCORE:
            why = (Why.EXEMPTION_LABEL if candidate.has_exemption_label else Why.STANDS_FOR_WORDS, *evidence)
            stays = (total < MOVABLE_SCORE or must_stay(features)) and not (features.skipped or features.hole_beneath)
            sure.append(candidate.as_mark((*why, *score.reasons), counted_only=stays))
        elif total >= DOUBTFUL_SCORE:
            why = (Why.BLACK_BAR, *evidence) if features.tone is Tone.BLACK else tuple(evidence)
            doubtful.append(candidate.as_mark((*why, *score.reasons)))
    labels = {glyph for mark in sure for glyph in mark.label}
    certain = [mark for mark in gathered.certain if Why.PLACEHOLDER not in mark.why or labels.isdisjoint(mark.label)]
    return [*certain, *_without_repeats(sure, sure)], _without_repeats(doubtful, [*certain, *sure])


def gather_page(document: Document, index: int, renderer: Renderer, placeholders: tuple[str, ...]) -> Gathered:
    """The candidates of a page that is not being surveyed."""
    return _gathered(document, index, renderer, find_burned(renderer), placeholders)


def _gathered(
    document: Document,
    index: int,
    renderer: Renderer,
    in_images: tuple[list[Patch], list[Box]],
    placeholders: tuple[str, ...],
) -> Gathered:
    burned, boxes = in_images
    unseen = find_unseen(renderer, [*boxes, *(patch.box for patch in burned)], all_graphics=False)
    stretches = judge_text(renderer, unseen, Covers(renderer, unseen.text, placeholders), Neighbours(document, index))
    return gather(renderer, unseen, stretches, burned, placeholders)


def _by_themselves(gathered: Gathered) -> tuple[list[Mark], dict[Candidate, Score]]:
    """The marks that a named rule finds, and the model's scores for the other candidates."""
    sure, scores = [], {}
    for candidate, features in gathered.features.items():
        if why := evidence_for(features):
            sure.append(candidate.as_mark(why))
        elif could_be_mark(features):
            score = shipped_trees().score(measured(features))
            if score.total > DOUBTFUL_SCORE and (needed := like_marks_needed(features)):
                score = score._replace(total=min(score.total, COUNTED_SCORE - needed * _LIKE_MARK_SCORE))
            scores[candidate] = score
    return sure, scores


def _styles(gathered: Gathered, sure: list[Mark], scores: dict[Candidate, Score]) -> list[_Style]:
    """The style of each mark that needs no help from others. A box that `fix` drew may have needed it."""
    named = [_Style.of(m) for m in (*gathered.certain, *sure) if m.kind is not Kind.BLANK and not m.gap_tag]
    return named + [_Style.of(candidate) for candidate, score in scores.items() if score.total >= MOVABLE_SCORE]


def _telling(styles: list[_Style], scores: dict[Candidate, Score]) -> list[_Style]:
    """Leave out a style that more boxes on the page have without being marks, as in a picture or a shaded table."""
    lifted = {each: _LIKE_MARK_SCORE * _Style.of(each).count_in(styles, _MOST_LIKE_MARKS) for each in scores}
    totals = ((each, score.total + lifted[each]) for each, score in scores.items())
    others = [_Style.of(each) for each, total in totals if DOUBTFUL_SCORE <= total < COUNTED_SCORE]
    return [each for each in styles if each.count_in(others, len(others)) <= each.count_in(styles, len(styles))]


def _evidence(
    candidate: Candidate, features: Features, score: Score, styles: list[_Style], nearby: Callable[[], Iterable[_Style]]
) -> dict[Why, int]:
    """What the rest of the document adds. Other pages are read only if they could get the candidate counted."""
    if score.total >= MOVABLE_SCORE:
        return {}
    style = _Style.of(candidate)
    on_page = style.count_in(styles, _MOST_LIKE_MARKS)
    found = {
        Why.CODE_IN_MARGIN: _MARGIN_CODE_SCORE if features.code_in_margin else 0,
        Why.HOLE_BENEATH: _HOLE_SCORE if features.hole_beneath else 0,
        Why.LIKE_OTHER_MARKS: _LIKE_MARK_SCORE * on_page,
    }
    needed = math.ceil((COUNTED_SCORE - score.total - sum(found.values())) / _LIKE_MARK_SCORE)
    if 0 < needed <= _MOST_LIKE_MARKS - on_page:
        found[Why.LIKE_OTHER_PAGES] = _LIKE_MARK_SCORE * style.count_in(nearby(), needed)
    return {why: amount for why, amount in found.items() if amount}


def _styles_nearby(document: Document, index: int, placeholders: tuple[str, ...]) -> Iterator[_Style]:
    """A page that cannot be read has none. Its error is reported when that page is surveyed."""
    known, unedited = _styles_by_page.setdefault(document, {}), document.unedited
    others = (index + sign * step for step in range(1, _NEARBY_PAGES + 1) for sign in (-1, 1))
    for other in (other for other in others if 0 <= other < len(document.pages)):
        if other not in known:
            known[other] = []
            with suppress(ReadError), opened(unedited, other) as renderer:
                known[other] = _styles_of_page(unedited, other, renderer, placeholders)
        yield from known[other]


def _styles_of_page(document: Document, index: int, renderer: Renderer, placeholders: tuple[str, ...]) -> list[_Style]:
    """Only a mark that its look alone finds is evidence here, so a page with none is not tested for what is unseen."""
    burned, pending = find_burned(renderer), any(each.subtype == "/Redact" for each in renderer.annotations)
    if not (burned[0] or pending or may_hold_marks(renderer.display, placeholders)):
        return []
    gathered = _gathered(document, index, renderer, burned, placeholders)
    return _styles(gathered, *_by_themselves(gathered))


def _without_repeats(marks: list[Mark], sure: list[Mark]) -> list[Mark]:
    """Leave out what only repeats a larger sure mark, or is the shading of a cell with the real mark in it."""
    index = BoxIndex((mark.box, mark) for mark in sure)

    def is_needless(mark: Mark, other: Mark) -> bool:
        if mark.hidden or other is mark:
            return False
        shading = not mark.patch.dark and other.patch.dark and mark.box.grown(1).contains(other.box)
        inside = other.box.area > mark.box.area and mark.box.share_in(other.box) > _INSIDE_SHARE
        return shading or (inside and not mark.label and (other.patch.dark or not mark.patch.dark))

    return [mark for mark in marks if not any(is_needless(mark, other) for other in index.near(mark.box))]
