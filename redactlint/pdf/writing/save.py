"""Write a document as one fresh revision whose bytes depend on its content alone."""

from __future__ import annotations

import io

import pikepdf

from redactlint.pdf.objects import entry, is_dictionary, listed, name, reachable
from redactlint.pdf.parts import xmp


def saved(pdf: pikepdf.Pdf) -> bytes:
    """The file's bytes. The old /ID may be a hash of the old content, so it stays only if encryption needs it."""
    encrypted = pdf.is_encrypted
    kept = {"/Root", "/Info", "/Size", "/Encrypt", "/ID"} if encrypted else {"/Root", "/Info", "/Size"}
    for key in set(pdf.trailer.keys()) - kept:
        del pdf.trailer[key]
    packed = pdf.pdf_version >= "1.5" and not xmp.claims_pdfa_1(pdf)  # which forbids object streams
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
    annotations = (each for page in pdf.pages for each in listed(page.obj.get("/Annots")))
    widgets = [each for each in annotations if name(entry(each, "/Subtype")) == "/Widget"]
    roots = pikepdf.Array([*listed(entry(form, "/Fields")), *widgets])
    for field in list(reachable(roots, skip=frozenset({"/P", "/AP", "/V", "/A", "/AA", "/DR"}))):
        if is_dictionary(field) and entry(field, "/V", "/ByteRange") is not None:
            del field["/V"]
            count += 1
    if any(entry(pdf.Root, "/Perms", key) is not None for key in ("/UR", "/UR3")):
        count += 1
    for holder, key in ((pdf.Root, "/Perms"), (pdf.Root, "/DSS"), (form, "/SigFlags")):
        if count and entry(holder, key) is not None and holder is not None:
            del holder[key]
    return count
