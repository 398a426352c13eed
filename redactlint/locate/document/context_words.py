"""Hash a file's words in the order in which a viewer would copy them, and find the words around each redaction."""

from __future__ import annotations

import math
import re
import unicodedata
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from redactlint.locate.text.secret_matcher import RedactionSite
from redactlint.pdf.drawing.letters import Letters
from redactlint.pdf.geometry import Box, Frame, Matrix
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.document import Document
from redactlint.word_hashes import GAP, Bounds, Probe, Words

_WORD = re.compile(r"(?:[^\W_]|[\x02\ufffe](?:\r\n)?)+")
"""PDFium marks a hyphen at a line's end with one of these two characters."""
_SENTENCE_END = re.compile(r"[.!?]\W*\s")
_SPACE_EMS = 0.27  # assumed where no space can be measured, as between two lines
_BESIDE_EMS = 3.0  # the widest space between a word and the word or mark beside it
_FEWEST_SIDE_WORDS, _MOST_SIDE_WORDS = 2, 5  # on each side of a gap
_FEWEST_CONTEXT_WORDS = 7  # on both sides together
_PROSE_LINE_WORDS = 5  # a line of prose has more
_DIRECTION_SAMPLE_WORDS = 50  # from which the direction of a page's text is taken
_HEADINGS = frozenset(
    ["from", "to", "cc", "bcc", "sent", "date", "subject", "re", "name", "dear", "van", "aan", "von", "an", "de", "à"]
)


class _HashedWord(NamedTuple):
    key: int
    box: Box  # in the frame of the page's text
    size: float
    follows: str  # the characters between this word and the one before
    heading: bool = False
    places: tuple[RedactionSite, ...] = ()


def hashed_words(document: Document, marks: Sequence[tuple[int, Bounds]], pages: range) -> Words:
    """The hashed words of some pages. A `GAP` replaces each word at a mark, whether a label or hidden text."""
    boxes, found = defaultdict[int, list[Bounds]](list), Words()
    for number, box in marks:
        boxes[number].append(box)
    for number in (index + 1 for index in pages):
        words, frame = _read(document, number)
        covers = BoxIndex((Box(*box).transformed(frame.from_page), box) for box in boxes[number])
        for previous, word in zip([None, *words], words, strict=False):
            lead = (word.box.x0 - previous.box.x1) / word.size if previous else -1.0
            found.keys.append(GAP if covers.near(Box(*word.box.centre, *word.box.centre)) else word.key)
            found.pages.append(number)
            found.widths.append(word.box.width / word.size)
            found.leads.append(lead if 0 <= lead < _BESIDE_EMS and "\n" not in word.follows else _SPACE_EMS)
    return found


def probes_of(document: Document, number: int, places: Sequence[RedactionSite]) -> tuple[Probe, ...]:
    """The words around each measured gap of one page. `places` are all the redactions on that page."""
    if not (measured := {place.redaction: place for place in reversed(places) if place.ems}):
        return ()
    words, frame = _read(document, number)
    covers = BoxIndex((place.box.transformed(frame.from_page), place) for place in places)
    words = [word for word in words if not covers.near(Box(*word.box.centre, *word.box.centre))]
    words = _with_gaps(words, [*reversed(measured.values())], frame)
    return tuple(probe for index, word in enumerate(words) if word.places and (probe := _probe(words, index)))


def _read(document: Document, number: int) -> tuple[list[_HashedWord], Frame]:
    with closing(document.view(number - 1)) as view, closing(view.get_textpage()) as textpage:
        text, letters = textpage.get_text_range(), Letters(textpage)
        words, position = [], 0
        matches = list(_WORD.finditer(text))
        frame = _direction(letters.matrix(match.start()) for match in matches[:_DIRECTION_SAMPLE_WORDS])
        for match in matches:
            if size := letters.size(match.start()):
                start, end = (letters.box(at).transformed(frame.from_page) for at in (match.start(), match.end() - 1))
                broken = abs(end.y0 - start.y0) > size / 2
                box = start._replace(x1=start.x0 + len(match[0]) * size / 2) if broken else Box.joining((start, end))
                key, folded = _key(match[0])
                heading = folded in _HEADINGS and (folded == "dear" or text[match.end() : match.end() + 1] == ":")
                words.append(_HashedWord(key, box, size, text[position : match.start()], heading))
            position = match.end()
    return words, frame


