"""Things that look like marks and are none, to paint on training pages. Ordinary files have too few of each."""

import random

from reportlab.pdfbase.pdfmetrics import stringWidth
from viewing import Box

_PLACES_TRIED = 25
_PAPER_GREY_LEVEL = 235
_CATEGORIES = ("North", "South", "Rural", "Urban", "Other", "Total", "Rail", "Road", "Water", "2019", "2020", "Q3")
_HEADINGS = ("Note", "Step 2", "Summary", "Begin", "Agenda", "Section B", "Caution", "Review", "Results")


def decoy(picture, chance: random.Random) -> str:
    """The operators that paint one on bare paper. Empty if the page, which `picture` shows, has no room for it."""
    width, height, content = chance.choice((_bar_chart, _photograph, _reversed_heading, _emblem, _pale_table))(chance)
    for _ in range(_PLACES_TRIED):
        left, bottom = chance.uniform(30, 400), chance.uniform(30, 700)
        room = picture.crop(Box(left, bottom, left + width, bottom + height).grown(6, 6).pixels(picture))
        if room.getextrema()[0] > _PAPER_GREY_LEVEL:
            return f" q 1 0 0 1 {left:.2f} {bottom:.2f} cm {content} Q"
    return ""


def _text(words: str, x: float, y: float, size: float, level: float = 0) -> str:
    return f" BT {level} g /Planted {size:.2f} Tf {x:.2f} {y:.2f} Td <{words.encode().hex()}> Tj ET"


def _bar_chart(chance: random.Random) -> tuple[float, float, str]:
    """Black bars always have figures. Without them they look just like the redacted lines of an email's header."""
    size, level = chance.uniform(7, 12), chance.choice((0, chance.uniform(0.4, 0.8), chance.uniform(0.4, 0.8)))
    with_figures = not level or chance.random() < 0.4
    names, thickness = chance.sample(_CATEGORIES, chance.randint(3, 5)), size * chance.uniform(0.9, 1.5)
    start = max(stringWidth(name, "Helvetica", size) for name in names) + chance.uniform(2, 8)
    pitch, content = thickness * chance.uniform(1.15, 1.7), ""
    for row, name in enumerate(names):
        length, baseline = chance.uniform(15, 130), row * pitch + (thickness - 0.7 * size) / 2
        content += f" {level:.2f} g {start:.2f} {row * pitch:.2f} {length:.2f} {thickness:.2f} re f"
        content += _text(name, 0, baseline, size)
        content += _text(f"{length:.0f}", start + length + 4, baseline, size) if with_figures else ""
    return start + 155, len(names) * pitch, content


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
    box = f"{chance.choice((0, chance.uniform(0.1, 0.5))):.2f} g 0 0 {width:.2f} {height:.2f} re f"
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
