"""The places where a page shows only a label or a dark fill, though something else there holds words."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from typing import TYPE_CHECKING

from redactlint.locate.text.glyph_text import spell
from redactlint.locate.text.labels import is_label, mentions_label
from redactlint.pdf.colour import lightness
from redactlint.pdf.drawing.display_list import LABEL_INSET_SHARES
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.parts import fields

if TYPE_CHECKING:
    from redactlint.pdf.reading.annots import Annotation
    from redactlint.pdf.reading.model import Glyph, MarkedContent, Page

_WORDED_ACTUAL_TEXT = re.compile(rb"/ActualText\s*(?:\((?!\xfe\xff|\\376)[^)]{4}|\([^)]{10}|<[0-9a-fA-F\s]{20})")
"""An /ActualText that is longer than a ligature or a hyphen."""
_FILLER_ROW = re.compile(r"([xX*#\N{BULLET}\N{FULL BLOCK}\N{BLACK SQUARE}])\1{2,}")
_DARK_FILL_SHARE = 0.5  # of white's lightness
_FILLED_SHARE = 0.6  # of an annotation that is blacked out


def may_hold_labelled_values(renderer: Renderer, structured: bool, placeholders: tuple[str, ...]) -> bool:
    """A quick test that does not interpret the page. `structured` says that the file has a structure tree."""
    display, valued = renderer.display, filter(_has_value, renderer.annotations)
    readings = (display.text_in(each.box, depth) for each in valued for depth in LABEL_INSET_SHARES)
    if any(_is_label_or_filler(each, placeholders) for each in readings):
        return True
    if b"/ActualText" in renderer.content and _WORDED_ACTUAL_TEXT.search(renderer.content):
        return True  # the text that PDFium gives has the replacement in it, and not the label
    return structured and mentions_label(display.text)


def labelled_places(
    page: Page, unseen: Container[Glyph], placeholders: tuple[str, ...]
) -> Iterator[tuple[Box, list[Glyph]]]:
    """Each field, comment or marked-content sequence that shows no words of its own, with the label that it shows."""
    shown: dict[Annotation | MarkedContent, list[Glyph]] = defaultdict(list)
    for run in (run for run in page.runs if not run.invisible):
        holders: list[Annotation | MarkedContent] = [run.stream.annotation] if run.stream.annotation else []
        for holder in (*run.context.tags, *holders):
            shown[holder] += (glyph for glyph in run.glyphs if glyph not in unseen and not glyph.blank)
    for annotation in filter(_has_value, page.annotations):
        label = shown.get(annotation, [])
        withheld = _is_label_or_filler(spell(label), placeholders) if label else _is_blacked_out(page, annotation)
        if withheld:
            yield annotation.box, label
    for tag in page.tags:
        if (label := shown.get(tag, [])) and _is_label_or_filler(spell(label), placeholders):
            yield Box.joining(glyph.box for glyph in label), label


def _is_label_or_filler(text: str, placeholders: tuple[str, ...]) -> bool:
    return is_label(text, placeholders) or _FILLER_ROW.fullmatch(text.strip()) is not None


def _has_value(annotation: Annotation) -> bool:
    """Whether a shown field or comment holds text. A button's or a list's value is only a code for what it shows."""
    if annotation.subtype != "/Widget":
        return annotation.subtype == "/FreeText" and annotation.shown
    obj = annotation.obj
    return annotation.shown and fields.holds_value(obj, default=True) and fields.kind_of(obj) in ("/Tx", "/Sig")


def _is_blacked_out(page: Page, annotation: Annotation) -> bool:
    """Whether an appearance stream paints only a dark fill. Without one, a viewer draws the text over the fill."""
    painted = page.painted_by.get(annotation, [])
    paths = [each for each in page.paths if each.stream.annotation is annotation and each.stream.owner is not None]
    dark = (each for each in paths if each.filled and each.fill and lightness(each.fill) < _DARK_FILL_SHARE)
    boxes = (subpath.box for each in dark for subpath in each.subpaths if subpath.corners())
    return len(paths) == len(painted) and any(annotation.box.share_in(box) > _FILLED_SHARE for box in boxes)
