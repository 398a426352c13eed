"""Redacting ordinary pages in many styles, to give the mark model examples whose right answers are known.

`planting.py` makes one plain mark, to measure the product. Here a page gets up to a dozen, all in one style, or none.
"""

import enum
import io
import math
import random
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import pikepdf
import pypdfium2
from decoys import decoy, timing_marks
from excising import excise
from pdfplumber.utils.exceptions import MalformedPDFException, PdfminerException
from planting import (
    LOOKS,
    Look,
    Wear,
    Word,
    box_around,
    is_print_on_paper,
    lines_of,
    page_alone,
    read_words,
    saved,
    scanned,
    with_paint,
)
from reportlab.pdfbase.pdfmetrics import stringWidth
from viewing import Box, first_picture, letters

_CODES = ("(b)(4)", "(b)(6)", "(b) (7)(C)", "b5", "7(1)(b)", "10.2.e", "s.43(2)", "1.4(c)", "REDACTED", "Withheld")
_PAIRS_OF_CODES = ("(b)(5) (b)(6)", "(b)(6), (b)(7)(C)", "b6, b7C", "(b)(3):(b)(7)(E)", "s.40(2) s.41", "10.2.e/g")
_CENTRED = ((0.5, 0.5), (0.1, 0.5))
_OTHER_LABELS = ("WITNESS 2", "Officer B", "Person A", "Company 1", "s 47F", "K-3", "DS", "Art 4", "Name", "T-14")
_EXTENTS = {"phrase": 5, "start": 1.5, "end": 1.5, "line": 2, "lines": 1.5, "block": 2, "blank": 0.5}
_MARKS_ON_PAGE = (0, 1, 1, 1, 2, 3, 5, 8)
_PLACES_TRIED = 12
_DECOY_SHARE = 0.45  # of pages
_RULED_SIDES = ("b", "b", "l", "lb", "lr", "lr", "bt", "lbt", "lrbt")  # left, right, bottom and top
_RUN_ON_POINTS = (120, 60, 30, 15, 6)  # how far a rule may go on past its mark
_PAPER_GREY_LEVEL = 235
_FIGURE_PAGES = 5
_IMAGE_WORTH_PATHS = 10
_UNREADABLE = (pikepdf.PdfError, pikepdf.PasswordError, pypdfium2.PdfiumError, PdfminerException, MalformedPDFException)


class Manner(enum.Enum):
    PLAIN = enum.auto()
    RULED = enum.auto()  # the marks touch rules, as in a table or on a form
    RARE = enum.auto()  # their style is easily taken for a chart, a table or a heading
    HEAVY = enum.auto()  # they take many lines and run together, and most such pages are worn scans


class Style(NamedTuple):
    fill: tuple[float, float, float]
    border: float  # the width of its outline, or 0
    labels: tuple[str, ...]
    label_at: tuple[float, float]  # as shares of the free room to the label's left, and above it
    label_size: float
    margin: float  # in points, above and below the words
    by_pen: bool
    in_column: bool = False  # the same box stands on several lines, as for a speaker's name or a table's column
    in_two: bool = False  # each mark is two boxes that touch
    to_edge: bool = False  # the mark takes the end of its line, and runs off the page
    on_rule: bool = False  # it stands on a heavy rule
    see_through: bool = False  # the words show, darker than the marker

    @property
    def ambiguous(self) -> bool:
        """Whether a reader would take such a box for a mark only within a line of words."""
        bare = not self.labels and (min(self.fill) == 1 or len(set(self.fill)) > 1)
        return bare or self.see_through or self.labels == _OTHER_LABELS or (min(self.fill) == 1 and not self.border)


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
    style = _rare_style(chance, as_scan) if manner is Manner.RARE else _random_style(chance, as_scan)
    if heavy and (style.ambiguous or min(style.fill) == 1):
        style = style._replace(fill=(0, 0, 0), labels=())
    words, advances = read_words(page)
    places = (_many_places if heavy else _random_places)(page, words, style, chance) if words else {}
    covered = {word for span in places.values() for word in span}
    if not as_scan:
        doomed = {n for span in places.values() if span for n in range(span[0].glyphs.start, span[-1].glyphs.stop)}
        with pikepdf.open(io.BytesIO(page)) as pdf:
            if not (places and excise(pdf, advances, doomed)):
                return None
            page = saved(pdf)
    paint = " ".join(f"q {_mark(box, span, style, chance)} Q" for box, span in places.items())
    if manner is Manner.RULED and min(style.fill) < 1:  # a white box between rules is a cell
        paint += _rules_beside(list(places), first_picture(page), chance)
    if style.on_rule:
        paint += _rules("b", list(places), -chance.uniform(0, 3), chance.uniform(3, 5.5), first_picture(page))
    if style.to_edge or style.on_rule:
        paint += timing_marks(_sheet_of(page), list(places), chance)
    if chance.random() < _DECOY_SHARE:
        paint += decoy(first_picture(with_paint(page, Box(0, 0, 0, 0), paint.encode(), False)), chance)
    data = with_paint(page, Box(0, 0, 0, 0), paint.encode(), False)
    if heavy and as_scan and chance.random() < 0.7:
        wear = Wear(skew=chance.uniform(-0.8, 0.8), blur=chance.uniform(0.2, 0.7), noise=chance.uniform(2, 20))
        data = scanned(data, [], Look(style.fill), chance, in_colour=" BI " in paint, wear=wear)
        return data, [_turned(box, sheet, wear.skew) for sheet in [_sheet_of(page)] for box in places]
    if as_scan:
        ocr = [word for word in words if word not in covered] if chance.random() < 0.3 else []
        in_colour = len(set(style.fill)) > 1 or chance.random() < 0.15
        in_colour |= " BI " in paint  # in black and white, a dark photograph would be a black block
        data = scanned(data, ocr, Look(style.fill), chance, in_colour=in_colour)
    return data, list(places)


