"""Draw the new mark, with its label and its gap tag, on a scanned line that was typeset again."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from redactlint.locate.marks.box_size import with_step_on_scan
from redactlint.locate.marks.gap_tag import GapTag
from redactlint.locate.marks.model import Mark
from redactlint.locate.scan.components import JPEG_BLOCK_PIXELS, SPECK_EMS, connected_components
from redactlint.locate.scan.find_lines import scan_pixel
from redactlint.locate.scan.line import ScanLine
from redactlint.locate.scan.page import INK_LEVELS, Scan
from redactlint.locate.survey import PageSurvey
from redactlint.pdf import syntax
from redactlint.pdf.colour import BLACK
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Pixels
from redactlint.pdf.geometry import Box, Frame, apply, multiply
from redactlint.pdf.writing.edit import PageEditor
from redactlint.pdf.writing.overwrite_images import is_lossy, stencil_of
from redactlint.repairs.scan.line_layout import Placed, ScanLayout
from redactlint.repairs.shared.boxes import BoxStyle, draw_box, style_of
from redactlint.repairs.style import LineStyle

_TALLEST_BOX_EMS = (-0.86, 0.24)  # top and bottom, measured down from the baseline
_SHORTEST_BOX_EMS = (-0.55, 0.0)
_LABEL_CONTRAST_LEVELS = 60  # the least by which a label differs from its box
_UPSAMPLING_RATIO = 3  # a label's stencil mask is this many times finer than the scan
_LABEL_SPACE_EMS = 0.5
_MOST_LABEL_COMPONENTS = 1000
_SHORTEST_LETTER_EMS = 0.25
_WIDEST_COMPONENT_EMS = 2.5  # a few letters that run together


def draw_mark(
    survey: PageSurvey, editor: PageEditor, style: LineStyle, layout: ScanLayout, gap: Placed, pixels: Pixels
) -> tuple[GapTag, Box]:
    """Returns its gap tag, and its box in the tag's frame. `pixels` is the scan after its words were moved."""
    line, marks, grid = layout.line, gap.word.marks, gap.grid
    canvas = line.scan.canvas
    (x0, y0), (x1, y1) = (canvas.point(column, line.row_at(column)) for column in (gap.start, gap.end))
    along = canvas.point(1000, 1000 * line.scan.slope)
    frame = Frame.along(along[0] - canvas.to_page[4], along[1] - canvas.to_page[5])
    (start, baseline), (end, _) = apply(frame.from_page, x0, y0), apply(frame.from_page, x1, y1)
    size = round(line.em * canvas.pixel, 2)
    top, bottom = _headroom(line, gap, pixels)
    box = Box(start, baseline - bottom * size, end, baseline - top * size)
    box = with_step_on_scan(
        box, scan_pixel(survey.page, marks[0]) or canvas.pixel, None if layout.unmoved else grid.tagged_step
    )
    box_style = style_of(marks, survey.document, editor)
    if not any(mark.label and not mark.burned for mark in marks):
        box_style = replace(box_style, label=(), ink=None)
    if style.word is not None:
        font = editor.document.added_font(monospace=True)
        text = box_style.text_after(style.word)
        box_style = BoxStyle(None, (BLACK, 0.5), tuple((font, code) for code in font.shape(text)), BLACK)
    if not style.redraw:
        box_style = box_style.label_only(BLACK)
    elif style.mark_blanks and not box_style.shows:
        box_style = replace(box_style, outline=(BLACK, 0.5))
    drawn = [draw_box(editor, box_style, frame, box, size)]
    if not box_style.label and (label := _labels_of(line, marks)) is not None:
        drawn.append(_draw_stencil(editor, label, canvas.pixel / _UPSAMPLING_RATIO, frame, box, box_style))
    em, step = box.width / (gap.cells * grid.cell), grid.tagged_step
    # Compression artefacts in the moved letters show where the old JPEG blocks were.
    lossy = any(map(is_lossy, survey.page.image_index.near(marks[0].box)))
    gap_tag = replace(
        GapTag(frame, start, baseline, size, em, grid.cell, gap.cells, step, stretch=0.0, bare=0.0),
        widened=gap.widened or any(mark.gap_tag and mark.gap_tag.widened for mark in marks),
        phased=any(not each.word.marks for each in layout.words[layout.words.index(gap) :]) or not layout.left_aligned,
        wraps=layout.wraps,
        unmoved=layout.unmoved,
        period=canvas.pixel * (JPEG_BLOCK_PIXELS if lossy else 1),
    )
    editor.draw(b" ".join([gap_tag.operator(), *drawn, b"EMC"]))
    return gap_tag, box


