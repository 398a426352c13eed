"""The values of a form's fields that no page shows."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

import pikepdf

from redactlint.pdf.geometry import Box
from redactlint.pdf.objects import entry, is_dictionary, listed, reachable
from redactlint.pdf.parts.fields import holds_value, kind_of, lineage, values_of
from redactlint.pdf.reading.annots import Annotation, read_annotations
from redactlint.pdf.reading.appearances import normal_form
from redactlint.pdf.reading.document import visible_box
from redactlint.pdf.reading.optional_content import OptionalContent
from redactlint.pdf.streams import read_stream

_SHOWS_SOMETHING = re.compile(rb"\(\s*[^\s)]|<\s*[0-9a-fA-F]|Do")  # a string that is not blank, or an XObject
_NOT_FIELDS = frozenset({"/P", "/AP", "/V", "/DV", "/A", "/AA", "/DR", "/MK", "/Parent", "/Lock", "/SV", "/Opt"})


def unshown_fields(
    pdf: pikepdf.Pdf, apart_from: Collection[tuple[int, Box]] = ()
) -> Iterator[tuple[pikepdf.Object, str]]:
    """Each field, with its value, whose widgets are all hidden, on no page, off their page or drawn empty.

    Fields at the places in `apart_from`, each a page's number and a box, are left out.
    """
    roots = pikepdf.Array(listed(entry(pdf.Root, "/AcroForm", "/Fields")))
    filled = [each for each in reachable(roots, skip=_NOT_FIELDS) if is_dictionary(each) and "/V" in each]
    if not (filled := [field for field in filled if holds_value(field) and kind_of(field) != "/Sig"]):
        return
    optional = OptionalContent(pdf.Root)
    shown = set()
    for number, page in enumerate(pdf.pages, 1):
        for widget in read_annotations(page.obj, optional, pdf.Root):
            left_out = any(at == number and widget.box.share_in(box.grown(1)) > 0.5 for at, box in apart_from)
            if _shows_its_value(widget, page.obj) or left_out:
                shown |= {field.objgen for field in lineage(widget.obj)}
    yield from ((field, " ".join(values_of(pdf, field))) for field in filled if field.objgen not in shown)


def _shows_its_value(widget: Annotation, page: pikepdf.Object) -> bool:
    if not (widget.subtype == "/Widget" and widget.shown and widget.box.area and widget.box.meets(visible_box(page))):
        return False
    if (form := normal_form(widget.obj)) is None or widget.redrawn or kind_of(widget.obj) == "/Btn":
        return True
    return _SHOWS_SOMETHING.search(read_stream(form)) is not None