def _sheet_of(page: bytes) -> Box:
    with pikepdf.open(io.BytesIO(page)) as pdf:
        return Box(*map(float, pdf.pages[0].mediabox))


def _turned(box: Box, sheet: Box, degrees: float) -> Box:
    """Where a box lies once its sheet is turned by a small angle, anticlockwise about its middle."""
    slope = math.radians(degrees)
    across = -slope * (box.bottom + box.top - sheet.height) / 2
    up = slope * (box.left + box.right - sheet.width) / 2
    moved = Box(box.left + across, box.bottom + up, box.right + across, box.top + up)
    return moved.grown(abs(slope) * box.height / 2, abs(slope) * box.width / 2)


def _random_style(chance: random.Random, as_scan: bool) -> Style:
    """In live text, a coloured or an outlined box with no label passes for design, so it is planted only on scans."""
    kind = chance.choices(("black", "grey", "white", "colour", "pen"), (8, 4, 4, 1, 1 if as_scan else 0))[0]
    level = {"grey": chance.uniform(0.45, 0.86), "white": 1.0, "pen": chance.uniform(0, 0.25)}.get(kind, 0.0)
    fill = tuple(chance.sample((0.85, 0.15, chance.random()), 3)) if kind == "colour" else (level,) * 3
    labels = chance.choices(((), _CODES, _OTHER_LABELS), (6 if kind == "black" else 3, 4, 1))[0]
    if kind in ("white", "colour") and not as_scan:
        labels = _CODES
    outlined = chance.random() < ((1 if as_scan else 0.7) if kind == "white" else 0.15)
    return Style(
        fill=fill,
        border=chance.uniform(0.5, 1.5) if outlined else 0,
        labels=() if kind == "pen" else labels,
        label_at=chance.choice(((0, 0), (0, 0), (0.5, 0.5), (0.5, 0.5), (0, 0.5), (1, 0))),
        label_size=chance.uniform(5, 10),
        margin=chance.uniform(-0.8, 2.2),
        by_pen=kind == "pen",
    )


def _rare_style(chance: random.Random, as_scan: bool) -> Style:
    style = _random_style(chance, as_scan)
    weights = {"column": 1.5, "edge": 0.9, "rule": 0.6, "two": 1, "long label": 2, "see-through": 2 if as_scan else 0}
    kind = chance.choices(list(weights), list(weights.values()))[0]
    if kind in ("edge", "rule"):
        return style._replace(fill=(0, 0, 0), labels=(), by_pen=False, to_edge=kind == "edge", on_rule=kind == "rule")
    if kind == "see-through":
        return style._replace(fill=(chance.uniform(0.12, 0.45),) * 3, border=0, labels=(), see_through=True)
    if kind == "long label":
        labels, size = (*_CODES, *_PAIRS_OF_CODES), chance.uniform(8, 13)
        return style._replace(labels=labels, label_size=size, label_at=chance.choice(_CENTRED), by_pen=False)
    in_two = kind == "two" and min(style.fill) < 1  # two outlines that touch are a table's row
    return style._replace(in_column=not in_two, in_two=in_two, by_pen=False)


