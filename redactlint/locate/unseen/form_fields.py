"""The values of a form's fields that no page shows."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

import pikepdf

from redactlint.pdf.geometry import Box
from redactlint.pdf.objects import entry, is_dictionary, listed, reachable
from redactlint.pdf.parts.fields import holds_value, kind_of, lineage, values_of
from redactlint.pdf.reading.annots import read_annotations
from redactlint.pdf.reading.appearances import normal_form
from redactlint.pdf.reading.document import visible_box
from redactlint.pdf.reading.optional_content import OptionalContent
from redactlint.pdf.streams import read_stream

_SHOWS = re.compile(rb"\(\s*[^\s)]|<\s*[0-9a-fA-F]|Do")
"""A string with something in it, or an XObject."""
_NOT_FIELDS = frozenset({"/P", "/AP", "/V", "/DV", "/A", "/AA", "/DR", "/MK", "/Parent", "/Lock", "/SV", "/Opt"})


def unshown_fields(
    pdf: pikepdf.Pdf, apart_from: Collection[tuple[int, Box]] = ()
) -> Iterator[tuple[pikepdf.Object, str]]:
    """Each field, with its value, whose widgets are all hidden, on no page, off their page or drawn empty.

    Those at the places in `apart_from`, each a page's number and a box, are left out.
    """
    roots = pikepdf.Array(listed(entry(pdf.Root, "/AcroForm", "/Fields")))
    filled = [each for each in reachable(roots, skip=_NOT_FIELDS) if is_dictionary(each) and "/V" in each]
    if not (filled := [field for field in filled if holds_value(field) and kind_of(field) != "/Sig"]):
        return
    optional = OptionalContent(pdf.Root)
    shown = set()
    for number, page in enumerate(pdf.pages, 1):
        for widget in read_annotations(page.obj, optional, pdf.Root):
            if any(at == number and widget.box.share_in(box.grown(1)) > 0.5 for at, box in apart_from):
                shown |= {field.objgen for field in lineage(widget.obj)}
            if (
                widget.subtype == "/Widget"
                and widget.shown
                and widget.box.area
                and widget.box.meets(visible_box(page.obj))
            ):
                form = normal_form(widget.obj)
                if widget.redrawn or form is None or kind_of(widget.obj) == "/Btn" or _SHOWS.search(read_stream(form)):
                    shown |= {field.objgen for field in lineage(widget.obj)}
    yield from ((field, " ".join(values_of(pdf, field))) for field in filled if field.objgen not in shown)
