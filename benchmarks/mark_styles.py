"""The looks of the marks on training pages, and the operators that paint them."""

import random
from typing import NamedTuple

from planting import (
    Word,
    box_around,
)
from reportlab.pdfbase.pdfmetrics import stringWidth
from viewing import Box

_CODES = ("(b)(4)", "(b)(6)", "(b) (7)(C)", "b5", "7(1)(b)", "10.2.e", "s.43(2)", "1.4(c)", "REDACTED", "Withheld")
_PAIRS_OF_CODES = ("(b)(5) (b)(6)", "(b)(6), (b)(7)(C)", "b6, b7C", "(b)(3):(b)(7)(E)", "s.40(2) s.41", "10.2.e/g")
_CENTRED = ((0.5, 0.5), (0.1, 0.5))
_OTHER_LABELS = ("WITNESS 2", "Officer B", "Person A", "Company 1", "s 47F", "K-3", "DS", "Art 4", "Name", "T-14")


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


def random_style(chance: random.Random, as_scan: bool) -> Style:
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


def rare_style(chance: random.Random, as_scan: bool) -> Style:
    style = random_style(chance, as_scan)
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


def painted_mark(box: Box, span: list[Word], style: Style, chance: random.Random) -> str:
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
