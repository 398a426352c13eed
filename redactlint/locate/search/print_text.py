"""Find the print on a page that no text stands for, and read it: scans, outlines, and fonts with no Unicode."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from redactlint.locate.search import tesseract
from redactlint.locate.search.pieces import Piece, has_text
from redactlint.locate.search.print_shapes import PrintShapes
from redactlint.pdf.drawing.display_list import PageObject
from redactlint.pdf.drawing.raster import render_turned, without
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.reading.document import upright_frame
from redactlint.pdf.reading.model import Run
from redactlint.why import Why

_DPI = 250
_MOST_PIXELS = 40_000_000
_LAYER_SLACK_EMS = 0.25  # by which print may lie beyond the OCR text that stands for it
_FEWEST_UNMAPPED_GLYPHS = 3  # in a run; fewer are bullets or symbols
_LAYER_SHARE = 0.8  # of a page's print, which an OCR layer must stand for if the rest is to be let pass unread
_SURE_CONFIDENCE = 65.0  # out of 100, for a line that counts as read
_MOST_UNREAD_LETTERS, _MOST_UNREAD_SHARE = 100, 0.5  # a page with more of both was not read
_MOST_TURNED_LETTERS = 30  # more unread letters that run up or down the page are read on their side


class Unsearched(NamedTuple):
    why: Why
    remedy: str


def read_print(renderer: Renderer, languages: tuple[str, ...], *, again: bool) -> tuple[list[Piece], Unsearched | None]:
    """The words that OCR read, and what is still in doubt. With `again`, print that has an OCR layer is read too."""
    unmapped = {run for run in renderer.page.runs if _is_unmapped(run)}
    if not (unmapped or renderer.display.images or renderer.display.paths):
        return [], None
    shown = {renderer.objects.get(run) for run in unmapped}
    mapped = [each for each in renderer.display.texts if each.alpha and each not in shown]
    raster = renderer.draw(renderer.display.box, renderer.scale, leaving=mapped, grey=True) if unmapped else None
    shapes = PrintShapes(raster or renderer.render_without_text, renderer.scale / renderer.print_unit)
    layer = list(_text_layer(renderer, unmapped))
    unread, whole = shapes.outside(layer), shapes.outside(())
    if not (whole if again else unread).letters:
        return [], None
    has_layer = unread.letters < (1 - _LAYER_SHARE) * whole.letters
    if remedy := tesseract.obstacle(languages):
        return [], Unsearched(Why.TEXT_LAYER_ONLY if has_layer else Why.NOT_SEARCHED, remedy)

    def is_mostly_unread() -> bool:
        return not has_layer and left.letters > max(_MOST_UNREAD_LETTERS, _MOST_UNREAD_SHARE * unread.letters)

    pieces: list[Piece] = []
    left, read = unread, list(layer)
    for turn, frame in enumerate(_frames(renderer)):
        across, along = left if frame.sin == 0 else left[::-1]
        if not turn or (across > max(along, _MOST_TURNED_LETTERS) and (turn < 3 or is_mostly_unread())):
            for piece, confidence in _words(renderer, frame, mapped, () if again and not turn else read, languages):
                pieces.append(piece)
                if confidence > _SURE_CONFIDENCE:
                    read.append(piece.band.transformed(frame.to_page))
            left = shapes.outside(read)
    if is_mostly_unread():
        return pieces, Unsearched(Why.NOT_SEARCHED, "OCR could make out little of it; read it, or set `ocr-languages`")
    return pieces, Unsearched(Why.READ_BY_OCR, "OCR misses handwriting and poor print, so look the page over")


def _is_unmapped(run: Run) -> bool:
    missing = sum(not (glyph.blank or has_text(glyph)) for glyph in run.glyphs)
    return not run.invisible and missing >= min(_FEWEST_UNMAPPED_GLYPHS, max(1, len(run.glyphs)))


def _text_layer(renderer: Renderer, unmapped: set[Run]) -> Iterator[Box]:
    """Where text stands for print: it is invisible, or an image is painted over it."""
    page = renderer.page
    for run in (run for run in page.runs if run not in unmapped and any(map(has_text, run.glyphs))):
        if run.invisible or any(image.order > run.order for image in page.image_index.near(run.box)):
            yield run.box.grown(_LAYER_SLACK_EMS * abs(run.size))


def _frames(renderer: Renderer) -> list[Frame]:
    """The page as viewers show it, then on either side, and last upside down."""
    return [upright_frame(renderer.page.obj, more) for more in (0, 1, 3, 2)]


def _words(
    renderer: Renderer, frame: Frame, leaving: Sequence[PageObject], read: Sequence[Box], languages: tuple[str, ...]
) -> Iterator[tuple[Piece, float]]:
    """Each word with the engine's confidence in its line. The boxes that are `read` already are blanked first."""
    sheet = frame.box_of(renderer.display.box.corners)
    scale = min(_DPI / 72 * renderer.print_unit, math.sqrt(_MOST_PIXELS / sheet.area))
    with without(leaving):
        raster = render_turned(renderer.display.page, frame, sheet, scale)
    pixels = raster.pixels
    paper = int(statistics.median(pixels[::16, ::16].ravel().tolist()))
    for box in read:
        pixels[raster.window(box.transformed(frame.from_page))] = paper
    for _, group in groupby(tesseract.read_words(pixels, _DPI, languages), lambda word: word.line):
        line = {
            word: raster.box_of(word.left, word.top, word.left + word.width, word.top + word.height) for word in group
        }
        baseline = statistics.median(box.y0 for box in line.values())
        size = statistics.median(box.height for box in line.values())
        confidence = statistics.fmean([word.confidence for word in line], [len(word.text) for word in line])
        for word, box in line.items():
            yield Piece(word.text, frame, baseline, 1.3 * size, box.x0, box.x1, ink=box), confidence
