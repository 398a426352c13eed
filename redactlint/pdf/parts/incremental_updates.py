"""What a file holds beside its current pages: earlier revisions, and objects that nothing refers to."""

from __future__ import annotations

import mmap
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

import pikepdf

from redactlint.pdf.objects import name
from redactlint.pdf.reading.document import Document

_END = re.compile(rb"startxref\s+(\d+)\s+%%EOF")
_CHANGE = re.compile(rb"\d\s+\d+\s+obj|\d{10} (?!65535)\d{5} [nf]|(?<!0{10}) 65535 f")
_REFERENCE = re.compile(rb" (\d{1,10}+) \d{1,5}+ R")
_CONTAINERS = (pikepdf.Dictionary, pikepdf.Array, pikepdf.Stream, pikepdf.String)


@contextmanager
def _bytes_of(document: Document) -> Iterator[bytes | mmap.mmap]:
    if isinstance(document.source, bytes):
        yield document.source
    else:
        with document.source.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            yield data


def revision_ends(document: Document) -> list[int]:
    """The lengths at which the file was complete before it was last saved."""
    with _bytes_of(document) as data:
        header = data.find(b"%PDF-")
        matches = list(_END.finditer(data))
        if b"/Linearized" in data[: header + 1024]:
            matches = matches[1:]  # the trailer for the first page ends no revision
        ends = []
        for match in matches:
            start = int(match[1]) + header  # an attached PDF's trailer points into that PDF, so at nothing here
            if int(match[1]) and re.match(rb"\s*(?:xref|\d+\s+\d+\s+obj)", data[start : start + 32]):
                ends.append(match.end())
        # An empty update supersedes nothing. Word ends a file with one, to point at its second cross-reference.
        return [end for end, later in pairwise(ends) if _CHANGE.search(data, end, later)]


def unreachable(pdf: pikepdf.Pdf) -> list[pikepdf.Object]:
    """The objects that no path from the trailer leads to, other than the file's own bookkeeping."""
    objects = {obj.objgen[0]: obj for obj in pdf.objects if isinstance(obj, _CONTAINERS)}
    # Following references in the objects' text is several times quicker than walking them.
    pending = [pdf.trailer]
    while pending:
        sources = (obj.stream_dict if isinstance(obj, pikepdf.Stream) else obj for obj in pending)
        numbers = set(map(int, _REFERENCE.findall(b" ".join(source.unparse(resolved=True) for source in sources))))
        pending = [objects.pop(number) for number in numbers if number in objects]
    return [obj for obj in objects.values() if not _bookkeeping(obj)]


def _bookkeeping(obj: pikepdf.Object) -> bool:
    if isinstance(obj, pikepdf.Stream):
        return name(obj.get("/Type")) in ("/ObjStm", "/XRef") or isinstance(obj.get("/S"), int)
    return isinstance(obj, pikepdf.Dictionary) and ("/Linearized" in obj or not len(obj))
