"""Open one file in both pikepdf and PDFium, or say plainly why it cannot be opened."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import cached_property
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

import pikepdf
import pypdfium2

from redactlint import heartbeat
from redactlint.errors import PasswordError, ReadError
from redactlint.limits import Limits
from redactlint.pdf import objects, streams
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.reading import passwords
from redactlint.pdf.reading.optional_content import OptionalContent
from redactlint.pdf.reading.preflight import Preflight
from redactlint.pdf.reading.traits import TraitReader

if TYPE_CHECKING:
    from redactlint.pdf.fonts import Font

_LETTER = Box(0, 0, 612, 792)
_QUARTER_TURNS = ((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))
_DYNAMIC = re.compile(rb"<dynamicRender\s*>\s*required")
_MOST_VIEWED_PAGES = 100  # PDFium keeps all that it has parsed, so it is reopened to keep memory flat
_MOST_CACHED_FONTS = 500
_MOST_OBJECTS = 8_388_607  # the standard's own limit


class Document:
    """A PDF as pikepdf's objects (`pdf`) and as a viewer shows it (`view`). Edits to `pdf` never reach `view`."""

    def __init__(self, source: Path | bytes, password: str = "", limits: Limits | None = None) -> None:
        self.source, self.password, self.limits = source, password, limits or Limits()
        streams.enforce(self.limits)
        self.pdf = self._open()
        self.damaged = bool(self.pdf.get_warnings())  # whether qpdf had to work around errors in the file's structure
        self.pages = [page.obj for page in self.pdf.pages]
        self.preflight = Preflight(self.limits)
        self._viewer: pypdfium2.PdfDocument | None = None
        self._viewed = 0
        self._fonts: dict[tuple[int, int], Font] = {}
        if problem := self._unreadable():
            self.close()
            raise ReadError(problem)

    def __enter__(self) -> Document:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self.close()

    def close(self) -> None:
        if self._viewer is not None:
            self._viewer.close()
        if "unedited" in vars(self):
            self.unedited.close()
        self.pdf.close()

    @cached_property
    def unedited(self) -> Document:
        """The file opened a second time, to read another page as it was while one is open or has been repaired."""
        return Document(self.source, self.password, self.limits)

    def data(self) -> bytes:
        return self.source if isinstance(self.source, bytes) else self.source.read_bytes()

    @cached_property
    def optional_content(self) -> OptionalContent:
        return OptionalContent(self.pdf.Root)

    @cached_property
    def traits(self) -> TraitReader:
        return TraitReader(self.optional_content)

    def font(self, obj: pikepdf.Object) -> Font:
        from redactlint.pdf.fonts import load_font  # a file with only plain pages never needs it

        if not obj.is_indirect:
            return load_font(obj)
        if obj.objgen not in self._fonts:
            if len(self._fonts) > _MOST_CACHED_FONTS:
                self._fonts.clear()
            self._fonts[obj.objgen] = load_font(obj)
        return self._fonts[obj.objgen]

    def view(self, index: int) -> pypdfium2.PdfPage:
        """PDFium's page. Close it before asking for another."""
        if self._viewer is None or self._viewed >= _MOST_VIEWED_PAGES:
            self._reopen_viewer()
        assert self._viewer is not None
        self._viewed += 1
        heartbeat.beat()
        try:
            return self._viewer[index]
        except pypdfium2.PdfiumError:
            raise ReadError("it is too damaged for a viewer to show") from None

    def page_text(self, index: int) -> str:
        """A page's text, as a viewer would copy it."""
        with closing(self.view(index)) as view, closing(view.get_textpage()) as text_page:
            return str(text_page.get_text_range())

    def page_texts(self) -> Iterator[str]:
        return map(self.page_text, range(len(self.pages)))

    def _unreadable(self) -> str | None:
        if not self.pages:
            return "the file has no pages that can be read"
        form = self.pdf.Root.get("/AcroForm")
        packets = [each for each in objects.listed(objects.entry(form, "/XFA")) if isinstance(each, pikepdf.Stream)]
        fieldless = not objects.listed(objects.entry(form, "/Fields"))
        laid_out = fieldless and any(_DYNAMIC.search(streams.read_stream(each)) for each in packets)
        if laid_out or (packets and objects.entry(self.pdf.Root, "/NeedsRendering") is True):
            return "it is a dynamic XFA form, whose pages few viewers can lay out; print it to a plain PDF first"
        return None

    def _reopen_viewer(self) -> None:
        if self._viewer is not None:
            self._viewer.close()
        self._viewed = 0
        try:
            self._viewer = pypdfium2.PdfDocument(self.source, password=self.password or None)
        except pypdfium2.PdfiumError:
            raise ReadError("the file is too damaged for a viewer to open") from None
        if len(self._viewer) != len(self.pages):
            raise ReadError("the file is damaged: readers disagree on how many pages it has")

    def _open(self) -> pikepdf.Pdf:
        _require_header(self.source)
        try:
            try:
                return self._parse(self.source)
            except pikepdf.PdfError:
                return self._parse(_padded(self.data()))
        except (pikepdf.PikepdfError, RuntimeError, ValueError):
            raise ReadError("the file is damaged and cannot be read as a PDF") from None

    def _parse(self, source: Path | bytes) -> pikepdf.Pdf:
        for encoded in passwords.encodings(self.password):
            with suppress(pikepdf.PasswordError):
                pdf = pikepdf.open(io.BytesIO(source) if isinstance(source, bytes) else source, password=encoded)
                self.password = passwords.for_other_readers(encoded, pdf)
                return pdf
        raise PasswordError("the password is wrong" if self.password else "it needs a password (give --password-file)")


def visible_box(page: pikepdf.Object) -> Box:
    """The part of the page that viewers show."""
    media = objects.box(page.get("/MediaBox"))
    media = media if media and media.area else _LETTER
    crop = objects.box(page.get("/CropBox"))
    return media.clipped(crop) if crop and crop.area and crop.meets(media) else media


def upright_frame(page: pikepdf.Object, more_turns: int = 0) -> Frame:
    """The frame of text that reads across the page as viewers show it, or after that many more quarter turns."""
    cos, sin = _QUARTER_TURNS[(round(objects.number(page.get("/Rotate")) / 90) + more_turns) % 4]
    return Frame(cos, sin)


def user_unit(page: pikepdf.Object) -> float:
    """The points in one unit of the page's coordinates."""
    return min(max(objects.number(page.get("/UserUnit"), 1.0), 0.01), 75_000)


def _require_header(source: Path | bytes) -> None:
    if isinstance(source, bytes):
        head = source[:1024]
    else:
        with source.open("rb") as file:
            head = file.read(1024)
    if not head:
        raise ReadError("the file is empty")
    if head.startswith(b"version https://git-lfs"):
        raise ReadError("it is a Git LFS pointer, not the PDF itself (run `git lfs pull`)")
    if b"%PDF-" not in head:
        raise ReadError("it is not a PDF")


def _padded(data: bytes) -> bytes:
    """qpdf distrusts object numbers above a third of the file's size, so lengthen a small file that has them."""
    highest = max((int(found) for found in re.findall(rb"(?<!\d)(\d{1,7}) \d{1,5} (?:obj|R)", data)), default=0)
    end = data.rfind(b"startxref")
    padding = b"%" + b" " * (3 * min(highest + 1, _MOST_OBJECTS)) + b"\n"
    return data[:end] + padding + data[end:] if end >= 0 else data + b"\n" + padding
