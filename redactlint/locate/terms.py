"""Find withheld terms on a page, and everywhere else in a file."""

from __future__ import annotations

import bisect
import html
import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

import pikepdf
import pypdfium2.raw as pdfium

from redactlint.errors import LimitError, ReadError
from redactlint.leakage.terms import Source, Terms
from redactlint.locate.marks.mark import Kind, Mark
from redactlint.locate.marks.patch import Patch
from redactlint.locate.unseen.objects import find_leftovers
from redactlint.locate.wording import WORD_GAP
from redactlint.pdf.colour import BLACK
from redactlint.pdf.geometry import Box
from redactlint.pdf.parts.attachments import other_files
from redactlint.pdf.parts.revisions import revision_ends
from redactlint.pdf.parts.strings import slots_of, text_slots
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.interpret import interpret
from redactlint.pdf.reading.model import Glyph, Page
from redactlint.pdf.streams import page_content, read_stream
from redactlint.textfile import decode_text
from redactlint.why import Why

_LOOSE_OCR = 0.12
"""Ems by which the print may reach beyond the text that stands for it."""
_STAMP, _PICTURED = 200, 0.5
"""A page has no text to search if pictures fill this share of it, and it has no more characters than a stamp adds."""
_LARGEST_MEMBER = 1 << 26
_BLOCK_END, _TAG = (
    re.compile(r"</(?:\w+:)?(?:p|si|c|td|div|h\d|title|creator)>|<(?:\w+:)?(?:br|tab)\b"),
    re.compile(r"<[^<>]*>"),
)


@dataclass(eq=False)
class Occurrence:
    source: Source
    glyphs: list[Glyph]

    @property
    def box(self) -> Box:
        return Box.joining(glyph.box for glyph in self.glyphs)

    def marks(self) -> Iterator[Mark]:
        """Redactions that are yet to be applied: one for each line that it is on."""
        for _, group in groupby(self.glyphs, lambda g: (g.run.frame, round(2 * g.run.baseline / (g.run.size or 1)))):
            row = list(group)
            run, box = row[0].run, Box.joining(glyph.band() for glyph in row)
            corners = run.frame.corners_of(box.grown(_LOOSE_OCR * run.size * run.invisible))
            yield Mark(
                Patch(corners, 2**31, BLACK, solid=True), Kind.PENDING, row, leaks=True, why=(Why.WITHHELD_TERM,)
            )


def on_page(page: Page, terms: Terms) -> list[Occurrence]:
    """In the order in which the text is painted, and in that of its rows, since either may be the reader's."""
    painted = [glyph for run in page.runs for glyph in run.glyphs]
    by_row = sorted(painted, key=lambda g: (g.run.frame, -round(g.run.baseline), g.start))
    found: list[Occurrence] = []
    taken: set[Glyph] = set()
    for glyphs in (painted, by_row):
        pieces = [_between(*pair) + (pair[1].text or " ") for pair in pairwise([*glyphs[:1], *glyphs])]
        ends = list(accumulate(map(len, pieces)))
        for start, end, source in terms.find("".join(pieces)):
            own = glyphs[bisect.bisect(ends, start) : bisect.bisect_left(ends, end) + 1]
            if taken.isdisjoint(own):
                taken.update(own)
                found.append(Occurrence(source, own))
    return found


def _between(one: Glyph, other: Glyph) -> str:
    if one.run.frame != other.run.frame or abs(one.run.baseline - other.run.baseline) > one.run.size / 2:
        return "\n"
    return " " * (max(other.start - one.end, one.start - other.end) > WORD_GAP * one.run.size)


