"""Things that look like marks and are none, to paint on training pages. Ordinary files have too few of each."""

import random
from itertools import accumulate

from reportlab.pdfbase.pdfmetrics import stringWidth
from viewing import Box

_PLACES_TRIED = 25
_PAPER_GREY_LEVEL = 235
_CATEGORIES = ("North", "South", "Rural", "Urban", "Other", "Total", "Rail", "Road", "Water", "2019", "2020", "Q3")
_HEADINGS = ("Note", "Step 2", "Summary", "Begin", "Agenda", "Section B", "Caution", "Review", "Results")


def decoy(picture, chance: random.Random) -> str:
    """The operators that paint one on bare paper. Empty if the page, which `picture` shows, has no room for it."""
    charts, tables = (_bar_chart, _stacked_bars, _column_chart), (_pale_table, _table_with_dark_heads)
    draw = chance.choice((*charts, *tables, _diagram, _photograph, _reversed_heading, _emblem))
    width, height, content = draw(chance)
    for _ in range(_PLACES_TRIED):
        left, bottom = chance.uniform(30, 400), chance.uniform(30, 700)
        room = picture.crop(Box(left, bottom, left + width, bottom + height).grown(6, 6).pixels(picture))
        if room.getextrema()[0] > _PAPER_GREY_LEVEL:
            return f" q 1 0 0 1 {left:.2f} {bottom:.2f} cm {content} Q"
    return ""


def timing_marks(sheet: Box, marks: list[Box], chance: random.Random) -> str:
    """Equal black boxes in both margins, by which a machine aligns a form. They keep clear of `marks`."""
    width, height, inset = chance.uniform(10, 36), chance.uniform(6, 16), chance.uniform(6, 26)
    count = chance.choice((2, 2, 3, 6))
    rows = [inset + number * (sheet.height - 2 * inset - height) / (count - 1) for number in range(count)]
    boxes = (Box(x, y, x + width, y + height) for x in (inset, sheet.width - inset - width) for y in rows)
    free = (box for box in boxes if not any(box.grown(6, 6).shared_area(mark) for mark in marks))
    return "".join(_box(box.left, box.bottom, width, height, 0) for box in free)


def _text(words: str, x: float, y: float, size: float, level: float = 0) -> str:
    return f" BT {level} g /Planted {size:.2f} Tf {x:.2f} {y:.2f} Td <{words.encode().hex()}> Tj ET"


def _line(x0: float, y0: float, x1: float, y1: float) -> str:
    return f" {x0:.2f} {y0:.2f} m {x1:.2f} {y1:.2f} l S"


def _box(x: float, y: float, width: float, height: float, level: float, operator: str = "f") -> str:
    return f" {level:.2f} g {x:.2f} {y:.2f} {width:.2f} {height:.2f} re {operator}"


def _pen(chance: random.Random) -> str:
    return f" {chance.choice((0, chance.uniform(0, 0.5))):.2f} G {chance.uniform(0.4, 1.1):.2f} w"


def _bar_chart(chance: random.Random) -> tuple[float, float, str]:
    """Black bars always have figures. Without them they look just like the redacted lines of an email's header."""
    size, level = chance.uniform(7, 12), chance.choice((0, chance.uniform(0.4, 0.8), chance.uniform(0.4, 0.8)))
    with_figures = not level or chance.random() < 0.4
    names, thickness = chance.sample(_CATEGORIES, chance.randint(3, 5)), size * chance.uniform(0.9, 1.5)
    start = max(stringWidth(name, "Helvetica", size) for name in names) + chance.uniform(2, 8)
    pitch, content = thickness * chance.uniform(1.15, 1.7), ""
    for row, name in enumerate(names):
        length, baseline = chance.uniform(15, 130), row * pitch + (thickness - 0.7 * size) / 2
        content += _box(start, row * pitch, length, thickness, level)
        content += _text(name, 0, baseline, size)
        content += _text(f"{length:.0f}", start + length + 4, baseline, size) if with_figures else ""
    return start + 155, len(names) * pitch, content


