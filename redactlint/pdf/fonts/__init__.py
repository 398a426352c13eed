"""Fonts as a content stream uses them: how strings split into codes, and each code's advance and text."""

import pikepdf

from redactlint.pdf.fonts.base import Font
from redactlint.pdf.fonts.composite import CompositeFont
from redactlint.pdf.fonts.simple import SimpleFont
from redactlint.pdf.fonts.type3 import Type3Font
from redactlint.pdf.fonts.values import name_of
from redactlint.pdf.objects import entry

__all__ = ["Font", "load_font"]


def load_font(obj: pikepdf.Object) -> Font:
    """Read a font dictionary. As in viewers, any other object is treated as Helvetica."""
    subtype = name_of(entry(obj, "/Subtype"))
    if subtype == "Type0":
        return CompositeFont(obj)
    if subtype == "Type3":
        return Type3Font(obj)
    return SimpleFont(obj)
