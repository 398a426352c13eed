"""Where the marks on a training page go, and which words each takes."""

import io
import random
from itertools import pairwise

import pikepdf
from mark_styles import Style
from planting import (
    Word,
    box_around,
    is_print_on_paper,
    lines_of,
)
from viewing import Box, first_picture, letters

_EXTENTS = {"phrase": 5, "start": 1.5, "end": 1.5, "line": 2, "lines": 1.5, "block": 2, "blank": 0.5}
_MARKS_ON_PAGE = (0, 1, 1, 1, 2, 3, 5, 8)
_PLACES_TRIED = 12
_PAPER_GREY_LEVEL = 235


def sheet_of(page: bytes) -> Box:
    with pikepdf.open(io.BytesIO(page)) as pdf:
        return Box(*map(float, pdf.pages[0].mediabox))


def random_places(page: bytes, words: list[Word], style: Style, chance: random.Random) -> dict[Box, list[Word]]:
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
        right = sheet_of(page).right
        longer = {box._replace(right=right): span for box, span in places.items()}
        return {box: span for box, span in longer.items() if _is_free(box, span, words, {}, picture)}
    if style.in_column and (first := next((each for each in places.items() if each[1]), None)):
        return _column_from(*first, lines, words, picture, chance)
    return places


def many_places(page: bytes, words: list[Word], style: Style, chance: random.Random) -> dict[Box, list[Word]]:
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
    return {box: []} if is_bare(box, picture) else {}


def is_bare(box: Box, picture) -> bool:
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
