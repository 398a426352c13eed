"""Gather a page's candidates, with what each hides and what is printed on it, and the marks that need no judging."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from redactlint.locate.excuses.stretches import Stretch, in_stretches
from redactlint.locate.marks.features import Features, PageFeatures
from redactlint.locate.marks.from_filler_glyphs import fillers_among, may_hold_fillers
from redactlint.locate.marks.from_hidden_text import attach_hidden_text
from redactlint.locate.marks.from_paths import drawn_patches
from redactlint.locate.marks.from_placeholders import placeholders_among
from redactlint.locate.marks.gap_tag import GapTag
from redactlint.locate.marks.model import OUTLINE_REACH_POINTS, PAINTED_LAST, Candidate, Kind, Mark, Patch
from redactlint.locate.marks.pixel_stats import colour_of, tone_of
from redactlint.locate.text.glyph_text import in_paint_order, spell
from redactlint.locate.text.labels import has_typed_placeholder, is_label, is_placeholder
from redactlint.locate.thresholds import (
    BACKGROUND_PAGE_SHARE,
    LONGEST_LABEL_GLYPHS,
    LONGEST_PSEUDONYM_LETTERS,
    THINNEST_MARK_POINTS,
)
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.ocr_text import is_real_words
from redactlint.pdf.colour import BLACK, Colour, device, lightness
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.objects import numbers
from redactlint.pdf.reading import annots
from redactlint.pdf.reading.model import Glyph
from redactlint.why import Why

_RASTER_COPY_OFFSET_POINTS = 3.0  # by which a box's copy in the image beneath it may be off
_OWN_COLOUR_LEVELS = 60  # a shape that renders further than this from its own colour has something over it
_FLAT_IMAGE_SHARE = 0.99  # an image or a pattern this uniform counts as a fill
_FLAT_IMAGE_NOISE_LEVELS = 12
_ON_GAP_SHARE = 0.6  # of a tagged gap, which the box that was drawn on it must cover
_LARGEST_LABEL_RATIO = 1.6  # of its type size to the thickness of its box; larger text is a watermark or a stamp
_LABEL_COLUMN_GAP_EMS = 2.0  # a wider space is never within one exemption code
_LARGER_BOX_PAGE_SHARE = 0.02  # by which a drawn box may exceed the burned one that it covers


class Gathered(NamedTuple):
    certain: list[Mark]
    """The marks that the file itself declares, or that are made of text."""
    features: dict[Candidate, Features]
    """The candidates that are still to be judged."""


def gather(
    renderer: Renderer, unseen: Unseen, stretches: list[Stretch], burned: list[Patch], placeholders: tuple[str, ...]
) -> Gathered:
    """`burned` are the patches in the page's images that may be marks."""
    covered = {glyph for each in stretches if each.excuse is None for glyph in each.glyphs}
    watermark = {glyph for each in stretches if each.excuse is Why.WATERMARK for glyph in each.glyphs}
    finder = _MarkFinder(renderer, unseen, covered, placeholders)
    pending = list(finder.redact_annotations())
    candidates = attach_hidden_text(renderer, unseen, finder.candidates(burned), watermark)
    taken = {glyph for mark in pending for glyph in mark.hidden}
    for each in candidates:
        each.hidden = in_paint_order(set(each.hidden) - taken)
        finder.describe(each)

    tagged = finder.tagged_gaps(candidates)
    certain = [*tagged.values(), *finder.filler_rows(candidates), *finder.block_font_words()]
    candidates = [each for each in candidates if each not in tagged and not _is_redrawn_label(each, certain)]
    candidates = [c for c in candidates if c.hidden or c.has_exemption_label or len(c.label) < LONGEST_LABEL_GLYPHS]
    page_features = PageFeatures(renderer, unseen, covered, candidates, placeholders)
    features = {each: Features(page_features, each) for each in candidates if finder.is_worth_classifying(each)}
    return Gathered([*pending, *certain, *finder.typed_placeholders([*pending, *certain])], features)


def _is_redrawn_label(candidate: Candidate, marks: list[Mark]) -> bool:
    """`fix` draws the label of a box on a scan as a small image."""
    return bool(candidate.patch.image) and not candidate.hidden and any(m.reach.contains(candidate.box) for m in marks)


