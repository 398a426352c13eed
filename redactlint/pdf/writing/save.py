"""Write a document as one fresh revision whose bytes depend on its content alone."""

from __future__ import annotations

import io

import pikepdf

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
