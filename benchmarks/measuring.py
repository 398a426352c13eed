"""What the benchmarks share: timing a whole process, and making documents to time it on."""

import io
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pikepdf
import psutil
import pypdfium2
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

REDACTLINT = [str(Path(sys.executable).with_name("redactlint"))]
_SENTENCE = "the panel heard that a permit for the old depot was put off until plans reached the fire service"
_WORDS = _SENTENCE.split()
_SYLLABLES = ["bra", "quil", "mow", "ith", "zan", "fel", "dor", "wym", "ick", "ost"]
_FONT = "Times-Roman"


class Cost(NamedTuple):
    cpu: float
    """Seconds, in the process and all its workers."""
    wall: float
    megabytes: float
    """The peak memory of all of them together, sampled five times a second."""


def cost(command: Sequence[object]) -> Cost:
    started, peak = time.monotonic(), 0
    with tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=errors)
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            with suppress(psutil.Error):
                family = (root := psutil.Process(process.pid), *root.children(recursive=True))
                peak = max(peak, sum(map(_memory_of, family)))
            time.sleep(0.2)
        process.returncode = os.waitstatus_to_exitcode(ended[1])
        errors.seek(0)
        if "Traceback" in (said := errors.read()) or process.returncode not in (0, 1):
            sys.exit(f"{command[0]} failed: {said[-400:]}")
    return Cost(ended[2].ru_utime + ended[2].ru_stime, time.monotonic() - started, peak / 2**20)


def _memory_of(process: psutil.Process) -> int:
    """Where the system can tell, a page that processes share is divided among them."""
    sizes = process.memory_full_info()
    return int(getattr(sizes, "pss", sizes.rss))


def medians(commands: Sequence[Sequence[object]], runs: int) -> list[Cost]:
    """The commands take turns, so that a busy spell on the machine falls on all alike."""
    rounds = [[cost(command) for command in commands] for _ in range(runs)]
    return [Cost(*map(statistics.median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def prose(pages: int, boxes: int, *, lines: int = 40, size: float = 11, seed: int = 0, ocr: bool = False) -> bytes:
    """Pages of text, each with `boxes` invented names under black boxes. With `ocr` the text is invisible."""
    chance, output = random.Random(seed), io.BytesIO()
    canvas = Canvas(output, pagesize=(612, 792), invariant=True)
    per_line = round(44 / (size / 4))
    for _ in range(pages):
        canvas.setFont(_FONT, size)
        places = [(row, column) for row in range(lines) for column in range(1, per_line, 3)]
        hidden = set(chance.sample(places, boxes))
        for row in range(lines):
            names = {c: "".join(chance.sample(_SYLLABLES, 2)).title() for c in range(per_line) if (row, c) in hidden}
            words = [names.get(column) or chance.choice(_WORDS) for column in range(per_line)]
            baseline = 730 - row * 680 / lines
            canvas.drawString(60, baseline, " ".join(words), mode=3 if ocr else None)
            for column, name in names.items():
                start = 60 + stringWidth(" ".join([*words[:column], ""]), _FONT, size)
                canvas.rect(start, baseline - size / 4, stringWidth(name, _FONT, size), 1.15 * size, stroke=0, fill=1)
        canvas.showPage()
    canvas.save()
    return output.getvalue()


def drawing(paths: int, glyphs: int) -> bytes:
    """A sheet that grows with what is on it: strokes and fills that cross, short labels, and one covered name."""
    chance, output = random.Random(0), io.BytesIO()
    side = 12 * math.sqrt(paths + glyphs)
    canvas = Canvas(output, pagesize=(side, side + 40), invariant=True)
    for number in range(paths):
        x, y, path = chance.uniform(0, side), chance.uniform(0, side - 20), canvas.beginPath()
        path.moveTo(x, y)
        for _ in range(4):
            path.lineTo(x + chance.uniform(-12, 12), y + chance.uniform(-12, 12))
        canvas.setFillColorRGB(*(chance.random() for _ in range(3)))
        canvas.drawPath(path, fill=number % 2)
    canvas.setFillGray(0)
    canvas.setFont(_FONT, 9)
    for _ in range(glyphs // 4):
        canvas.drawString(
            chance.uniform(0, side - 30), chance.uniform(0, side - 20), "".join(chance.sample("abcdeh", 4))
        )
    canvas.drawString(20, side + 20, "It was drawn by Quilmow for the panel.")
    canvas.rect(20 + stringWidth("It was drawn by ", _FONT, 9), side + 17, stringWidth("Quilmow", _FONT, 9), 11, 0, 1)
    canvas.save()
    return output.getvalue()


def scanned(data: bytes) -> bytes:
    """The same pages as 200 dpi JPEG pictures, with their boxes burned in."""
    output = io.BytesIO()
    canvas = Canvas(output, pagesize=(612, 792), invariant=True)
    for page in pypdfium2.PdfDocument(data):
        picture = io.BytesIO()
        page.render(scale=200 / 72).to_pil().convert("L").save(picture, "JPEG", quality=60)
        picture.seek(0)
        canvas.drawImage(ImageReader(picture), 0, 0, 612, 792)
        canvas.showPage()
    canvas.save()
    return output.getvalue()


def overlaid(under: bytes, over: bytes) -> bytes:
    """Each page of one document drawn over that of another."""
    output = io.BytesIO()
    with pikepdf.open(io.BytesIO(under)) as pdf, pikepdf.open(io.BytesIO(over)) as layers:
        for page, layer in zip(pdf.pages, layers.pages, strict=True):
            page.add_overlay(layer)
        pdf.save(output)
    return output.getvalue()
