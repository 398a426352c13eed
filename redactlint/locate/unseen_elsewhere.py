"""Gather the unseen text, images and paths of a page that are at no mark and under no cover."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from redactlint.locate.covered.graphics import CoveredGraphics
from redactlint.locate.excuses.stretches import Stretch
from redactlint.locate.marks.model import Mark
from redactlint.locate.survey import UnseenPart
from redactlint.locate.text.glyph_text import in_paint_order
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.glyphs import Cause
from redactlint.locate.unseen.paths import FEWEST_VERTICES
from redactlint.locate.unseen.render_diff import UNCHANGED_LEVELS
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.reading.model import Glyph, Image, Path, Subpath
from redactlint.why import Why


def text_elsewhere(unseen: Unseen, stretches: list[Stretch], taken: set[Glyph]) -> dict[Cause, list[Glyph]]:
    groups: dict[Cause, list[Glyph]] = defaultdict(list)
    for stretch in (each for each in stretches if each.excuse is not Why.WATERMARK):
        for glyph in stretch.glyphs:
            if glyph not in taken and glyph in unseen.text.unseen:
                groups[unseen.text.unseen[glyph]].append(glyph)
    return {
        cause: in_paint_order(glyphs)
        for cause, glyphs in sorted(groups.items())
        if any(glyph.text.isalnum() or not glyph.text.isascii() or not glyph.text for glyph in glyphs)
    }


def harmless_text(unseen: Unseen, stretches: list[Stretch], taken: set[Glyph]) -> dict[Why, list[Glyph]]:
    watermark = (glyph for each in stretches if each.excuse is Why.WATERMARK for glyph in each.glyphs)
    reasons = unseen.excused | {glyph: Why.WATERMARK for glyph in watermark if glyph in unseen.text.unseen}
    groups: dict[Why, list[Glyph]] = defaultdict(list)
    for glyph in (glyph for glyph in reasons if glyph not in taken):
        groups[reasons[glyph]].append(glyph)
    return dict(groups)


def images_elsewhere(renderer: Renderer, unseen: Unseen, marks: list[Mark]) -> Iterator[UnseenPart]:
    boxes = [mark.reach for mark in marks if not mark.burned]
    for hidden_image in unseen.images:
        image = renderer.records.get(hidden_image.image)
        if isinstance(image, Image) and (box := hidden_image.detail(outside=boxes)):
            detail = hidden_image.detailed(UNCHANGED_LEVELS, outside=boxes)
            yield UnseenPart(image, box, hidden_image.region(outside=boxes), detail)


def paths_elsewhere(
    renderer: Renderer, unseen: Unseen, marks: list[Mark], covered_graphics: list[CoveredGraphics]
) -> list[tuple[Path, Subpath]]:
    unseen_subpaths, taken = unseen.subpaths(renderer), {shape for each in covered_graphics for shape in each.paths}
    taken.update(
        each for mark in marks for each in unseen_subpaths.near(mark.reach) if mark.reach.contains(each[1].box)
    )
    shapes = [shape for shape in unseen_subpaths if shape not in taken]
    vertices = sum(len(subpath.points) for _, subpath in shapes if not subpath.corners())
    return shapes if vertices >= FEWEST_VERTICES else []
