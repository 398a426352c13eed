"""Find a page's marks: gather the patches, say what each holds and bears, and weigh them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from redactlint.locate.excuses.stretches import Stretch, in_stretches
from redactlint.locate.marks.classify import Evidence, is_black_bar, weigh, weigh_among_marks
from redactlint.locate.marks.features import Witness
from redactlint.locate.marks.from_filler_glyphs import fillers_among, may_hold_fillers
from redactlint.locate.marks.from_hidden_text import attach_concealed
from redactlint.locate.marks.from_paths import drawn_patches
from redactlint.locate.marks.gap_tag import Stamp
from redactlint.locate.marks.model import OUTLINE_REACH, Kind, Mark, Patch
from redactlint.locate.marks.pixel_stats import colour_of, tone_of
from redactlint.locate.text.glyph_text import spell
from redactlint.locate.text.labels import is_label, is_placeholder
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.ocr_text import is_reading
from redactlint.pdf.colour import BLACK, Colour, device, distance, lightness
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.objects import numbers
from redactlint.pdf.reading import annots
from redactlint.pdf.reading.model import Glyph
from redactlint.why import Why

_THINNEST, _OFFSET = 4.5, 3.0
"""Points: a mark's least thickness, and how far its coat in the picture may be off."""
_SHOWS = 60
"""Grey levels within which a shape must show in its own colour, or else something lies over it."""
_PLAIN, _GRAIN = 0.99, 12
"""For a picture or a pattern to count as paint: the share that is of one tone, and the spread of its levels."""
_SAME_INK = (0.08, 0.2)
"""The distance between the colours of two drawn marks, and of two burned ones."""
_NEARLY_ALL, _MOST = 0.9, 0.6
_LARGER_BOX = 0.02
"""The share of the page by which a drawn box may exceed the burned one that it covers."""
_LONGEST_LABEL = 120


@dataclass
class Marks:
    sure: list[Mark]
    doubtful: list[Mark]


def find_marks(
    renderer: Renderer, unseen: Unseen, stretches: list[Stretch], burned: list[Patch], placeholders: tuple[str, ...]
) -> Marks:
    covered = {glyph for each in stretches if each.excuse is None for glyph in each.glyphs}
    watermark = {glyph for each in stretches if each.excuse is Why.WATERMARK for glyph in each.glyphs}
    finder = _Finder(renderer, unseen, covered, placeholders)
    pending = list(finder.pending())
    candidates = attach_concealed(renderer, unseen, finder.candidates(burned), watermark)
    taken = {glyph for mark in pending for glyph in mark.hidden}
    for mark in candidates:
        mark.hidden = sorted(set(mark.hidden) - taken, key=lambda glyph: (glyph.run.order, glyph.position))
        finder.describe(mark)
    stamped = [*finder.stamped(candidates), *finder.filled(candidates), *finder.lettered()]
    candidates = [m for m in candidates if not _is_redrawn_label(m, stamped)]
    candidates = [m for m in candidates if not m.stamp and (m.hidden or m.coded or len(m.label) < _LONGEST_LABEL)]
    if not candidates:
        return Marks([*pending, *stamped], [])
    witness = Witness(renderer, unseen, covered, candidates, placeholders)
    weighed = (mark for mark in candidates if mark.hidden or mark.coded or finder.is_bare(mark))
    evidence = {mark: Evidence(witness, mark) for mark in weighed}
    for mark, each in evidence.items():
        mark.why = weigh(each)
    sure = [mark for mark in evidence if mark.why]
    for mark in _among([*sure, *stamped], {mark: each for mark, each in evidence.items() if not mark.why}):
        mark.why = (Why.LIKE_OTHER_MARKS,)
        sure.append(mark)
    doubtful = [mark for mark, each in evidence.items() if not mark.why and is_black_bar(each)]
    return Marks([*pending, *stamped, *_outermost(sure)], doubtful)


def _is_redrawn_label(mark: Mark, stamped: list[Mark]) -> bool:
    """A box that was re-set on a scan bears its label as a small picture."""
    return bool(mark.patch.picture) and not mark.hidden and any(each.reach.contains(mark.box) for each in stamped)


def _among(known: list[Mark], others: dict[Mark, Evidence]) -> list[Mark]:
    """A patch that says too little by itself is a mark where sure ones of its kind and ink stand on the same page."""

    def kind(mark: Mark) -> tuple[bool, ...]:
        # Forms are full of pale and outlined boxes, so those must have the same trim too.
        trim = () if mark.burned or mark.patch.dark else (mark.outline is None, mark.coded)
        return (mark.burned, mark.patch.hollow, mark.patch.picture is None, *trim)

    inks = {(kind(mark), mark.patch.colour) for mark in known if mark.patch.colour}
    return [
        mark
        for mark, evidence in others.items()
        if (colour := mark.patch.colour)
        and any(its == kind(mark) and distance(ink, colour) < _SAME_INK[mark.burned] for its, ink in inks)
        and weigh_among_marks(evidence)
    ]


