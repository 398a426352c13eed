"""A small typesetter that sets one paragraph in the several ways that real programs write text."""

import math
from dataclasses import dataclass

from tests import pdfs

LEFT, RIGHT, TOP = 72.0, 540.0, 700.0
PUBLIC = [
    "The panel met in the long room and heard three applications for late licences, the first of",
    "which was put off until the spring because the plans had not been sent to the fire service or",
]
BEFORE, AFTER = "The second was opposed by Dr.", "on grounds of noise, and was refused by four"
WAYS = ("string", "words", "glyphs", "translated", "tex", "pixels")
ALIGNMENTS = ("left", "right", "centre", "justify")


@dataclass(frozen=True)
class Setup:
    font: str = "T"
    size: float = 10
    align: str = "left"
    way: str = "string"
    removed: bool = False
    angle: int = 0
    underline: bool = False


def paragraph(secret, setup):
    lines = [PUBLIC[0].split(), [*BEFORE.split(), secret, *AFTER.split()], PUBLIC[1].split()]
    shown, drawn = [], []
    for row, line in enumerate(lines):
        baseline = TOP - row * 1.4 * setup.size
        starts = _starts(line, setup)
        shown.append(_shown(line, starts, baseline, secret if setup.removed else None, setup))
        if row == 1:
            start = starts[line.index(secret)]
            end = start + _width(secret, setup)
            drawn.append(pdfs.black((start, baseline - 0.25 * setup.size, end, baseline + 0.9 * setup.size)))
            if setup.underline:
                rule = pdfs.rectangle(0, -1.5, _width(line[-1], setup), -1)
                drawn.append(f"q 1 0 0 1 {starts[-1]:.3f} {baseline} cm {rule} f Q\n")
    cos, sin = math.cos(math.radians(setup.angle)), math.sin(math.radians(setup.angle))
    turn = f"1 0 0 1 400 400 cm {cos:.6f} {sin:.6f} {-sin:.6f} {cos:.6f} 0 0 cm 1 0 0 1 -306 -690 cm\n"
    pdf = pdfs.document((turn if setup.angle else "") + "".join(shown + drawn))
    pdf.pages[0].MediaBox = [0, 0, 800, 800] if setup.angle else [0, 0, 612, 792]
    return pdfs.saved(pdf)


def _width(words, setup):
    return pdfs.width(words, setup.font, setup.size)


def _starts(line, setup):
    space, natural = _width(" ", setup), _width(" ".join(line), setup)
    slack = RIGHT - LEFT - natural
    position = LEFT + {"right": slack, "centre": slack / 2}.get(setup.align, 0)
    space += slack / (len(line) - 1) if setup.align == "justify" else 0
    starts = []
    for word in line:
        starts.append(position)
        position += _width(word, setup) + space
    return starts


def _shown(line, starts, baseline, removed, setup):
    font = f"/{setup.font} {setup.size} Tf"
    spaced = [(word + " " * (setup.way != "tex" and index < len(line) - 1)) for index, word in enumerate(line)]
    glyphs = [
        (char, start + _width(word[:index], setup))
        for word, start in zip(spaced, starts, strict=True)
        for index, char in enumerate(word)
        if char == " " or word.strip() != removed
    ]
    if setup.way == "glyphs":
        return "".join(f"BT {font} 1 0 0 1 {x:.4f} {baseline} Tm {pdfs.string(char)} Tj ET\n" for char, x in glyphs)
    if setup.way == "words":
        moves, pen = [], 0.0
        for word, start in zip(spaced, starts, strict=True):
            if word.strip() == removed:
                word, start = " ", start + _width(removed, setup)
            moves.append(f"{start - pen:.4f} {baseline if not pen else 0} Td {pdfs.string(word)} Tj")
            pen = start
        return f"BT {font} {' '.join(moves)} ET\n"
    if setup.way == "pixels":
        glyphs = [glyphs[0], *((char, round(x / 0.12) * 0.12) for char, x in glyphs[1:])]
    stretch = starts[1] - starts[0] - _width(spaced[0], setup) if setup.way == "string" else 0.0
    parts, pen = [], starts[0]
    for char, x in glyphs:
        shift = round((pen - x) * 1000 / setup.size, 2)
        parts += [f"{shift:g}"] * bool(shift) + [pdfs.string(char)]
        pen += _width(char, setup) - shift * setup.size / 1000 + stretch * (char == " ")
    array = f"[{' '.join(parts)}] TJ".replace(") (", "")
    if setup.way == "translated":
        return f"q 1 0 0 1 {starts[0]:.4f} {baseline} cm BT {font} {array} ET Q\n"
    return f"BT {font} {stretch:.5f} Tw {starts[0]:.4f} {baseline} Td {array} ET\n"
