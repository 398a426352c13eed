"""Decide, for each hidden part of an image or a drawing, whether it is covered content or has an excuse."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from redactlint.locate.excuses.covers import PASSAGE_LETTERS, Cover, Covers, is_detailed
from redactlint.locate.excuses.slide_builds import Neighbours
from redactlint.locate.text.glyph_text import letters_in
from redactlint.locate.thresholds import SCAN_PAGE_SHARE
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.images import DETAIL_LEVELS, OBSCURED_LEVELS, PRINT_CONTRAST_LEVELS, HiddenImage
from redactlint.locate.unseen.visibility_proof import is_solid_rectangle
from redactlint.pdf.drawing.display_list import DisplaySubpath
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Image
from redactlint.why import Why

_PAINTED_OVER_SHARE = 0.6  # of a hidden part, which later paint must obscure
_FITTED_SHARE = 0.6  # of an image and of its cover, which lie at the hidden part if the cover was fitted to the image
_SCAN_PAPER_LEVEL = 170  # most of a scan is lighter
_PRINT_SQUARE_POINTS = 30  # the sharp detail that counts on a scan: a letter or two
_WORD_SQUARE_POINTS = 100  # the sharp detail that counts in a figure: a word
_PHOTO_SQUARE_POINTS = 500  # the softer detail that a face has
_PHOTO_SHARE = 0.1  # of the hidden part, which that detail takes up
_COARSEST_PIXEL_POINTS = 1.5  # an image with larger pixels is a background that was stretched
_LETTERING_VERTICES = 60  # on the outlines of a short word or a signature
_LETTERING_SHAPES = 3  # different ones in a word
_LETTERING_SHARE = 0.15  # of a cover, which the lettering under it spans
_THINNEST_COVER_POINTS = 6.0  # over lettering


class HiddenPart(NamedTuple):
    box: Box
    excuse: Why | None  # None if it is covered content


def judge_graphics(renderer: Renderer, unseen: Unseen, covers: Covers, neighbours: Neighbours) -> Iterator[HiddenPart]:
    """Judge the parts that something is painted over. Any other hidden part is cropped or masked."""
    for hidden_image in unseen.images:
        for spot in hidden_image.spots():
            over = covers.over(spot, hidden_image.image.order)
            if (
                over
                and hidden_image.detail(OBSCURED_LEVELS, within=spot)
                and _is_painted_over(renderer, hidden_image, spot)
            ):
                yield HiddenPart(spot, _image_excuse(renderer, covers, neighbours, hidden_image, spot, over))
    under: dict[tuple[Cover, ...], list[DisplaySubpath]] = defaultdict(list)
    rectangles = BoxIndex((each.box, each) for each in _rectangles(renderer)) if unseen.paths else BoxIndex[Cover](())
    for path, pieces in unseen.paths.items():
        for piece in (piece for piece in pieces if not piece.plain):
            later = (each for each in rectangles.near(piece.box) if each.paint.order > path.order)
            if around := [each for each in later if each.box.grown(1).contains(piece.box)]:
                under[tuple(sorted(around, key=lambda each: each.box.area))].append(piece)
    for boxes, pieces in under.items():
        yield HiddenPart(boxes[0].box, _drawing_excuse(covers, boxes, pieces))


def _is_painted_over(renderer: Renderer, hidden_image: HiddenImage, spot: Box) -> bool:
    scale = min(renderer.scale, 100 / max(spot.width, spot.height))
    through = renderer.transmission(hidden_image.image.order, spot, scale)
    return bool((through.pixels <= OBSCURED_LEVELS).mean() > _PAINTED_OVER_SHARE)


def _image_excuse(
    renderer: Renderer, covers: Covers, neighbours: Neighbours, hidden_image: HiddenImage, spot: Box, over: list[Cover]
) -> Why | None:
    whole = hidden_image.image.box.clipped(hidden_image.image.clip.box)
    fills_page = whole.area > SCAN_PAGE_SHARE * renderer.page.box.area
    is_scan = fills_page and np.median(renderer.render.crop(whole)) > _SCAN_PAPER_LEVEL
    if not _has_content(hidden_image, spot, _PRINT_SQUARE_POINTS if is_scan else _WORD_SQUARE_POINTS):
        return Why.BACKDROP
    if not is_scan and is_detailed(renderer.render_without_text, spot):
        return Why.REPLACED
    for cover in over:
        # Short text is a caption or a callout on a figure, but may be a redaction's label on a scan or a signature.
        fitted = min(whole.share_in(spot), cover.box.share_in(spot.grown(spot.height))) > _FITTED_SHARE
        may_be_label = is_scan or (fitted and not fills_page)
        text, longest_label = covers.text_on(cover), PASSAGE_LETTERS if may_be_label else 0
        if text is not None and (letters_in(text) > longest_label or covers.has_graphics(cover)):
            return Why.REPLACED
    image = renderer.records.get(hidden_image.image)
    return Why.BUILD if isinstance(image, Image) and neighbours.show_image(image, spot) else None


def _has_content(hidden_image: HiddenImage, spot: Box, least_print: float) -> bool:
    """Whether a part has the sharp detail of print, or as much soft detail as a face."""
    if hidden_image.area_of_detail(PRINT_CONTRAST_LEVELS, spot) >= least_print:
        return True
    image = hidden_image.image
    fine = image.box.area * hidden_image.unit**2 < _COARSEST_PIXEL_POINTS**2 * math.prod(image.pixels())
    least = max(_PHOTO_SQUARE_POINTS, _PHOTO_SHARE * spot.area * hidden_image.unit**2)
    return fine and hidden_image.area_of_detail(DETAIL_LEVELS, spot) >= least


def _rectangles(renderer: Renderer) -> Iterator[Cover]:
    """The paths that may cover a drawing. Only plain rectangles count, since a drawing's own shapes often overlap."""
    for path in renderer.display.paths:
        box = path.box.clipped(path.clip.box)
        if min(box.width, box.height) * renderer.display.unit >= _THINNEST_COVER_POINTS and is_solid_rectangle(path):
            yield Cover(path, box)


def _drawing_excuse(covers: Covers, boxes: tuple[Cover, ...], pieces: list[DisplaySubpath]) -> Why | None:
    """`boxes` lie over all the pieces, and the smallest comes first."""
    points = [len(piece.points) for piece in pieces]
    shapes = {(len(piece.points), round(piece.box.width), round(piece.box.height)) for piece in pieces}
    is_word = sum(points) >= _LETTERING_VERTICES and len(shapes) >= _LETTERING_SHAPES
    lettering = is_word or max(points) >= _LETTERING_VERTICES
    if not lettering or Box.joining(piece.box for piece in pieces).area < _LETTERING_SHARE * boxes[0].box.area:
        return Why.BACKDROP
    replaced = ((text := covers.text_on(box)) is not None and (text or covers.has_graphics(box)) for box in boxes)
    return Why.REPLACED if any(replaced) else None
