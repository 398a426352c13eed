"""The files that a document carries."""

from __future__ import annotations

from collections.abc import Iterator

import pikepdf

from redactlint.pdf.objects import entries, entry, listed, name, reachable
from redactlint.pdf.streams import read_stream


def attached_streams(pdf: pikepdf.Pdf) -> Iterator[pikepdf.Object]:
    """Each embedded file once: from the name tree, from associated files and from annotations."""
    tree = entry(pdf.Root, "/Names", "/EmbeddedFiles")
    specifications = [*(reachable(tree) if isinstance(tree, pikepdf.Dictionary) else ()), *listed(pdf.Root.get("/AF"))]
    for page in pdf.pages:
        specifications += listed(page.obj.get("/AF"))
        notes = (each for each in listed(page.obj.get("/Annots")) if name(entry(each, "/Subtype")) == "/FileAttachment")
        specifications += [note.get("/FS") for note in notes]
    seen = set()
    for specification in specifications:
        for _, stream in entries(entry(specification, "/EF")):
            if isinstance(stream, pikepdf.Stream) and stream.objgen not in seen:
                seen.add(stream.objgen)
                yield stream


def attached_pdfs(pdf: pikepdf.Pdf) -> Iterator[tuple[int, pikepdf.Object, bytes]]:
    """The attachments that are PDFs: each one's number among all attachments, its stream and its bytes."""
    for number, stream in enumerate(attached_streams(pdf), 1):
        data = read_stream(stream)
        if data.lstrip(b"\xef\xbb\xbf \t\r\n\0").startswith(b"%PDF-"):
            yield number, stream, data


def replace_attachment(stream: pikepdf.Object, data: bytes) -> None:
    """The old size and checksum would tell of the old file."""
    stream.write(data)
    stream["/Params"] = pikepdf.Dictionary(Size=len(data))
    if "/DL" in stream:
        del stream["/DL"]
