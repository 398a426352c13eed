"""Redacting ordinary pages in many styles, to give the mark model examples whose right answers are known.

`planting.py` makes one plain mark, to measure the product. Here a page gets up to a dozen, all in one style, or none.
"""

import io
import random
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import pikepdf
import pypdfium2
from decoys import decoy
from excising import excise
from pdfplumber.utils.exceptions import MalformedPDFException, PdfminerException
from planting import (
    Look,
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
_OTHER_LABELS = ("WITNESS 2", "Officer B", "Person A", "Company 1", "s 47F", "K-3", "DS", "Art 4", "Name", "T-14")
_EXTENTS = {"phrase": 5, "start": 1.5, "end": 1.5, "line": 2, "lines": 1.5, "block": 2, "blank": 0.5}
_MARKS_ON_PAGE = (0, 1, 1, 1, 2, 3, 5, 8)
_PLACES_TRIED = 12
_DECOY_SHARE = 0.45  # of pages
_RULED_SIDES = ("b", "b", "l", "lb", "lr", "lr", "bt", "lbt", "lrbt")  # left, right, bottom and top
_RUN_ON_POINTS = (120, 60, 30, 15, 6)  # how far a rule may go on past its mark
_PAPER_GREY_LEVEL = 235


class Style(NamedTuple):
    fill: tuple[float, float, float]
    border: float  # the width of its outline, or 0
    labels: tuple[str, ...]
    label_at: tuple[float, float]  # as shares of the free room to the label's left, and above it
    label_size: float
    margin: float  # in points, above and below the words
    by_pen: bool

    @property
    def ambiguous(self) -> bool:
        """Whether a reader would take such a box for a mark only within a line of words."""
        bare = not self.labels and (min(self.fill) == 1 or len(set(self.fill)) > 1)
        return bare or self.labels == _OTHER_LABELS or (min(self.fill) == 1 and not self.border)


def redacted_page(source: Path, chance: random.Random, *, ruled: bool = False) -> tuple[bytes, list[Box]] | None:
    """A page of the file as a PDF, and the boxes of its marks. None if that page cannot be used.

    If `ruled`, the marks touch rules, as in a table or on a form. Ordinary pages give too few such marks.
    """
    try:
        with pikepdf.open(source) as pdf:
            page = page_alone(chance.choice(list(pdf.pages)))
        return _redact(page, chance, ruled) if page else None
    except (pikepdf.PdfError, pikepdf.PasswordError, pypdfium2.PdfiumError, PdfminerException, MalformedPDFException):
        return None


def _redact(page: bytes, chance: random.Random, ruled: bool) -> tuple[bytes, list[Box]] | None:
    as_scan = chance.random() < 0.65
    style = _random_style(chance, as_scan)
    words, advances = read_words(page)
    places = _random_places(page, words, style, chance) if words else {}
    covered = {word for span in places.values() for word in span}
    if not as_scan:
        doomed = {n for span in places.values() if span for n in range(span[0].glyphs.start, span[-1].glyphs.stop)}
        with pikepdf.open(io.BytesIO(page)) as pdf:
            if not (places and excise(pdf, advances, doomed)):
                return None
            page = saved(pdf)
    paint = " ".join(f"q {_paint(box, style, chance)} Q" for box in places)
    if ruled and min(style.fill) < 1:  # a white box between rules is a cell
        paint += _rules_beside(list(places), first_picture(page), chance)
    if chance.random() < _DECOY_SHARE:
        paint += decoy(first_picture(with_paint(page, Box(0, 0, 0, 0), paint.encode(), False)), chance)
    data = with_paint(page, Box(0, 0, 0, 0), paint.encode(), False)
    if as_scan:
        ocr = [word for word in words if word not in covered] if chance.random() < 0.3 else []
        in_colour = len(set(style.fill)) > 1 or chance.random() < 0.15
        in_colour |= " BI " in paint  # in black and white, a dark photograph would be a black block
        data = scanned(data, ocr, Look(style.fill), chance, in_colour=in_colour)
    return data, list(places)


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


def _random_places(page: bytes, words: list[Word], style: Style, chance: random.Random) -> dict[Box, list[Word]]:
    """Boxes that do not overlap, each with the words that it takes."""
    lines, picture = lines_of(words), first_picture(page)
    extents = {name: weight for name, weight in _EXTENTS.items() if name == "phrase" or not style.ambiguous}
    if style.by_pen:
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
