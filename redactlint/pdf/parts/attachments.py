"""The files that a document carries."""

from __future__ import annotations

from collections.abc import Iterator

import pikepdf

from redactlint.pdf.objects import entries, entry, listed, reachable, text
from redactlint.pdf.streams import read_stream

_SUFFIXES = "csv doc docx eml htm html jpeg jpg json msg ods odt png ppt pptx rtf tif tiff txt xls xlsx xml zip"
"""Reports give only these suffixes of a file's name, since any other part of it may be a secret."""


def attached_streams(pdf: pikepdf.Pdf) -> Iterator[pikepdf.Object]:
    """Each embedded file once, wherever in the document it is attached."""
    return (stream for _, stream in _attachments(pdf))


def attached_pdfs(pdf: pikepdf.Pdf) -> Iterator[tuple[int, pikepdf.Object, bytes]]:
    """The attachments that are PDFs: each one's number among all attachments, its stream and its bytes."""
    for number, stream in enumerate(attached_streams(pdf), 1):
        if is_pdf(data := read_stream(stream)):
            yield number, stream, data


def other_attachments(pdf: pikepdf.Pdf) -> Iterator[tuple[int, str]]:
    """The number of each attachment that is not a PDF, and its suffix if that is a well-known one."""
    for number, (specification, stream) in enumerate(_attachments(pdf), 1):
        if not is_pdf(read_stream(stream)):
            suffix = (text(specification.get("/UF")) or text(specification.get("/F"))).rpartition(".")[2].lower()
            yield number, f".{suffix}" if suffix in _SUFFIXES.split() else ""


def is_pdf(data: bytes) -> bool:
    """Viewers look for the header in the first kilobyte. An archive may have one there too."""
    return b"%PDF-" in data[:1024] and not data.startswith(b"PK\3\4")


def _attachments(pdf: pikepdf.Pdf) -> Iterator[tuple[pikepdf.Object, pikepdf.Object]]:
    """Each file specification with its stream. The name tree's come first, in the order in which viewers list them."""
    heads = (obj.stream_dict if isinstance(obj, pikepdf.Stream) else obj for obj in pdf.objects)
    if not any(isinstance(head, pikepdf.Object) and b"/EF " in head.unparse(resolved=True) for head in heads):
        return
    usual = [entry(pdf.Root, "/Names", "/EmbeddedFiles"), pdf.Root.get("/AF")]
    for page in pdf.pages:
        usual += [page.obj.get("/AF"), *(entry(note, "/FS") for note in listed(page.obj.get("/Annots")))]
    seen = set()
    for start in (each for each in (*usual, pdf.Root) if isinstance(each, (pikepdf.Dictionary, pikepdf.Array))):
        for specification in reachable(start):
            for _, stream in entries(entry(specification, "/EF")):
                if isinstance(stream, pikepdf.Stream) and stream.objgen not in seen:
                    seen.add(stream.objgen)
                    yield specification, stream


def replace_attachment(stream: pikepdf.Object, data: bytes) -> None:
    """Replace an attachment's data. The old size and checksum go, since they would give away the old file."""
    stream.write(data)
    stream["/Params"] = pikepdf.Dictionary(Size=len(data))
    if "/DL" in stream:
        del stream["/DL"]