@lru_cache(maxsize=1 << 14)
def _key(word: str) -> tuple[int, str]:
    folded = unicodedata.normalize("NFKC", re.sub(r"[\W_]", "", word)).casefold()
    return zlib.crc32(folded.encode(errors="replace")) or 1, folded


def _direction(matrices: Iterable[Matrix]) -> Frame:
    turns = Counter(round(math.atan2(b, a) / (math.pi / 2)) % 4 for a, b, *_ in matrices)
    return Frame(*((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))[max(turns, key=turns.__getitem__, default=0)])


def _with_gaps(words: list[_HashedWord], places: list[RedactionSite], frame: Frame) -> list[_HashedWord]:
    """Each gap goes after the word on its left, or before the word on its right. Gaps that meet become one."""
    at: dict[int, list[RedactionSite]] = defaultdict(list)
    index = BoxIndex((word.box.grown(_BESIDE_EMS * word.size), (number, word)) for number, word in enumerate(words))
    for place in places:
        box = place.box.transformed(frame.from_page)
        row = [(n, w) for n, w in index.near(box) if box.y0 < w.box.centre[1] < box.y1]
        near = [(box.x0 - w.box.x1, n + 1) for n, w in row if -1 < (box.x0 - w.box.x1) / w.size < _BESIDE_EMS]
        near = near or [(w.box.x0 - box.x1, n) for n, w in row if -1 < (w.box.x0 - box.x1) / w.size < _BESIDE_EMS]
        if near:
            at[min(near)[1]].append(place)
    for position in sorted(at, reverse=True):
        own = tuple(at[position])
        words.insert(position, _HashedWord(GAP, own[0].box.transformed(frame.from_page), 1.0, "", places=own))
    return words


def _probe(words: list[_HashedWord], index: int) -> Probe | None:
    gap, places = words[index], words[index].places
    before = list(_side(words[max(0, index - _MOST_SIDE_WORDS) : index][::-1], forward=False))[::-1]
    after = list(_side(words[index + 1 : index + 1 + _MOST_SIDE_WORDS], forward=True))
    if min(len(before), len(after)) < _FEWEST_SIDE_WORDS or len(before) + len(after) < _FEWEST_CONTEXT_WORDS:
        return None
    row = [word for word in words[max(0, index - 20) : index + 20] if gap.box.y0 < word.box.centre[1] < gap.box.y1]
    in_prose = len(row) > _PROSE_LINE_WORDS and not any(word.heading for word in (*row, *before, *after))
    spaces, ems = _SPACE_EMS * (len(places) - 1), sum(place.ems for place in places)
    rounding = sum(place.grain for place in places)
    return Probe(
        page=places[0].page,
        redaction=places[0].redaction,
        box=places[0].box,
        before=tuple(word.key for word in before),
        after=tuple(word.key for word in after),
        context_ems=sum(word.box.width / word.size for word in (*before, *after)),
        least=max(0.0, ems - rounding),
        most=math.inf if math.isinf(rounding) else ems + spaces,
        rounding=rounding,
        in_prose=in_prose,
    )


def _side(outward: list[_HashedWord], *, forward: bool) -> Iterator[_HashedWord]:
    """The words up to the next gap. Given enough words, stop at a sentence's end, since a quotation may stop there."""
    for count, word in enumerate(takewhile(lambda word: not word.places, outward)):
        separator = (word if forward else outward[count - 1]).follows
        if count > _FEWEST_SIDE_WORDS and _SENTENCE_END.search(separator):
            return
        yield word