class _MarkFinder:
    def __init__(self, renderer: Renderer, unseen: Unseen, covered: set[Glyph], placeholders: tuple[str, ...]) -> None:
        self.renderer, self.page, self.unseen, self.placeholders = renderer, renderer.page, unseen, placeholders
        self.covered = covered
        self.drawn = drawn_patches(self.page)
        self.index = BoxIndex((patch.box, patch) for patch in self.drawn)

    def redact_annotations(self) -> Iterator[Mark]:
        for annotation in self.page.annotations:
            if annotation.subtype != "/Redact":
                continue
            for corners in annots.regions(annotation):
                colour = device(numbers(annotation.obj.get("/IC"))) or BLACK
                patch = Patch(corners, PAINTED_LAST, colour, solid=True, annotation=annotation)
                hidden = [glyph for glyph in self.page.glyphs_in(patch.box) if patch.holds(glyph)]
                yield Mark(patch, Kind.PENDING, hidden, leaks=bool(hidden), why=(Why.REDACT_ANNOTATION,))

    def candidates(self, burned: list[Patch]) -> list[Candidate]:
        """The drawn patches that are visible, and the burned ones that no drawn patch lies over."""
        found = [Candidate(patch, outline=self._outline(patch)) for patch in self.drawn if self._is_visible(patch)]
        drawn = BoxIndex((each.box, each) for each in found if not each.patch.hollow or each.outline)
        for patch in burned:
            largest = 3 * patch.box.area + _LARGER_BOX_PAGE_SHARE * self.page.box.area
            near = [each for each in drawn.near(patch.box) if each.box.area < largest]
            near = [each for each in near if patch.hollow or not (each.patch.hollow or each.patch.white)]
            if sum(patch.box.share_in(each.box.grown(1.5)) for each in near) < 0.5:
                found.append(Candidate(patch, Kind.BURNED, outline=(BLACK, 1.0) if patch.hollow else None))
            for each in near:
                if not patch.hollow and _coincide(each.box, patch.box, _RASTER_COPY_OFFSET_POINTS):
                    each.raster_copy = patch.box
        return found

    def describe(self, candidate: Candidate) -> None:
        """Find a candidate's label, and whether its hidden text is more than a placeholder."""
        patch, unseen, hidden = candidate.patch, self.unseen, set(candidate.hidden)
        inside = (glyph for glyph in self.page.glyphs_in(patch.box) if patch.holds(glyph) and glyph not in hidden)
        label = [glyph for glyph in inside if glyph not in unseen.text.unseen and glyph not in unseen.text.obscured]
        if not candidate.burned:
            label = [glyph for glyph in label if not unseen.stands_for_print(glyph.run) and glyph not in patch.blocks]
            label = [glyph for glyph in label if glyph.run.order > patch.begun or not patch.solid]
        largest = _LARGEST_LABEL_RATIO * min(patch.box.width, patch.box.height)
        with_letters = {glyph.run for glyph in label if not glyph.blank and glyph.run.size < largest}
        candidate.label = [glyph for glyph in label if glyph.run in with_letters]
        is_code = is_label(_spell_label(candidate.label), self.placeholders)
        candidate.has_exemption_label = is_code and not all(self._is_on_box_within(patch, g) for g in candidate.label)
        is_text = any(not unseen.stands_for_print(g.run) for g in hidden) or is_real_words(candidate.hidden, self.page)
        has_words = is_text and not is_placeholder(spell(candidate.hidden), self.placeholders)
        candidate.leaks = has_words or not self.covered.isdisjoint(hidden)

    def is_worth_classifying(self, candidate: Candidate) -> bool:
        """A long text on a pale shape rules it out, unless the shape is in a scan: OCR reads letters into anything."""
        own = candidate.patch.within(candidate.patch.frame)
        thick = min(own.width, own.height) * self.page.unit >= THINNEST_MARK_POINTS
        plain = candidate.patch.dark or sum(not glyph.blank for glyph in candidate.label) <= LONGEST_PSEUDONYM_LETTERS
        return bool(candidate.hidden) or candidate.has_exemption_label or candidate.burned or (thick and plain)

    def tagged_gaps(self, candidates: list[Candidate]) -> dict[Candidate, Mark]:
        """A mark for each `/RedactlintGap` sequence, made of the box that lies on its gap or else of the blank."""
        index = BoxIndex((each.box, each) for each in candidates)
        marks: dict[Candidate, Mark] = {}
        for tag, gap_tag in ((tag, gap_tag) for tag in self.page.tags if (gap_tag := GapTag.read(tag))):
            blank = Patch(gap_tag.frame.corners_of(gap_tag.band), 0, None, solid=False, hollow=True)
            near = (each for each in index.near(blank.box) if each not in marks and _lies_on_gap(each, gap_tag))
            if (box := min(near, key=lambda each: (bool(each.patch.image), each.box.area), default=None)) is None:
                label = [glyph for glyph in self.page.glyphs_in(blank.box) if not glyph.blank and blank.holds(glyph)]
                box = Candidate(blank, Kind.BLANK, label=label)
            marks[box] = replace(box.as_mark((Why.GAP_TAG,)), gap_tag=gap_tag, marked_content=tag)
        return marks

    def filler_rows(self, candidates: list[Candidate]) -> Iterator[Mark]:
        """Visible rows of filler characters, such as xxxxxx."""
        if not may_hold_fillers(self.renderer.display):
            return
        taken = {*self.unseen.text.unseen, *(g for each in candidates for g in (*each.label, *each.patch.blocks))}
        shown = (run for run in self.page.runs if not (run.invisible or run.stream.annotation))
        for row in fillers_among(glyph for run in shown for glyph in run.glyphs if glyph not in taken):
            yield Mark(replace(_patch_over(row, solid=False), blocks=row), Kind.BLANK, why=(Why.FILLER_CHARACTERS,))

    def typed_placeholders(self, marks: list[Mark]) -> Iterator[Mark]:
        """Visible words such as [Redacted], unless they are the label of one of `marks`."""
        taken = {*self.unseen.text.unseen, *(glyph for mark in marks for glyph in mark.label)}
        shown = (run for run in self.page.runs if not run.invisible or self.unseen.stands_for_print(run))
        glyphs = (glyph for run in shown for glyph in run.glyphs if glyph not in taken)
        for row in placeholders_among(glyphs) if has_typed_placeholder(self.renderer.display.text) else ():
            patch = replace(_patch_over(row, solid=False), colour=None, hollow=True)
            yield Mark(patch, Kind.BLANK, label=row, has_exemption_label=True, immovable=True, why=(Why.PLACEHOLDER,))

    def block_font_words(self) -> Iterator[Mark]:
        """Words in a font that draws a block for each letter. A row of one character is a symbol font's squares."""
        for row in in_stretches(self.unseen.text.block_letters):
            if len({glyph.text for glyph in row}) > 1 and not is_placeholder(spell(row), self.placeholders):
                patch = _patch_over(row, solid=True)
                yield Mark(patch, hidden=row, leaks=True, in_block_font=True, why=(Why.BLOCK_FONT,))

    def _is_on_box_within(self, panel: Patch, glyph: Glyph) -> bool:
        """Whether a glyph is printed on a much smaller box that lies on a panel, and so is that box's label."""
        later = (each for each in self.index.near(panel.box) if each.solid and each.order > panel.order)
        return glyph.blank or any(2 * each.box.area < panel.box.area and each.holds(glyph) for each in later)

    def _is_visible(self, patch: Patch) -> bool:
        """Whether a patch shows as a shape of its own. One with no known colour gets one here if it renders flat."""
        if patch.box.area > BACKGROUND_PAGE_SHARE * self.page.box.area or self._is_part_of_another(patch):
            return False
        if patch.hollow:
            return True
        tone, flat, noise = tone_of(self.renderer.render, patch)
        if patch.colour is None:
            own = patch.box.clipped(self.page.box)
            if plain := flat > _FLAT_IMAGE_SHARE and noise < _FLAT_IMAGE_NOISE_LEVELS and own.area > 0:
                patch.colour = colour_of(self.renderer.draw(own, min(1.0, 40 / max(own.width, own.height))).pixels)
            return plain or min(own.width, own.height) * self.page.unit < 40
        return abs(tone - 255 * lightness(patch.colour)) < _OWN_COLOUR_LEVELS or (patch.solid and flat < 0.5)

    def _is_part_of_another(self, patch: Patch) -> bool:
        """Whether a patch is the border of a filled box, or lies exactly beneath one."""
        fills = (each for each in self._at_centre(patch) if each is not patch and not each.hollow)
        twins = (each for each in fills if _coincide(each.box, patch.box))
        return any(patch.hollow or (each.solid and each.order > patch.order) for each in twins)

    def _outline(self, patch: Patch) -> tuple[Colour, float] | None:
        for other in (patch, *self._at_centre(patch)):
            if (other is patch or (other.hollow and _coincide(other.box, patch.box))) and other.shapes:
                path = other.shapes[0][0]
                if path.stroked and (path.filled or other.hollow):
                    return (path.stroke or BLACK, round(min(path.line_width, 1.5), 2))
        return None

    def _at_centre(self, patch: Patch) -> list[Patch]:
        return self.index.near(Box.around([patch.box.centre]))


