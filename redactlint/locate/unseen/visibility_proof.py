"""The cheap proof that an object is seen: plain opaque paint, unclipped, in contrast with its ground, and left alone.

It reads PDFium's list of objects and draws nothing. Whatever it cannot prove is left for the pixels to decide.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, pairwise

from redactlint.pdf.drawing.display_list import IMAGE, PATH, TEXT, DisplayList, PageObject, Rgb
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex

_CONTRAST = 48
"""Levels, in some channel, by which paint must differ from its ground."""
_PAPER = (255, 255, 255)
_NARROWEST, _CORE, _SPARE = 0.2, 0.5, 0.6
"""A letter is at least this wide and this high, in ems. Other paint may take this share of such a letter's box."""
_OVERHANG = 0.05
"""The share of its height by which a clip may shave text's ends; and four times that above or below."""
_SMALLEST = 1.5
"""Points. Lower text may be too small to see."""
_DETAIL = 8.0
"""Points: the size of the smallest lettering that a picture or a drawing is taken to hold."""
_MOST_SEGMENTS, _MOST_NEIGHBOURS = 2000, 400


@dataclass
class Unproven:
    texts: list[PageObject] = field(default_factory=list)
    on_unknown_ground: list[PageObject] = field(default_factory=list)
    """The texts that are seen if the page without its text contrasts with them."""
    unpainted: list[PageObject] = field(default_factory=list)
    images: list[PageObject] = field(default_factory=list)
    paths: list[PageObject] = field(default_factory=list)


def unproven(display: DisplayList) -> Unproven:
    proof, found = _Proof(display), Unproven()
    found.unpainted = [text for text in display.texts if not text.alpha and not text.stroked]
    subjects = [text for text in display.texts if text.alpha or text.stroked]
    subjects += [image for image in display.images if image.kind == IMAGE]
    subjects += [path for path in display.paths if _may_be_drawing(path)]
    neighbours = dict(display.index.overlapping((each.order for each in subjects), _MOST_NEIGHBOURS + 1))
    for each in subjects:
        if each.kind == TEXT and display.may_have_odd_glyphs(each):
            found.texts.append(each)
            continue
        if proof.holds(each, near := neighbours.get(each.order, [])):
            continue
        if each.kind == TEXT and proof.lacks_only_a_ground(each, near):
            found.on_unknown_ground.append(each)
        else:
            {TEXT: found.texts, IMAGE: found.images, PATH: found.paths}[each.kind].append(each)
    return found


def _may_be_drawing(path: PageObject) -> bool:
    """A lone upright rectangle or rule says nothing."""
    segments = path.segments()
    if segments > 6:
        return True
    thin = min(path.box.width, path.box.height) <= (2 * path.line_width() + 0.01 if path.stroked else 1.0)
    return not thin and not all(piece.plain for piece in path.pieces())


def _contrasts(one: Rgb | None, other: Rgb | None) -> bool:
    if one is None or other is None:
        return False
    return max(abs(one[0] - other[0]), abs(one[1] - other[1]), abs(one[2] - other[2])) > _CONTRAST