def in_leftovers(document: Document, terms: Terms) -> Iterator[tuple[Source, str]]:
    """Terms in what no page draws, each with the kind of place."""
    left = find_leftovers(document.pdf)
    for page in left.pages:
        yield from _sources(terms, _drawn_by(document, page_content(page), page), "a deleted page")
    for stray in (*left.objects, *left.annotations):
        texts = [str(stray)] if isinstance(stray, pikepdf.String) else [t for s in slots_of(stray) for t in s.texts]
        if isinstance(stray, pikepdf.Stream) and stray.get("/Subtype") != "/Image":
            with suppress(ReadError):
                content = read_stream(stray)
                texts += (
                    _drawn_by(document, content, stray) if b"BT" in content else [content.decode("utf-8", "replace")]
                )
        yield from _sources(terms, texts, "an unused object")
    now = {text for slot in text_slots(document.pdf) for text in slot.texts} | set(document.page_texts())
    for end in revision_ends(document):
        try:
            with Document(document.data()[:end], document.password, document.limits) as old:
                then = {text for slot in text_slots(old.pdf) for text in slot.texts} | set(old.page_texts())
        except LimitError:
            raise
        except ReadError:  # what cannot be opened is searched as it lies
            then = {document.data()[:end].decode("latin-1")}
        yield from _sources(terms, sorted(then - now), "an earlier revision")


def _drawn_by(document: Document, content: bytes, owner: pikepdf.Object) -> list[str]:
    page = interpret(document, 0, content, owner.get("/Resources"))
    glyphs = [glyph for run in page.runs if not run.layer.annotation for glyph in run.glyphs]
    return ["".join(_between(*pair) + pair[1].text for pair in pairwise([*glyphs[:1], *glyphs]))]


def _sources(terms: Terms, texts: Iterable[str], where: str) -> Iterator[tuple[Source, str]]:
    return ((match.source, where) for text in texts for match in terms.find(text))


@dataclass
class Attached:
    """An attachment that is no PDF."""

    number: int
    stream: pikepdf.Object
    texts: Sequence[str] | None
    """None if it has none that can be read."""
    plain: bool
    """Whether it is just its text, in UTF-8."""
    editable: bool = False
    """Whether it is text or markup, in UTF-8."""


def attached_texts(pdf: pikepdf.Pdf) -> Iterator[Attached]:
    for number, stream, data in other_files(pdf):
        if zipfile.is_zipfile(io.BytesIO(data)):
            yield Attached(number, stream, _office_texts(data), plain=False)
        elif (text := _decoded(data)) is None:
            yield Attached(number, stream, None, plain=False)
        else:
            parts = _message_parts(data)
            texts = [text, *parts, *([_untagged(text)] if "</" in text else [])]
            editable = not parts and text.encode() == data.replace(b"\r\n", b"\n")
            yield Attached(number, stream, texts, plain=editable and len(texts) == 1, editable=editable)


def _decoded(data: bytes) -> str | None:
    try:
        return decode_text(data, code_page="latin-1")
    except ValueError:
        return None


def _untagged(markup: str) -> str:
    return html.unescape(_TAG.sub("", _BLOCK_END.sub(lambda match: "\n" + match[0], markup)))


def _office_texts(data: bytes) -> list[str] | None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) > _LARGEST_MEMBER:
                return None
            texts = (_decoded(archive.read(member)) for member in members)
            return [*archive.namelist(), *(_untagged(text) for text in texts if text)]
    except (zipfile.BadZipFile, RuntimeError, ValueError, EOFError, OSError):
        return None


def _message_parts(data: bytes) -> list[str]:
    """The text of an email, which is often encoded for transport."""
    if b"content-transfer-encoding:" not in data.lower():
        return []
    import email

    parts = (part.get_payload(decode=True) for part in email.message_from_bytes(data).walk())
    return [_untagged(text) for part in parts if isinstance(part, bytes) and (text := _decoded(part))]


def unsearchable_pages(document: Document) -> list[int]:
    """The pages, from 1, that show something and have next to no text."""
    found = []
    for index in range(len(document.pages)):
        with closing(document.view(index)) as view, closing(view.get_textpage()) as letters:
            count = sum(each.isalnum() for each in letters.get_text_range())
            if count < _STAMP:
                pictures = view.get_objects([pdfium.FPDF_PAGEOBJ_IMAGE], max_depth=1)
                filled = sum(Box(*each.get_bounds()).area for each in pictures) / (Box(*view.get_bbox()).area or 1)
                drawn = not count and pdfium.FPDFPage_CountObjects(view.raw) > 0
                found += [index + 1] * (drawn or filled > _PICTURED)
    return found