def _outermost(marks: list[Mark]) -> list[Mark]:
    """Leave out a box that only repeats another, or that is the shading of a cell with the real mark in it."""
    index = BoxIndex((mark.box, mark) for mark in marks)

    def needless(mark: Mark, other: Mark) -> bool:
        if mark.hidden or other is mark:
            return False
        shading = not mark.patch.dark and other.patch.dark and mark.box.grown(1).contains(other.box)
        return shading or (
            other.patch.dark >= mark.patch.dark
            and not mark.label
            and other.box.area > mark.box.area
            and mark.box.share_in(other.box) > _NEARLY_ALL
        )

    return [mark for mark in marks if not any(needless(mark, other) for other in index.near(mark.box))]


class _Finder:
    def __init__(self, renderer: Renderer, unseen: Unseen, covered: set[Glyph], placeholders: tuple[str, ...]) -> None:
        self.renderer, self.page, self.unseen, self.placeholders = renderer, renderer.page, unseen, placeholders
        self.covered = covered
        self.drawn = drawn_patches(self.page)
        self.index = BoxIndex((patch.box, patch) for patch in self.drawn)

    def pending(self) -> Iterator[Mark]:
        for annotation in self.page.annotations:
            for corners in annots.regions(annotation) if annotation.subtype == "/Redact" else ():
                colour = device(numbers(annotation.obj.get("/IC"))) or BLACK
                patch = Patch(corners, 2**31, colour, solid=True, annotation=annotation)
                hidden = [glyph for glyph in self.page.glyphs_in(patch.box) if patch.holds(glyph)]
                yield Mark(patch, Kind.PENDING, hidden, leaks=bool(hidden), why=(Why.REDACT_ANNOTATION,))

    def candidates(self, burned: list[Patch]) -> list[Mark]:
        """The drawn patches that show, and the burned ones that are not merely the look of those."""
        marks = [Mark(patch, outline=self._outline(patch)) for patch in self.drawn if self._shows(patch)]
        drawn = BoxIndex((mark.box, mark) for mark in marks if not mark.patch.hollow or mark.outline)
        for patch in burned:
            near = [
                other
                for other in drawn.near(patch.box)
                if (patch.hollow or not (other.patch.hollow or other.patch.white))
                and other.box.area < 3 * patch.box.area + _LARGER_BOX * self.page.box.area
            ]
            if sum(patch.box.share_in(other.box.grown(1.5)) for other in near) < 0.5:
                marks.append(Mark(patch, Kind.BURNED, outline=(BLACK, 1.0) if patch.hollow else None))
            for other in (other for other in near if not patch.hollow and _same(other.box, patch.box, _OFFSET)):
                other.coat = patch.box
        return marks

    def describe(self, mark: Mark) -> None:
        """Find a mark's label, and whether its hidden text says anything."""
        patch, text, hidden = mark.patch, self.unseen.text, set(mark.hidden)
        inside = [
            g for g in self.page.glyphs_in(patch.box) if g not in text.unseen and g not in hidden and patch.holds(g)
        ]
        searched = {glyph for glyph in inside if self.unseen.stands_for_print(glyph.run)}
        if mark.burned:
            label = [glyph for glyph in inside if glyph not in text.obscured]
        else:
            label = [
                g
                for g in inside
                if g not in searched and g not in patch.blocks and (g.run.order > patch.begun or not patch.solid)
            ]
            label = [glyph for glyph in label if glyph not in text.obscured]
        on_top = {glyph.run for glyph in label if not glyph.blank}
        mark.label = [glyph for glyph in label if glyph.run in on_top]
        mark.coded = is_label(spell(mark.label), self.placeholders)
        said = spell(mark.hidden)
        read = any(not self.unseen.stands_for_print(glyph.run) for glyph in mark.hidden) or is_reading(
            mark.hidden, self.page
        )
        says = read and not is_placeholder(said, self.placeholders)
        mark.leaks = says or not self.covered.isdisjoint(mark.hidden)

    def is_bare(self, mark: Mark) -> bool:
        """Whether it is worth weighing though it hides no text. An OCR engine reads letters into anything."""
        own = mark.patch.within(mark.patch.frame)
        thick = min(own.width, own.height) * self.page.unit >= _THINNEST
        return thick and (mark.burned or mark.patch.dark or not mark.label)

    def stamped(self, candidates: list[Mark]) -> Iterator[Mark]:
        """Give each stamp to the box that lies on its gap, or to a blank."""
        index = BoxIndex((mark.box, mark) for mark in candidates)
        for tag, stamp in ((tag, stamp) for tag in self.page.tags if (stamp := Stamp.read(tag))):
            blank = Patch(stamp.frame.corners_of(stamp.band), 0, None, solid=False, hollow=True)
            near = (mark for mark in index.near(blank.box) if mark.stamp is None and _fits(mark, stamp))
            if (mark := min(near, key=lambda mark: (bool(mark.patch.picture), mark.box.area), default=None)) is None:
                label: list[Glyph] = [g for g in self.page.glyphs_in(blank.box) if not g.blank and blank.holds(g)]
                mark = Mark(blank, Kind.BLANK, label=label)
            mark.stamp, mark.tag, mark.why = stamp, tag, (Why.GAP_TAG,)
            yield mark

    def filled(self, candidates: list[Mark]) -> Iterator[Mark]:
        """Rows of filler characters that are in plain view."""
        if not may_hold_fillers(self.renderer.display):
            return
        taken = {*self.unseen.text.unseen, *(g for mark in candidates for g in (*mark.label, *mark.patch.blocks))}
        shown = (run for run in self.page.runs if not (run.invisible or run.layer.annotation))
        for row in fillers_among(glyph for run in shown for glyph in run.glyphs if glyph not in taken):
            run, box = row[0].run, Box.joining(glyph.band() for glyph in row)
            patch = Patch(run.frame.corners_of(box), run.order, run.colour, solid=False, blocks=row)
            yield Mark(patch, Kind.BLANK, why=(Why.FILLER_CHARACTERS,))

    def lettered(self) -> Iterator[Mark]:
        """Words in a font of blocks. A row of one character, as a symbol font's squares are, says nothing."""
        for row in in_stretches(self.unseen.text.block_letters):
            if len({glyph.text for glyph in row}) > 1 and not is_placeholder(spell(row), self.placeholders):
                run, box = row[0].run, Box.joining(glyph.band() for glyph in row)
                patch = Patch(run.frame.corners_of(box), run.order, run.colour, solid=True)
                yield Mark(patch, hidden=row, leaks=True, lettered=True, why=(Why.BLOCK_FONT,))

    def _shows(self, patch: Patch) -> bool:
        """Whether a shape can be seen as itself: not as the page's ground, another's outline or a coat beneath."""
        if patch.box.area > _NEARLY_ALL * self.page.box.area or self._is_part(patch):
            return False
        if patch.hollow:
            return True
        tone, flat, grain = tone_of(self.renderer.look, patch)
        if patch.colour is None:
            own = patch.box.clipped(self.page.box)
            if plain := flat > _PLAIN and grain < _GRAIN and own.area > 0:
                patch.colour = colour_of(self.renderer.draw(own, min(1.0, 40 / max(own.width, own.height))).pixels)
            return plain or min(own.width, own.height) * self.page.unit < 40
        return abs(tone - 255 * lightness(patch.colour)) < _SHOWS or (patch.solid and flat < 0.5)

    def _is_part(self, patch: Patch) -> bool:
        return any(
            other is not patch
            and not other.hollow
            and _same(other.box, patch.box)
            and (patch.hollow or (other.solid and other.order > patch.order))
            for other in self.index.near(Box(*patch.box.centre, *patch.box.centre))
        )

    def _outline(self, patch: Patch) -> tuple[Colour, float] | None:
        for other in (patch, *self.index.near(Box(*patch.box.centre, *patch.box.centre))):
            if (other is patch or (other.hollow and _same(other.box, patch.box))) and other.shapes:
                path = other.shapes[0][0]
                if path.stroked and (path.filled or other.hollow):
                    return (path.stroke or BLACK, round(min(path.line_width, 1.5), 2))
        return None


def _fits(mark: Mark, stamp: Stamp) -> bool:
    """Whether a box is the one that was drawn on a stamp's gap, and not a shaded cell or a panel beneath it."""
    box = mark.patch.within(stamp.frame)
    return stamp.band.share_in(box) > _MOST and box.width < stamp.band.width + max(4.0, stamp.size / 2)


def _same(one: Box, other: Box, within: float = OUTLINE_REACH) -> bool:
    return max(abs(a - b) for a, b in zip(one, other, strict=True)) < within