class _Proof:
    def __init__(self, display: DisplayList) -> None:
        self.display = display
        self._footprint, self._is_ground = cache(footprint), cache(is_ground)

    def holds(self, subject: PageObject, neighbours: list[int]) -> bool:
        box, unit = subject.box, self.display.unit
        if subject.kind == TEXT and (box.height < 0.02 or box.width < 0.02):
            # Spaces; or letters that this machine has no font for, which only their length gives away.
            if max(box.width, box.height) < (em := subject.font_size()) or not em:
                return bool(em) and max(box.width, box.height) * unit < _SMALLEST < em * unit
            box = box.grown(em / 2)
            neighbours = [each.order for each in self.display.near(box) if each.kind != TEXT]
        if not subject.opaque or not self._unclipped(subject) or len(neighbours) > _MOST_NEIGHBOURS:
            return False
        others = self._painted(neighbours)
        if subject.kind == IMAGE:
            later = [each for each in others if each.order > subject.order]
            return not self.display.traits.mask_of(subject.pixels()) and self._spares(box, _DETAIL / unit, later)
        thickness = min(box.width, box.height)
        if subject.kind == TEXT and thickness * unit < _SMALLEST and subject.font_size() * unit < _SMALLEST:
            return False
        earlier = (each for each in reversed(others) if each.order < subject.order and each.filled)
        ground = next((each for each in earlier if self._lies_on(box, each)), None)
        if not _contrasts(subject.colour, ground.colour if ground else _PAPER):
            return False
        floor = ground.order if ground else -1
        threats = (
            each
            for each in reversed(others)
            if each.order > subject.order
            or (each.order > floor and not (each.opaque and _contrasts(subject.colour, each.colour)))
        )
        if (first := next(threats, None)) is None:
            return True
        em = min(subject.font_size(), 2 * max(box.width, box.height)) if subject.kind == TEXT else 0.0
        return self._spares(box, max(em, thickness) if em else min(thickness, _DETAIL / unit), chain([first], threats))

    def lacks_only_a_ground(self, text: PageObject, neighbours: list[int]) -> bool:
        box, others = text.box, self._painted(neighbours)
        if (
            not (text.opaque and text.colour and box.area and self._unclipped(text))
            or len(neighbours) > _MOST_NEIGHBOURS
        ):
            return False
        threats = [each for each in others if each.order > text.order or each.kind == TEXT]
        em = max(min(text.font_size(), 2 * max(box.width, box.height)), min(box.width, box.height)) if threats else 0
        return self._spares(box, em, threats)

    def _painted(self, orders: list[int]) -> list[PageObject]:
        return [each for each in map(self.display.objects.__getitem__, orders) if each.alpha or each.stroked]

    def _unclipped(self, subject: PageObject) -> bool:
        (x0, y0, x1, y1), (window, exact) = subject.box, subject.window
        if not exact or window.contains(subject.box):
            return exact
        across, up = max(window.x0 - x0, x1 - window.x1), max(window.y0 - y0, y1 - window.y1)
        if subject.kind != TEXT:
            return max(across, up) * self.display.unit < 1
        a, b, *_ = subject.matrix()
        along, over, height = (across, up, y1 - y0) if abs(a) > abs(b) else (up, across, x1 - x0)
        return min(abs(a), abs(b)) < 1e-3 and along < _OVERHANG * height and over < 4 * _OVERHANG * height

    def _lies_on(self, box: Box, other: PageObject) -> bool:
        return other.box.contains(box) and other.window.box.contains(box) and self._is_ground(other)

    def _spares(self, box: Box, em: float, others: Iterable[PageObject]) -> bool:
        """Whether all of `others` together could not take most of the narrowest letter anywhere in `box`."""
        narrowest, core = _NARROWEST * em, min(_CORE * em, box.width, box.height)
        allowance, level = _SPARE * min(narrowest * core, box.area / 2), box.width >= box.height
        for other in others:
            within = box.clipped(other.window.box)
            for part in self._footprint(other).near(within) if other.kind == PATH else [other.box]:
                x0, y0, x1, y1 = part.clipped(within)
                if x1 > x0 and y1 > y0:
                    along, across = (x1 - x0, y1 - y0) if level else (y1 - y0, x1 - x0)
                    taken = min(along, narrowest) * min(across, core)
                    if max(box.width, box.height) < em:  # one letter, which may stand either way up
                        taken = max(taken, min(across, narrowest) * min(along, core))
                    if (allowance := allowance - taken) <= 0:
                        return False
        return True


def is_ground(each: PageObject) -> bool:
    """Whether it is opaque and of one colour all over its box."""
    if each.kind != PATH or not (each.filled and each.opaque and each.window.exact) or each.segments() > 6:
        return False
    pieces = each.pieces()
    return len(pieces) == 1 and pieces[0].plain and each.line_width() < 2


def footprint(path: PageObject) -> BoxIndex[Box]:
    """Boxes that hold all its paint: a frame or a grid leaves most of its own box clear."""
    whole = path.segments() > _MOST_SEGMENTS or (path.filled and path.segments() <= 6)
    return BoxIndex((box, box) for box in ([path.box] if whole else _parts(path)))


def _parts(path: PageObject) -> Iterator[Box]:
    half = path.line_width() / 2
    for piece in path.pieces():
        if path.filled or piece.curved:
            yield piece.box.grown(half)
        else:
            yield from (
                Box.around(ends).grown(half)
                for ends in pairwise([*piece.points, piece.points[0]][: len(piece.points) + (len(piece.points) > 2)])
            )
