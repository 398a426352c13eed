"""Redacting ordinary pages in many styles, to give the mark model examples whose right answers are known.

`planting.py` makes one plain mark, to measure the product. Here a page gets any number, all in one style, or none.
"""

import enum
import io
import math
import random
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import pikepdf
import pypdfium2
from decoys import decoy, timing_marks
from excising import excise
from mark_places import is_bare, many_places, random_places, sheet_of
from mark_styles import painted_mark, random_style, rare_style
from pdfplumber.utils.exceptions import MalformedPDFException, PdfminerException
from planting import (
    LOOKS,
    Look,
    Wear,
    page_alone,
    read_words,
    saved,
    scanned,
    with_paint,
)
from viewing import Box, first_picture

_DECOY_SHARE = 0.45  # of pages
_RULED_SIDES = ("b", "b", "l", "lb", "lr", "lr", "bt", "lbt", "lrbt")  # left, right, bottom and top
_RUN_ON_POINTS = (120, 60, 30, 15, 6)  # how far a rule may go on past its mark
_FIGURE_PAGES = 5
_IMAGE_WORTH_PATHS = 10
_UNREADABLE = (pikepdf.PdfError, pikepdf.PasswordError, pypdfium2.PdfiumError, PdfminerException, MalformedPDFException)


class Manner(enum.Enum):
    PLAIN = enum.auto()
    RULED = enum.auto()  # the marks touch rules, as in a table or on a form
    RARE = enum.auto()  # their style is easily taken for a chart, a table or a heading
    HEAVY = enum.auto()  # they take many lines and run together, and most such pages are worn scans


def redacted_page(source: Path, chance: random.Random, manner: Manner = Manner.PLAIN) -> tuple[bytes, list[Box]] | None:
    """A page of the file as a PDF, and the boxes of its marks. None if that page cannot be used."""
    try:
        with pikepdf.open(source) as pdf:
            page = page_alone(chance.choice(list(pdf.pages)))
        return _redact(page, chance, manner) if page else None
    except _UNREADABLE:
        return None


def scanned_figures(source: Path, chance: random.Random) -> Iterator[bytes]:
    """Scans of the file's pages that have the most graphics, with no marks. Most look-alikes are on such pages."""
    with suppress(*_UNREADABLE), pikepdf.open(source) as pdf, pypdfium2.PdfDocument(source) as rendered:
        counts = Counter({index: _count_graphics(page) for index, page in enumerate(rendered)})
        for index, count in counts.most_common(_FIGURE_PAGES):
            if count >= _IMAGE_WORTH_PATHS and (page := page_alone(pdf.pages[index])):
                yield scanned(page, [], LOOKS["black"], chance)


def _count_graphics(page: pypdfium2.PdfPage) -> int:
    kinds = Counter(each.type for each in page.get_objects())
    return kinds[pypdfium2.raw.FPDF_PAGEOBJ_PATH] + _IMAGE_WORTH_PATHS * kinds[pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]


def _redact(page: bytes, chance: random.Random, manner: Manner) -> tuple[bytes, list[Box]] | None:
    heavy = manner is Manner.HEAVY
    as_scan = chance.random() < (0.85 if heavy else 0.65)
    style = rare_style(chance, as_scan) if manner is Manner.RARE else random_style(chance, as_scan)
    if heavy and (style.ambiguous or min(style.fill) == 1):
        style = style._replace(fill=(0, 0, 0), labels=())
    words, advances = read_words(page)
    places = (many_places if heavy else random_places)(page, words, style, chance) if words else {}
    covered = {word for span in places.values() for word in span}
    if not as_scan:
        doomed = {n for span in places.values() if span for n in range(span[0].glyphs.start, span[-1].glyphs.stop)}
        with pikepdf.open(io.BytesIO(page)) as pdf:
            if not (places and excise(pdf, advances, doomed)):
                return None
            page = saved(pdf)
    paint = " ".join(f"q {painted_mark(box, span, style, chance)} Q" for box, span in places.items())
    if manner is Manner.RULED and min(style.fill) < 1:  # a white box between rules is a cell
        paint += _rules_beside(list(places), first_picture(page), chance)
    if style.on_rule:
        paint += _rules("b", list(places), -chance.uniform(0, 3), chance.uniform(3, 5.5), first_picture(page))
    if style.to_edge or style.on_rule:
        paint += timing_marks(sheet_of(page), list(places), chance)
    if chance.random() < _DECOY_SHARE:
        paint += decoy(first_picture(with_paint(page, Box(0, 0, 0, 0), paint.encode(), False)), chance)
    data = with_paint(page, Box(0, 0, 0, 0), paint.encode(), False)
    if heavy and as_scan and chance.random() < 0.7:
        wear = Wear(skew=chance.uniform(-0.8, 0.8), blur=chance.uniform(0.2, 0.7), noise=chance.uniform(2, 20))
        data = scanned(data, [], Look(style.fill), chance, in_colour=" BI " in paint, wear=wear)
        sheet = sheet_of(page)
        return data, [_turned(box, sheet, wear.skew) for box in places]
    if as_scan:
        ocr = [word for word in words if word not in covered] if chance.random() < 0.3 else []
        in_colour = len(set(style.fill)) > 1 or chance.random() < 0.15
        in_colour |= " BI " in paint  # in black and white, a dark photograph would be a black block
        data = scanned(data, ocr, Look(style.fill), chance, in_colour=in_colour)
    return data, list(places)


def _turned(box: Box, sheet: Box, degrees: float) -> Box:
    """Where a box lies once its sheet is turned by a small angle, anticlockwise about its middle."""
    slope = math.radians(degrees)
    across = -slope * (box.bottom + box.top - sheet.height) / 2
    up = slope * (box.left + box.right - sheet.width) / 2
    moved = Box(box.left + across, box.bottom + up, box.right + across, box.top + up)
    return moved.grown(abs(slope) * box.height / 2, abs(slope) * box.width / 2)


def _rules_beside(marks: list[Box], picture, chance: random.Random) -> str:
    """Rules along the same sides of each mark."""
    sides, apart = chance.choice(_RULED_SIDES), chance.uniform(-0.5, 1.2)
    thickness = chance.choices((chance.uniform(0.4, 1.2), chance.uniform(1.2, 5)), (5, 1))[0]
    return _rules(sides, marks, apart, thickness, picture)


def _rules(sides: str, marks: list[Box], apart: float, thickness: float, picture) -> str:
    rules = []
    for mark in marks:
        inner, outer = mark.grown(apart, apart), mark.grown(apart + thickness, apart + thickness)
        along = {
            "l": outer._replace(right=inner.left),
            "r": outer._replace(left=inner.right),
            "b": outer._replace(top=inner.bottom),
            "t": outer._replace(bottom=inner.top),
        }
        rules += [_run_on(along[side], side in "lr", picture) for side in sides]
    return "".join(f" 0 g {r.left:.2f} {r.bottom:.2f} {r.width:.2f} {r.height:.2f} re f" for r in rules)


def _run_on(rule: Box, upright: bool, picture) -> Box:
    """The rule, made longer at both ends as far as the paper is bare."""
    low, high = ("bottom", "top") if upright else ("left", "right")
    for end, other, sign in ((low, high, -1), (high, low, 1)):
        start = getattr(rule, end)
        for length in _RUN_ON_POINTS:
            longer = rule._replace(**{end: start + sign * length})
            if is_bare(longer._replace(**{other: start}).grown(0.5, 0.5), picture):
                rule = longer
                break
    return rule