def _stacked_bars(chance: random.Random) -> tuple[float, float, str]:
    """Level bars over a scale, each in one to four parts. They may all be shares of one length, and bear figures."""
    size, longest, as_shares = chance.uniform(5, 10), chance.uniform(80, 300), chance.random() < 0.4
    names, thickness = chance.sample(_CATEGORIES, chance.randint(3, 8)), size * chance.uniform(0.7, 2.6)
    greys = (chance.uniform(0.2, 0.8) for _ in range(3))
    levels = chance.sample((0, 1, *greys), chance.randint(2 if as_shares else 1, 4))
    figure_at = chance.choice((None, 0.5, 1)) if thickness > size else None
    with_axes = figure_at is None or chance.random() < 0.4
    pitch, start, content = thickness * chance.uniform(1.15, 1.9), 4 * size, _pen(chance)
    for row, name in enumerate(names):
        parts, bottom = [chance.uniform(0.1, 1) for _ in levels], 12 + (row + 0.2) * pitch
        scale = longest * (1 if as_shares else chance.uniform(0.2, 1)) / sum(parts)
        baseline = bottom + (thickness - 0.7 * size) / 2
        for before, part, level in zip(accumulate([0, *parts[:-1]]), parts, levels, strict=True):
            left, figure = start + scale * before, f"{30 * part:.0f}"
            content += _box(left, bottom, scale * part, thickness, level, "B" if 1 in levels else "f")
            room = scale * part - stringWidth(figure, "Helvetica", size) - 6
            if figure_at and room > 0:
                content += _text(figure, left + 3 + figure_at * room, baseline, size, level=int(level < 0.55))
        content += _text(name, 0, baseline, size)
    top = 12 + (len(names) + 0.2) * pitch
    content += _line(start, 12, start, top) + _line(start, 12, start + longest, 12) if with_axes else ""
    content += "".join(_text(str(25 * step), start + step * longest / 4 - 3, 2, size) for step in range(5))
    return start + longest + 2 * size, top, content


def _column_chart(chance: random.Random) -> tuple[float, float, str]:
    """Upright bars, singly or in pairs, with or without an axis, a frame and error bars."""
    size, width, tallest = chance.uniform(6, 10), chance.uniform(7, 28), chance.uniform(30, 100)
    levels = chance.choices((0, 0, chance.uniform(0.3, 0.8)), k=chance.randint(1, 2))
    names, whisker = chance.sample(_CATEGORIES, chance.randint(3, 6)), chance.choice((0, chance.uniform(3, 8)))
    pitch, foot, content = max(3.5 * size, width * (len(levels) + chance.uniform(0.3, 1.2))), 1.5 * size, _pen(chance)
    for column, name in enumerate(names):
        for number, level in enumerate(levels):
            left, height = 25 + column * pitch + number * width, tallest * chance.uniform(0.15, 1)
            middle, top = left + width / 2, foot + height + whisker
            content += _box(left, foot, width, height, level)
            content += _line(middle, foot + height, middle, top) + _line(
                middle - whisker / 3, top, middle + whisker / 3, top
            )
        content += _text(name, 25 + column * pitch, 1, size)
    right, top = 25 + len(names) * pitch, foot + tallest + whisker + 4
    axes = _line(18, foot, right, foot) + _line(18, foot, 18, top)
    content += chance.choice(("", axes, axes, _box(18, foot, right - 18, top - foot, 0, "S")))
    return right, top, content + "".join(_text(str(20 * n), 2, foot + n * tallest / 3 - 2, size) for n in range(4))


def _diagram(chance: random.Random) -> tuple[float, float, str]:
    """Boxes in a row, joined by arrows. Each holds a word or nothing."""
    size, height, space = chance.uniform(6, 10), chance.uniform(12, 36), chance.uniform(12, 35)
    level, left, content = chance.choice((1, 1, 0, chance.uniform(0.5, 0.85))), 0.0, _pen(chance)
    for number in range(chance.randint(2, 4)):
        if number:
            middle, left = height / 2, left + space
            content += _line(left - space, middle, left, middle)
            content += _line(left - 4, middle - 2, left, middle) + _line(left - 4, middle + 2, left, middle)
        word = chance.choice(("", *chance.sample(_HEADINGS, 2)))
        length = stringWidth(word, "Helvetica", size)
        width = max(length, 15) + chance.uniform(6, 35)
        content += _box(left, 0, width, height, level, "B")
        content += _text(word, left + (width - length) / 2, (height - 0.7 * size) / 2, size, level=int(level < 0.5))
        left += width
    return left, height, content


