"""Read a file's words as a viewer would copy them, and set its redactions among them."""

from __future__ import annotations

import math
import re
import unicodedata
import zlib
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import takewhile
from typing import NamedTuple

import pypdfium2
import pypdfium2.raw as pdfium

from redactlint.locate.secrets import Place
from redactlint.passages import GAP, Bounds, Probe, Probes, Words
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.reading.document import Document

_WORD = re.compile(r"(?:[^\W_]|[\x02\ufffe](?:\r\n)?)+")
"""PDFium marks a hyphen at a line's end with one of these two characters."""
_SENTENCE_END = re.compile(r"[.!?]\W*\s")
_SPACE, _BESIDE = 0.27, 3.0
"""Ems: the room between two lines' words, and that within which a word stands beside a mark."""
_MOST_WORDS, _FEWEST_ON_A_SIDE, _FEWEST_WORDS, _PROSE = 5, 2, 7, 5
_HEADINGS = frozenset(
    ["from", "to", "cc", "bcc", "sent", "date", "subject", "re", "name", "dear", "van", "aan", "von", "an", "de", "à"]
)


class _Word(NamedTuple):
    key: int
    box: Box
    """Along the print."""
    size: float
    follows: str
    """What stands between it and the word before."""
    heading: bool = False
    places: tuple[Place, ...] = ()


def words_of(document: Document, marks: Sequence[tuple[int, Bounds]]) -> Words:
    """Whatever lies at a mark is left out, be it a label or hidden text, and a `GAP` stands for it."""
    boxes = _by_page(marks)
    found = Words(array("I"), array("I"), array("f"), array("f"))
    for number in range(1, len(document.pages) + 1):
        words, frame = _read(document, number)
        covers = [Box(*box).transformed(frame.from_page) for box in boxes[number]]
        for previous, word in zip([None, *words], words, strict=False):
            lead = (word.box.x0 - previous.box.x1) / word.size if previous else -1.0
            found.keys.append(GAP if any(box.holds(word.box.centre) for box in covers) else word.key)
            found.pages.append(number)
            found.widths.append(word.box.width / word.size)
            found.leads.append(lead if 0 <= lead < _BESIDE and "\n" not in word.follows else _SPACE)
    return found


def probes_of(document: Document, places: Sequence[Place]) -> Probes:
    marks = tuple(dict.fromkeys((place.page, tuple(place.box)) for place in places))
    measured: dict[int, dict[int, Place]] = defaultdict(dict)
    for place in (place for place in places if place.ems):
        measured[place.page].setdefault(place.redaction, place)
    boxes, gaps = _by_page(marks), list[Probe]()
    for number, own in measured.items():
        words, frame = _read(document, number)
        covers = [Box(*box).transformed(frame.from_page) for box in boxes[number]]
        words = _with_gaps([w for w in words if not any(box.holds(w.box.centre) for box in covers)], own, frame)
        gaps += filter(None, (_probe(words, index) for index, word in enumerate(words) if word.places))
    return Probes(marks, tuple(gaps))  # type: ignore[arg-type]


def _by_page(marks: Sequence[tuple[int, Sequence[float]]]) -> dict[int, list[Sequence[float]]]:
    boxes = defaultdict(list)
    for page, box in marks:
        boxes[page].append(box)
    return boxes


def _read(document: Document, number: int) -> tuple[list[_Word], Frame]:
    with closing(document.view(number - 1)) as view, closing(view.get_textpage()) as letters:
        text = letters.get_text_range()
        matches = list(_WORD.finditer(text))
        ends = [
            [pdfium.FPDFText_GetCharIndexFromTextIndex(letters, at) for at in (m.start(), m.end() - 1)] for m in matches
        ]
        frame, words, position = _direction(letters, [first for first, _ in ends[:200]]), [], 0
        for match, (first, last) in zip(matches, ends, strict=True):
            if (size := _size(letters, first)) and last >= 0:
                start, end = (
                    Box(*letters.get_charbox(each, loose=True)).transformed(frame.from_page) for each in (first, last)
                )
                broken = abs(end.y0 - start.y0) > size / 2
                box = start._replace(x1=start.x0 + len(match[0]) * size / 2) if broken else Box.joining((start, end))
                folded = unicodedata.normalize("NFKC", re.sub(r"[\W_]", "", match[0])).casefold()
                heading = folded in _HEADINGS and (folded == "dear" or text[match.end() : match.end() + 1] == ":")
                key = zlib.crc32(folded.encode(errors="replace")) or 1
                words.append(_Word(key, box, size, text[position : match.start()], heading))
            position = match.end()
    return words, frame


