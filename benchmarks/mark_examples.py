"""The examples that the mark model is fitted to: each candidate on a page, its measures, and whether it is a mark."""

import logging
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from gathering import BOXED_SETS, Entry
from training_pages import Manner, redacted_page, scanned_figures
from viewing import Box

from redactlint.errors import ReadError
from redactlint.locate.marks.classify import could_be_mark
from redactlint.locate.marks.find import gather_page
from redactlint.locate.marks.from_images import find_burned
from redactlint.locate.marks.measures import measured
from redactlint.locate.marks.prefilter import may_hold_marks
from redactlint.locate.text.labels import PLACEHOLDERS
from redactlint.pdf.drawing.renderer import opened
from redactlint.pdf.reading.document import Document

ORDINARY, SCANNED, PLANTED, REAL = "ordinary", "scanned", "planted", "real"
_INSIDE_SHARE = 0.6  # of a candidate, which lies in the labelled box of its mark
_LEAST_SHARE = 0.15  # of a labelled box, which its candidate fills
_APART_SHARE = 0.2  # a candidate with less of itself in labelled boxes is no mark


class Example(NamedTuple):
    source: str
    repository: str
    file: str
    page: int
    box: tuple[float, ...]
    is_mark: bool
    measures: list[int]


def examples_from(entry: Entry, path: Path, plantings: int) -> list[Example]:
    """An ordinary file gives its own candidates, and those of its scanned figures and of pages with planted marks.

    Up to `plantings` pages are redacted in the plain manner, and one in each of the others.
    """
    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)  # Its warnings can quote a document.
    if entry.set in BOXED_SETS:
        first = entry.pages[0] if entry.pages else 1
        return list(examples_in(path, REAL, entry.repository, entry.blob, [Box(*b) for b in entry.boxes], first))
    found = list(examples_in(path, ORDINARY, entry.repository, entry.blob, []))
    for number, manner in enumerate([*[Manner.PLAIN] * plantings, Manner.RULED, Manner.RARE, Manner.HEAVY]):
        if planted := redacted_page(path, random.Random(f"{entry.blob} {number}"), manner):
            found += examples_in(planted[0], PLANTED, entry.repository, f"{entry.blob}-{number}", planted[1])
    for number, scan in enumerate(scanned_figures(path, random.Random(entry.blob))):
        found += examples_in(scan, SCANNED, entry.repository, f"{entry.blob}-scan-{number}", [])
    return found


def examples_in(
    data: Path | bytes, source: str, repository: str, file: str, marks: Sequence[Box], page: int | None = None
) -> Iterator[Example]:
    """`page` counts from 1, and is None for all. A page that cannot be read gives no examples."""
    with suppress(ReadError), Document(data) as document:
        for index in range(len(document.pages)) if page is None else [page - 1]:
            with suppress(ReadError), opened(document, index) as renderer:
                if not (marks or may_hold_marks(renderer.display, PLACEHOLDERS) or find_burned(renderer)[0]):
                    continue
                for candidate, features in gather_page(document, index, renderer, PLACEHOLDERS).features.items():
                    box = Box(*candidate.box)
                    if could_be_mark(features) and (is_mark := _label(box, marks)) is not None:
                        yield Example(source, repository, file, index + 1, tuple(box), is_mark, measured(features))


def _label(box: Box, marks: Sequence[Box]) -> bool | None:
    """None if it is unclear: the candidate is a speck in a mark, or lies partly on one."""
    inside = sum(box.shared_area(mark) for mark in marks) / box.area
    if inside > _INSIDE_SHARE and any(box.shared_area(mark) > _LEAST_SHARE * mark.area for mark in marks):
        return True
    return False if inside < _APART_SHARE else None