def _table_with_dark_heads(chance: random.Random) -> tuple[float, float, str]:
    """A ruled table whose first row is shaded, with one word at the left or in the middle of each cell."""
    size, rows, at = chance.uniform(7, 11), chance.randint(1, 4), chance.choice((0, 0.5))
    height, level = size * chance.uniform(1.2, 2.2), chance.choice((0, chance.uniform(0.1, 0.75)))
    parting, left, content = chance.choice((0, chance.uniform(0.4, 1.5))), 0.0, _pen(chance)
    for width in [chance.uniform(50, 120) for _ in range(chance.randint(2, 4))]:
        content += _box(left, rows * height, width - parting, height, level)
        for row, word in enumerate(chance.choices(_CATEGORIES, k=rows + 1)):
            x, is_head = left + 3 + at * (width - 6 - stringWidth(word, "Helvetica", size)), row == rows
            content += "" if is_head else _box(left, row * height, width, height, 0, "S")
            content += _text(
                word, x, row * height + (height - 0.7 * size) / 2, size, level=int(is_head and level < 0.55)
            )
        left += width
    return left, (rows + 1) * height, content


def _photograph(chance: random.Random) -> tuple[float, float, str]:
    """A dark picture with little contrast, as an inline image."""
    width, height, columns, rows = chance.uniform(50, 260), chance.uniform(30, 130), *chance.choices(range(4, 24), k=2)
    darkest, spread = chance.randint(0, 60), chance.randint(45, 100)
    samples = bytes(darkest + chance.randrange(spread) for _ in range(columns * rows)).hex()
    image = f"BI /W {columns} /H {rows} /CS /G /BPC 8 /I true /F /AHx ID {samples}> EI"
    return width, height, f"{width:.2f} 0 0 {height:.2f} 0 0 cm {image}"


def _reversed_heading(chance: random.Random) -> tuple[float, float, str]:
    heading, size = chance.choice(_HEADINGS), chance.uniform(11, 18)
    margin, height = size * chance.uniform(0.3, 3), size * chance.uniform(1.2, 2.5)
    width = stringWidth(heading, "Helvetica", size) + 2 * margin
    box = _box(0, 0, width, height, chance.choice((0, chance.uniform(0.1, 0.5))))
    return width, height, box + _text(heading, margin, (height - 0.7 * size) / 2, size, level=1)


def _emblem(chance: random.Random) -> tuple[float, float, str]:
    """A tile with rounded corners and a white figure on it, over a name."""
    side, radius, level = chance.uniform(35, 80), chance.uniform(0, 12), chance.choice((0, chance.uniform(0.3, 0.7)))
    content = f"{level:.2f} g {level:.2f} G 1 j {2 * radius:.2f} w"
    content += f" {radius:.2f} {radius + 14:.2f} {side - 2 * radius:.2f} {side - 2 * radius:.2f} re B 1 g"
    count = chance.randint(3, 9)
    step = 0.7 * side / count
    for column, row in (divmod(number, count) for number in range(count**2) if chance.random() < 0.55):
        x, y = 0.15 * side + column * step, 14 + 0.18 * side + row * step
        content += f" {x:.2f} {y:.2f} {0.8 * step:.2f} {0.8 * step:.2f} re f"
    return side, side + 14, content + _text(chance.choice(_HEADINGS), 0, 2, 9, level)


def _pale_table(chance: random.Random) -> tuple[float, float, str]:
    """Its rules are so faint that a scan keeps only some of them."""
    size, height, rows = chance.uniform(7, 11), chance.uniform(14, 26), chance.randint(2, 5)
    widths, left, content = [chance.uniform(45, 110) for _ in range(chance.randint(2, 4))], 0.0, ""
    level = chance.uniform(0.65, 0.88)
    for width in widths:
        for bottom in (row * height for row in range(rows)):
            content += f" {level:.2f} G {chance.uniform(0.2, 0.8):.2f} w"
            content += f" {left:.2f} {bottom:.2f} {width:.2f} {height:.2f} re S"
            content += _text(chance.choice(_CATEGORIES), left + 2, bottom + height - size - 1, size)
        left += width
    return left, rows * height, content