def _spell_label(glyphs: list[Glyph]) -> str:
    """With a comma between columns, so that the figures in a shaded row, such as 41 and (14), do not read as a code."""
    inked = [glyph for glyph in glyphs if not glyph.blank]
    apart = {b for a, b in pairwise(inked) if b.start - a.end > _LABEL_COLUMN_GAP_EMS * b.run.size}
    cuts = [0, *(position for position, glyph in enumerate(glyphs) if glyph in apart), len(glyphs)]
    return ", ".join(spell(glyphs[start:end]) for start, end in pairwise(cuts))


def _patch_over(row: list[Glyph], *, solid: bool) -> Patch:
    run, box = row[0].run, Box.joining(glyph.band() for glyph in row)
    return Patch(run.frame.corners_of(box), run.order, run.colour, solid)


def _lies_on_gap(candidate: Candidate, gap_tag: GapTag) -> bool:
    """Whether a candidate is the box that `fix` drew on a gap, and not a shaded cell or a panel beneath that."""
    box = candidate.patch.within(gap_tag.frame)
    return gap_tag.band.share_in(box) > _ON_GAP_SHARE and box.width < gap_tag.band.width + max(4.0, gap_tag.size / 2)


def _coincide(one: Box, other: Box, within: float = OUTLINE_REACH_POINTS) -> bool:
    return max(abs(a - b) for a, b in zip(one, other, strict=True)) < within
