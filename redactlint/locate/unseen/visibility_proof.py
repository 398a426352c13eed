"""Prove cheaply that an object is visible: it is opaque, unclipped, uncovered and in contrast with its background.

This reads PDFium's list of objects and renders nothing. Whatever it cannot prove is tested by rendering.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import chain, pairwise

from redactlint.pdf.drawing.display_list import IMAGE, PATH, TEXT, DisplayList, PageObject, Rgb
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex

RECTANGLE_SEGMENTS = 6  # a path with more is not a lone rectangle or rule
_CONTRAST_LEVELS = 48  # in some channel, between paint and its background
_WHITE = (255, 255, 255)
_LEAST_LETTER_WIDTH_EMS = 0.2
_LEAST_LETTER_HEIGHT_EMS = 0.5
_COVERED_LETTER_SHARE = 0.6  # of so small a letter's box, which other paint may take
_CLIPPED_END_SHARE = 0.05  # of its height, which a clip may take off text's ends; four times that above or below
_SMALLEST_TEXT_POINTS = 1.5  # smaller text may be too small to see
_SMALLEST_LETTERING_POINTS = 8.0  # that an image or a drawing is taken to hold
_MOST_SEGMENTS = 2000
_MOST_NEIGHBOURS = 400
_MOST_FOOTPRINTS = 8192  # that are kept at once


@dataclass
class Unproven:
    texts: list[PageObject] = field(default_factory=list)
    on_unknown_background: list[PageObject] = field(default_factory=list)
    """The text objects that are visible if they contrast with a rendering of the page without text."""
    unpainted: list[PageObject] = field(default_factory=list)
    images: list[PageObject] = field(default_factory=list)
    paths: list[PageObject] = field(default_factory=list)


def unproven(display: DisplayList) -> Unproven:
    proof, found = _Proof(display), Unproven()
    found.unpainted = [text for text in display.texts if not text.alpha and not text.stroked]
    subjects = [text for text in display.texts if text.alpha or text.stroked]
    subjects += [image for image in display.images if image.kind == IMAGE]
    subjects += [path for path in display.paths if _may_be_drawing(path)]
    overlapping = display.index.overlapping((each.order for each in subjects), _MOST_NEIGHBOURS + 1)
    neighbours = {order: array("I", others) for order, others in overlapping}  # a tenth of the memory of lists
    for each in subjects:
        if each.kind == TEXT and display.may_have_odd_glyphs(each):
            found.texts.append(each)
            continue
        if proof.holds(each, near := neighbours.pop(each.order, ())):
            continue
        if each.kind == TEXT and proof.lacks_only_a_background(each, near):
            found.on_unknown_background.append(each)
        else:
            {TEXT: found.texts, IMAGE: found.images, PATH: found.paths}[each.kind].append(each)
    return found


def _may_be_drawing(path: PageObject) -> bool:
    """Whether a path is more than a lone upright rectangle or rule, which holds no information."""
    if path.segments() > RECTANGLE_SEGMENTS:
        return True
    thin = min(path.box.width, path.box.height) <= (2 * path.line_width() + 0.01 if path.stroked else 1.0)
    return not thin and not all(piece.plain for piece in path.subpaths())


def _contrasts(one: Rgb | None, other: Rgb | None) -> bool:
    if one is None or other is None:
        return False
    return max(abs(one[0] - other[0]), abs(one[1] - other[1]), abs(one[2] - other[2])) > _CONTRAST_LEVELS


class _Proof:
    def __init__(self, display: DisplayList) -> None:
        self.display = display
        self._footprint, self._is_solid = lru_cache(_MOST_FOOTPRINTS)(footprint), cache(is_solid_rectangle)

    def holds(self, subject: PageObject, neighbours: Sequence[int]) -> bool:
        box, unit = subject.box, self.display.unit
        if subject.kind == TEXT and (box.height < 0.02 or box.width < 0.02):
            # A flat box is either spaces, or letters that this machine has no font for. Only its length tells which.
            if max(box.width, box.height) < (em := subject.font_size()) or not em:
                return bool(em) and max(box.width, box.height) * unit < _SMALLEST_TEXT_POINTS < em * unit
            box = box.grown(em / 2)
            neighbours = [each.order for each in self.display.near(box) if each.kind != TEXT]
        if not subject.opaque or not self._unclipped(subject) or len(neighbours) > _MOST_NEIGHBOURS:
            return False
        others = self._painted(neighbours)
        if subject.kind == IMAGE:
            later = [each for each in others if each.order > subject.order]
            masked = self.display.traits.mask_of(subject.pixels())
            return not masked and self._spares(box, _SMALLEST_LETTERING_POINTS / unit, later)
        thickness = min(box.width, box.height)
        thin = subject.kind == TEXT and thickness * unit < _SMALLEST_TEXT_POINTS
        if thin and subject.font_size() * unit < _SMALLEST_TEXT_POINTS:
            return False
        earlier = (each for each in reversed(others) if each.order < subject.order and each.filled)
        background = next((each for each in earlier if self._lies_on(box, each)), None)
        if not _contrasts(subject.colour, background.colour if background else _WHITE):
            return False
        floor = background.order if background else -1
        obstacles = (
            each
            for each in reversed(others)
            if each.order > subject.order
            or (each.order > floor and not (each.opaque and _contrasts(subject.colour, each.colour)))
        )
        if (first := next(obstacles, None)) is None:
            return True
        em = min(subject.font_size(), 2 * max(box.width, box.height)) if subject.kind == TEXT else 0.0
        size = max(em, thickness) if em else min(thickness, _SMALLEST_LETTERING_POINTS / unit)
        return self._spares(box, size, chain([first], obstacles))

    def lacks_only_a_background(self, text: PageObject, neighbours: Sequence[int]) -> bool:
        box, others = text.box, self._painted(neighbours)
        plain = text.opaque and text.colour and box.area and self._unclipped(text)
        if not plain or len(neighbours) > _MOST_NEIGHBOURS:
            return False
        obstacles = [each for each in others if each.order > text.order or each.kind == TEXT]
        em = max(min(text.font_size(), 2 * max(box.width, box.height)), min(box.width, box.height)) if obstacles else 0
        return self._spares(box, em, obstacles)

    def _painted(self, orders: Sequence[int]) -> list[PageObject]:
        return [each for each in map(self.display.objects.__getitem__, orders) if each.alpha or each.stroked]

    def _unclipped(self, subject: PageObject) -> bool:
        (x0, y0, x1, y1), (window, exact) = subject.box, subject.clip
        if not exact or window.contains(subject.box):
            return exact
        across, up = max(window.x0 - x0, x1 - window.x1), max(window.y0 - y0, y1 - window.y1)
        if subject.kind != TEXT:
            return max(across, up) * self.display.unit < 1
        a, b, *_ = subject.matrix()
        along, over, height = (across, up, y1 - y0) if abs(a) > abs(b) else (up, across, x1 - x0)
        upright = min(abs(a), abs(b)) < 1e-3
        return upright and along < _CLIPPED_END_SHARE * height and over < 4 * _CLIPPED_END_SHARE * height

    def _lies_on(self, box: Box, other: PageObject) -> bool:
        return other.box.contains(box) and other.clip.box.contains(box) and self._is_solid(other)

    def _spares(self, box: Box, em: float, others: Iterable[PageObject]) -> bool:
        """Whether all of `others` together could not take most of the narrowest letter anywhere in `box`."""
        narrowest, core = _LEAST_LETTER_WIDTH_EMS * em, min(_LEAST_LETTER_HEIGHT_EMS * em, box.width, box.height)
        allowance, horizontal = _COVERED_LETTER_SHARE * min(narrowest * core, box.area / 2), box.width >= box.height
        for other in others:
            within = box.clipped(other.clip.box)
            for part in self._footprint(other).near(within) if other.kind == PATH else [other.box]:
                x0, y0, x1, y1 = part.clipped(within)
                if x1 > x0 and y1 > y0:
                    along, across = (x1 - x0, y1 - y0) if horizontal else (y1 - y0, x1 - x0)
                    taken = min(along, narrowest) * min(across, core)
                    if max(box.width, box.height) < em:  # one letter, which may stand either way up
                        taken = max(taken, min(across, narrowest) * min(along, core))
                    if (allowance := allowance - taken) <= 0:
                        return False
        return True


def is_solid_rectangle(each: PageObject) -> bool:
    """Whether a page object is opaque and of one colour all over its box."""
    if each.kind != PATH or not (each.filled and each.opaque and each.clip.exact):
        return False
    if each.segments() > RECTANGLE_SEGMENTS:
        return False
    pieces = each.subpaths()
    return len(pieces) == 1 and pieces[0].plain and each.line_width() < 2


def footprint(path: PageObject) -> BoxIndex[Box]:
    """Boxes that together hold all of a path's paint. A frame or a grid leaves most of its bounding box clear."""
    whole = path.segments() > _MOST_SEGMENTS or (path.filled and path.segments() <= RECTANGLE_SEGMENTS)
    return BoxIndex((box, box) for box in ([path.box] if whole else _parts(path)))


def _parts(path: PageObject) -> Iterator[Box]:
    half = path.line_width() / 2
    for piece in path.subpaths():
        if path.filled or piece.curved:
            yield piece.box.grown(half)
        else:
            points = [*piece.points, piece.points[0]] if len(piece.points) > 2 else piece.points
            yield from (Box.around(ends).grown(half) for ends in pairwise(points))
