"""A scratch copy of a page with its annotations and tiles as plain content, so that each part can be left out."""

from __future__ import annotations

import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from typing import TYPE_CHECKING, Any

import pikepdf
import pypdfium2

from redactlint.errors import ReadError
from redactlint.pdf import syntax
from redactlint.pdf.objects import entries, is_dictionary
from redactlint.pdf.reading.appearances import Appearance
from redactlint.pdf.reading.document import Document, visible_box
from redactlint.pdf.reading.initial_colour import with_initial_colours
from redactlint.pdf.reading.preflight import is_form
from redactlint.pdf.streams import read_stream

if TYPE_CHECKING:
    from redactlint.pdf.reading.model import Path, StreamUse

_NOWHERE = b"-1000000 -1000000 1 1 re W n"


@contextmanager
def staged(
    document: Document,
    index: int,
    content: bytes,
    appearances: Sequence[tuple[Appearance, bool]],
    tiles: Sequence[StreamUse],
    *,
    paper: bool,
    initial_colour: bool,
) -> Iterator[pypdfium2.PdfPage]:
    """Open the copy in PDFium. Each appearance comes with whether it is shown; a hidden one is drawn but clipped away.

    Annotations blend with the paper, and a page's own content does not. `paper` paints it white, as the first path.
    `initial_colour` says that some content needs an explicit colour after `cs` or `CS`.
    """
    source, saved = document.pages[index], io.BytesIO()
    with pikepdf.new() as scratch:
        body = _form(scratch, content, source.get("/Resources"))
        _unroll(scratch, body, tiles)
        forms, parts = {"/Page": body}, [b"/Page Do"]
        if paper:
            body.Group = pikepdf.Dictionary(S=pikepdf.Name.Transparency, I=True)
            # PDFium isolates a group only if it has to blend it, and on white paper this blend changes nothing.
            parts = [b"q 1 g %b f Q q /Apart gs /Page Do Q" % syntax.polygon(visible_box(source).corners)]
        for number, (appearance, shown) in enumerate(appearances):
            own = appearance.form
            form = _form(scratch, appearance.content, appearance.resources) if own is None else _as_form(scratch, own)
            forms[f"/A{number}"] = form
            clip = b"" if shown else _NOWHERE
            parts.append(b"q %b %b cm /A%d Do Q" % (clip, syntax.matrix(appearance.matrix), number))
        if initial_colour:
            for each in list(filter(is_form, scratch.objects)):
                with suppress(ReadError):  # a form that nothing draws may be damaged
                    each.write(with_initial_colours(read_stream(each)))
        page = scratch.add_blank_page().obj
        page.MediaBox, page.Contents = list(visible_box(source)), scratch.make_stream(b"\n".join(parts))
        states = {"/Apart": {"/BM": pikepdf.Name.Multiply}}
        page.Resources = pikepdf.Dictionary(XObject=pikepdf.Dictionary(forms), ExtGState=states)
        for holder, original, key in ((page, source, "/Group"), (scratch.Root, document.pdf.Root, "/OCProperties")):
            if is_dictionary(original.get(key)):
                holder[key] = _imported(scratch, original[key])
        scratch.save(saved, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    try:
        viewer = pypdfium2.PdfDocument(saved.getvalue())
        view = viewer[0]
    except pypdfium2.PdfiumError:
        raise ReadError("it is too damaged for a viewer to show") from None
    with closing(viewer), closing(view):
        yield view


def _unroll(scratch: pikepdf.Pdf, body: pikepdf.Object, tiles: Sequence[StreamUse]) -> None:
    if not tiles:
        return
    from redactlint.pdf.reading.tiles import as_group, unrolled

    by_stream: dict[StreamUse, dict[Path, list[StreamUse]]] = defaultdict(lambda: defaultdict(list))
    for tile in tiles:
        assert tile.fill is not None
        by_stream[tile.fill.stream][tile.fill].append(tile)
    for stream, fills in by_stream.items():
        form = _as_form(scratch, stream.owner) if isinstance(stream.owner, pikepdf.Stream) else body
        resources = dict(entries(_imported(scratch, stream.resources)))
        lines, xobjects = list(stream.lines), dict(entries(resources.get("/XObject")))
        for fill, own in fills.items():
            xobjects[name := f"/RedactlintTile{fill.index}"] = _as_form(scratch, own[0].owner)
            as_group(xobjects[name], fill)
            lines[fill.index] = b"n " + unrolled(fill, ((tile, name) for tile in own))
        form.write(b"\n".join(lines))
        form.Resources = pikepdf.Dictionary(resources | {"/XObject": pikepdf.Dictionary(xobjects)})


def _form(scratch: pikepdf.Pdf, content: bytes, resources: Any) -> pikepdf.Object:
    imported = _imported(scratch, resources) if is_dictionary(resources) else pikepdf.Dictionary()
    return scratch.make_stream(content, Subtype=pikepdf.Name.Form, Resources=imported)


def _as_form(scratch: pikepdf.Pdf, stream: Any) -> pikepdf.Object:
    form = scratch.copy_foreign(stream)
    form.Subtype = pikepdf.Name.Form
    return form


def _imported(scratch: pikepdf.Pdf, obj: Any) -> Any:
    """A copy in `scratch`. qpdf copies only indirect objects, and making one indirect would change the source."""
    if isinstance(obj, pikepdf.Object) and obj.is_indirect:
        return scratch.copy_foreign(obj)
    if isinstance(obj, pikepdf.Array):
        return pikepdf.Array([_imported(scratch, item) for item in obj])
    if not is_dictionary(obj):
        return obj
    copy: Any = pikepdf.Dictionary()
    for key, value in entries(obj):
        copy[pikepdf.Object.parse(syntax.name(key))] = _imported(scratch, value)
    return copy
