"""Write a document as one fresh revision whose bytes depend on its content alone."""

from __future__ import annotations

import io

import pikepdf

from redactlint.pdf.objects import entry, is_dictionary, listed, name, reachable
from redactlint.pdf.parts import xmp


def saved(pdf: pikepdf.Pdf) -> bytes:
    """The old identifier may be a hash of the old content, so it goes; but an encrypted file's key depends on it."""
    encrypted = pdf.is_encrypted
    for key in set(pdf.trailer.keys()) - {"/Root", "/Info", "/Size", *(("/Encrypt", "/ID") if encrypted else ())}:
        del pdf.trailer[key]
    packed = pdf.pdf_version >= "1.5" and not xmp.claims_first_archival_part(pdf)  # which forbids object streams
    output = io.BytesIO()
    pdf.save(
        output,
        deterministic_id=not encrypted,
        static_id=encrypted,
        encryption=encrypted or None,
        object_stream_mode=pikepdf.ObjectStreamMode.generate if packed else pikepdf.ObjectStreamMode.disable,
        fix_metadata_version=False,
    )
    return output.getvalue()


def remove_signatures(pdf: pikepdf.Pdf) -> int:
    """Remove the signatures that any change breaks, leaving their fields unsigned. Returns how many there were."""
    form, count = pdf.Root.get("/AcroForm"), 0
    # A page that was taken from a signed file keeps the widget, and often loses the form.
    widgets = [each for page in pdf.pages for each in listed(page.obj.get("/Annots")) if _is_widget(each)]
    roots = pikepdf.Array([*listed(entry(form, "/Fields")), *widgets])
    for field in list(reachable(roots, skip=frozenset({"/P", "/AP", "/V", "/A", "/AA", "/DR"}))):
        if is_dictionary(field) and entry(field, "/V", "/ByteRange") is not None:
            del field["/V"]
            count += 1
    count += any(entry(pdf.Root, "/Perms", key) is not None for key in ("/UR", "/UR3"))
    for holder, key in ((pdf.Root, "/Perms"), (pdf.Root, "/DSS"), (form, "/SigFlags")):
        if count and entry(holder, key) is not None and holder is not None:
            del holder[key]
    return count


def _is_widget(annotation: object) -> bool:
    return name(entry(annotation, "/Subtype")) == "/Widget"