def _random_places(page: bytes, words: list[Word], style: Style, chance: random.Random) -> dict[Box, list[Word]]:
    """Boxes that do not overlap, each with the words that it takes."""
    lines, picture = lines_of(words), first_picture(page)
    extents = {name: weight for name, weight in _EXTENTS.items() if name == "phrase" or not style.ambiguous}
    if style.to_edge or style.on_rule:
        extents = {"end": 1} if style.to_edge else {"phrase": 1, "end": 1}
    if style.by_pen and not style.ambiguous:
        del extents["block"], extents["blank"]
    places: dict[Box, list[Word]] = {}
    for _ in range(chance.choice(_MARKS_ON_PAGE) if lines else 0):
        extent = chance.choices(list(extents), list(extents.values()))[0]
        for _ in range(_PLACES_TRIED):
            if extent == "blank":
                new = _blank_place(picture, chance.choice(lines), chance) if min(style.fill) < 1 else {}
            else:
                spans = _random_spans(lines, extent, chance)
                new = {box_around(span).grown(chance.uniform(0, 2), style.margin): span for span in spans}
            if new and all(_is_free(box, span, words, places, picture) for box, span in new.items()):
                places |= new
                break
    if style.to_edge:
        right = _sheet_of(page).right
        longer = {box._replace(right=right): span for box, span in places.items()}
        return {box: span for box, span in longer.items() if _is_free(box, span, words, {}, picture)}
    if style.in_column and (first := next((each for each in places.items() if each[1]), None)):
        return _column_from(*first, lines, words, picture, chance)
    return places


def _many_places(page: bytes, words: list[Word], style: Style, chance: random.Random) -> dict[Box, list[Word]]:
    """Runs of whole lines and parts of other lines. The boxes may overlap, and may touch the print around them."""
    picture, places, in_run = first_picture(page), {}, False
    parts, runs = chance.choice((0.1, 0.3, 0.6)), chance.choice((0, 0.1, 0.3))
    for line in lines_of(words):
        in_run = chance.random() < (0.7 if in_run else runs)
        start = chance.choice((0, chance.randrange(len(line))))
        span = line if in_run else line[start : start + chance.choice((1, 2, 3, 5, 20))]
        box = box_around(span).grown(chance.uniform(0, 4), style.margin + chance.uniform(0, 1))
        if (in_run or chance.random() < parts) and box.width > box.height and is_print_on_paper(picture, box):
            places[box] = span
    return places


def _column_from(
    top: Box, span: list[Word], lines: list[list[Word]], words: list[Word], picture, chance: random.Random
) -> dict[Box, list[Word]]:
    """A box and its copies on some of the lines below it, each with the words that it touches."""
    places, most, share = {top: span}, chance.choice((2, 3, 3, 4, 6, 12)), chance.choice((0.5, 1))
    for line in lines:
        drop = span[0].baseline - line[0].baseline
        box = top._replace(bottom=top.bottom - drop, top=top.top - drop)
        touched = [word for word in line if word.core.shared_area(box)]
        if drop > 0 and touched and chance.random() < share and _is_free(box, touched, words, places, picture):
            places[box] = touched
        if len(places) == most:
            break
    return places


def _random_spans(lines: list[list[Word]], extent: str, chance: random.Random) -> list[list[Word]]:
    number, length = chance.randrange(len(lines)), chance.choice((1, 1, 2, 2, 3, 5))
    line = lines[number]
    if extent == "phrase":
        start = chance.randrange(1, len(line) - length) if len(line) > length + 1 else None
        return [line[start : start + length]] if start else []
    if extent in ("start", "end"):
        return [line[:length] if extent == "start" else line[-length:]] if len(line) > length else []
    if extent == "line":
        return [line] if len(line) < 6 or chance.random() < 0.2 else []
    rows = lines[number : number + chance.choice((2, 3, 4) if extent == "lines" else (2, 3, 4, 5, 8, 20))]
    if len(rows) < 2 or not all(0 < one[0].baseline - two[0].baseline < 3 * one[0].size for one, two in pairwise(rows)):
        return []
    return rows if extent == "lines" else [[word for row in rows for word in row]]