def _headroom(line: ScanLine, gap: Placed, pixels: Pixels) -> tuple[float, float]:
    """The top and bottom of a new box, in ems, so that it stops short of the print in the lines above and below."""
    columns, rows = np.arange(max(0, gap.start), min(gap.end, pixels.shape[1])), np.arange(pixels.shape[0])[line.rows]
    inked = pixels[line.rows, columns, :3].min(axis=2) < int(line.paper[:3].min()) - INK_LEVELS
    labels, stats = connected_components(inked)
    letters = (stats[:, 2:4].min(axis=1) > SPECK_EMS * line.em) & (np.arange(len(stats)) > 0)
    ems = ((rows[:, None] + 0.5 - line.row_at(0) - line.scan.slope * columns) / line.em)[letters[labels]]
    middle, margin = sum(_SHORTEST_BOX_EMS) / 2, 1 / line.em
    top, bottom = ems[ems < middle].max(initial=-2) + margin, ems[ems >= middle].min(initial=2) - margin
    top = np.clip(top, _TALLEST_BOX_EMS[0], _SHORTEST_BOX_EMS[0])
    return float(top), float(np.clip(bottom, _SHORTEST_BOX_EMS[1], _TALLEST_BOX_EMS[1]))


def _labels_of(line: ScanLine, marks: Sequence[Mark]) -> Any:
    """The labels of marks that touch, side by side in one mask. None if they have none."""
    labels = [label for mark in marks if (label := _label_of(line.scan, mark, line.em)) is not None]
    if not labels:
        return None
    height, space = max(map(len, labels)), round(_LABEL_SPACE_EMS * line.em * _UPSAMPLING_RATIO)
    return np.hstack([np.pad(label, ((height - len(label), 0), (space, 0))) for label in labels])[:, space:]


def _label_of(scan: Scan, mark: Mark, em: float) -> Any:
    """The lettering that shows on a mark, as a mask finer than the scan's pixels. None if there is none."""
    (left, top), (right, bottom) = scan.outlines[mark].min(axis=0), scan.outlines[mark].max(axis=0)
    if (mark.patch.freehand and not mark.burned) or min(right - left, bottom - top) < 4:
        return None
    part = scan.canvas.part(round(left), round(top), round(right), round(bottom))
    shown: Any = cv2.cvtColor(part.draw(scan.renderer, images_only=False), cv2.COLOR_BGRA2GRAY)
    contrast = cv2.absdiff(shown, np.full_like(shown, np.median(shown)))
    within: Any = np.zeros_like(shown)
    cv2.fillPoly(within, [np.floor(scan.outlines[mark] - (round(left), round(top))).astype(np.int32)], (1,))
    contrast *= cv2.erode(within, np.ones((3, 3), np.uint8))
    contrast = cv2.resize(contrast, None, fx=_UPSAMPLING_RATIO, fy=_UPSAMPLING_RATIO, interpolation=cv2.INTER_CUBIC)
    lettering = (contrast > max(_LABEL_CONTRAST_LEVELS, 0.4 * contrast.max())).astype(np.uint8)
    stroke = np.ones((1, round(1.2 * em * _UPSAMPLING_RATIO) | 1), np.uint8)
    seams = cv2.dilate(cv2.morphologyEx(lettering, cv2.MORPH_OPEN, stroke), np.ones((3, 1), np.uint8))
    lettering[seams > 0] = 0  # a horizontal line longer than any letter is a seam in the box
    _, labels, stats, _ = cv2.connectedComponentsWithStats(lettering)
    x, y, width, height = stats[:, :4].T
    fine = em * _UPSAMPLING_RATIO
    # Paper that shows at a box's ragged edge, and a box's own outline, run along that edge.
    at_end = (x < 1) | (x + width >= lettering.shape[1])
    at_side = (y < 1) | (y + height >= lettering.shape[0])
    edging = (
        (at_end & (height > 0.9 * lettering.shape[0]))
        | (at_side & (width > 2 * height) & (height < _SHORTEST_LETTER_EMS * fine))
        | (at_end & at_side & (width < fine / 6))
    )
    kept = ~edging & (width < _WIDEST_COMPONENT_EMS * fine) & (np.arange(len(stats)) > 0)
    letters = kept & (height > _SHORTEST_LETTER_EMS * fine)
    if len(x) >= _MOST_LABEL_COMPONENTS:
        return None
    # A component with no other letter near it is a stray line.
    letters &= (letters & (np.abs(x[:, None] - x) < _WIDEST_COMPONENT_EMS * fine / 2)).sum(axis=1) > 1
    if letters.sum() < 2 or np.ptp(x[letters]) < _SHORTEST_LETTER_EMS * fine * 1.5:
        return None
    columns = slice(x[letters].min(), (x + width)[letters].max())
    return kept[labels][y[letters].min() : (y + height)[letters].max(), columns]


def _draw_stencil(editor: PageEditor, label: Any, pixel: float, frame: Frame, box: Box, box_style: BoxStyle) -> bytes:
    height, width = (side * pixel for side in label.shape)
    scale = min(1.0, 0.94 * box.width / width, 0.94 * box.height / height)
    width, height = width * scale, height * scale
    place = multiply((width, 0, 0, height, box.centre[0] - width / 2, box.centre[1] - height / 2), frame.to_page)
    name = syntax.name(editor.resource("/XObject", stencil_of(editor.document.pdf, label)))
    return b"q %b %b cm %b Do Q" % (syntax.colour(box_style.contrasting_ink), syntax.matrix(place), name)