def _size(letters: pypdfium2.PdfTextPage, index: int) -> float:
    matrix = pdfium.FS_MATRIX()
    known = pdfium.FPDFText_GetMatrix(letters, index, matrix)
    return abs(pdfium.FPDFText_GetFontSize(letters, index)) * math.hypot(matrix.c, matrix.d) if known else 0.0


def _direction(letters: pypdfium2.PdfTextPage, indices: list[int]) -> Frame:
    matrix, turns = pdfium.FS_MATRIX(), Counter[int]()
    for index in indices:
        if pdfium.FPDFText_GetMatrix(letters, index, matrix):
            turns[round(math.atan2(matrix.b, matrix.a) / (math.pi / 2)) % 4] += 1
    return Frame(*((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))[max(turns, key=turns.__getitem__, default=0)])


def _with_gaps(words: list[_Word], places: dict[int, Place], frame: Frame) -> list[_Word]:
    """Each gap goes after the word on its left, or before that on its right. Gaps that meet become one."""
    at: dict[int, list[Place]] = defaultdict(list)
    for place in places.values():
        box = place.box.transformed(frame.from_page)
        level = [(n, w) for n, w in enumerate(words) if box.y0 < w.box.centre[1] < box.y1]
        near = [(box.x0 - w.box.x1, n + 1) for n, w in level if -1 < (box.x0 - w.box.x1) / w.size < _BESIDE]
        near = near or [(w.box.x0 - box.x1, n) for n, w in level if -1 < (w.box.x0 - box.x1) / w.size < _BESIDE]
        if near:
            at[min(near)[1]].append(place)
    for index in sorted(at, reverse=True):
        own = tuple(at[index])
        words.insert(index, _Word(GAP, own[0].box.transformed(frame.from_page), 1.0, "", places=own))
    return words


def _probe(words: list[_Word], index: int) -> Probe | None:
    gap, places = words[index], words[index].places
    before = list(_side(words[max(0, index - _MOST_WORDS) : index][::-1], forward=False))[::-1]
    after = list(_side(words[index + 1 : index + 1 + _MOST_WORDS], forward=True))
    if min(len(before), len(after)) < _FEWEST_ON_A_SIDE or len(before) + len(after) < _FEWEST_WORDS:
        return None
    level = [word for word in words[max(0, index - 20) : index + 20] if gap.box.y0 < word.box.centre[1] < gap.box.y1]
    in_prose = len(level) > _PROSE and not any(word.heading for word in (*level, *before, *after))
    spaces, ems = _SPACE * (len(places) - 1), sum(place.ems for place in places)
    least = ems - sum(place.grain for place in places)
    most = math.inf if math.isinf(least) else ems + spaces
    keys = (tuple(word.key for word in side) for side in (before, after))
    context = sum(word.box.width / word.size for word in (*before, *after))
    return Probe(
        places[0].page,
        places[0].redaction,
        places[0].box,
        next(keys),
        next(keys),
        context,
        max(0.0, least),
        most,
        in_prose,
    )


def _side(outward: list[_Word], *, forward: bool) -> Iterator[_Word]:
    """Up to the next gap; and to the sentence's end if there are words enough, since a quotation may stop there."""
    for count, word in enumerate(takewhile(lambda word: not word.places, outward)):
        parting = (word if forward else outward[count - 1]).follows
        if count > _FEWEST_ON_A_SIDE and _SENTENCE_END.search(parting):
            return
        yield word