def _blank_place(picture, line: list[Word], chance: random.Random) -> dict[Box, list[Word]]:
    """Where a signature might have stood: on bare paper, just above or below a line."""
    width, height, left = chance.uniform(60, 220), chance.uniform(18, 60), line[0].left + chance.uniform(-8, 8)
    bottom = line[0].baseline + chance.choice((line[0].size + 2, -height - 6))
    box = Box(left, bottom, left + width, bottom + height)
    return {box: []} if _is_bare(box, picture) else {}


def _is_bare(box: Box, picture) -> bool:
    return picture.crop(box.pixels(picture)).getextrema()[0] > _PAPER_GREY_LEVEL


def _is_free(box: Box, span: list[Word], words: list[Word], taken: dict[Box, list[Word]], picture) -> bool:
    """Whether a box takes just these words, which are print on paper, and keeps clear of the other boxes."""
    if any(box.shared_area(other) for other in taken):
        return False
    if not span:
        return True
    touched = {word for word in words if word.core.shared_area(box)}
    enough = letters("".join(word.text for word in span)).total() > 1
    return enough and touched == set(span) and is_print_on_paper(picture, box)


def _mark(box: Box, span: list[Word], style: Style, chance: random.Random) -> str:
    if style.in_two:
        middle, step = box.left + box.width * chance.uniform(0.35, 0.65), chance.uniform(0, 1.5)
        halves = box._replace(right=middle), box._replace(left=middle, bottom=box.bottom - step, top=box.top - step)
        return " ".join(_paint(half, style, chance) for half in halves)
    content = _paint(box, style, chance)
    if style.in_column and span:  # the words may be longer than their box
        words = box_around(span)
        content = f"1 g {words.left:.2f} {words.bottom:.2f} {words.width:.2f} {words.height:.2f} re f {content}"
    for word in span if style.see_through else ():
        codes = word.text.encode("ascii", errors="replace")
        stretch = 100 * (word.right - word.left) / stringWidth(codes.decode(), "Helvetica", word.size)
        content += f" BT 0 g /Planted {word.size:.2f} Tf {stretch:.2f} Tz"
        content += f" {word.left:.2f} {word.baseline:.2f} Td <{codes.hex()}> Tj ET"
    return content


def _paint(box: Box, style: Style, chance: random.Random) -> str:
    colour = " ".join(f"{channel:.2f}" for channel in style.fill)
    if style.by_pen:
        width, middle = min(box.height, 16), (box.bottom + box.top) / 2
        xs = (box.left + 2, box.left + box.width / 3, box.right - box.width / 3, box.right - 2)
        rise = chance.uniform(-0.5, 0.5) * min(width, 0.2 * box.width)
        ys = (middle + rise * share + chance.uniform(-1.8, 1.8) for share in (-0.5, -0.17, 0.17, 0.5))
        start, *rest = (f"{x:.2f} {y:.2f}" for x, y in zip(xs, ys, strict=True))
        return f"{colour} RG 1 J {width:.2f} w {start} m {' '.join(rest)} c S"
    content = (
        f"{colour} rg 0 G {style.border:.2f} w {box.left:.2f} {box.bottom:.2f} {box.width:.2f} {box.height:.2f} re"
    )
    content += " B" if style.border else " f"
    if style.labels:
        label = chance.choice(style.labels)
        size = min(style.label_size, 0.72 * box.height, 0.85 * box.width / stringWidth(label, "Helvetica", 1))
        x = box.left + 1 + style.label_at[0] * (box.width - 2 - stringWidth(label, "Helvetica", size))
        y = box.top - 1 - 0.85 * size - style.label_at[1] * (box.height - 2 - 1.05 * size)
        ink = 1 if sum(style.fill) < 1.3 else 0
        content += f" BT {ink} g /Planted {size:.2f} Tf {x:.2f} {y:.2f} Td <{label.encode().hex()}> Tj ET"
    return content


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
            if _is_bare(longer._replace(**{other: start}).grown(0.5, 0.5), picture):
                rule = longer
                break
    return rule
