"""Find the links, fields, notes and replacement text that still hold what a mark covers."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from urllib.parse import unquote

import pikepdf

from redactlint.locate.lines.line import Line
from redactlint.locate.marks.model import Mark
from redactlint.locate.text.glyph_text import in_paint_order, spell
from redactlint.locate.text.labels import describes_redaction
from redactlint.locate.text.secret_matcher import RedactionSite, Secrets, fold
from redactlint.pdf.geometry import Box
from redactlint.pdf.objects import box as box_of
from redactlint.pdf.objects import entry, listed, text
from redactlint.pdf.parts import fields
from redactlint.pdf.parts.structure import attributes_of, elements_of
from redactlint.pdf.reading.annots import Annotation, regions
from redactlint.pdf.reading.model import Glyph, MarkedContent, Page, Painted, Run

REPLACEMENT_KEYS = ("/ActualText", "/Alt", "/E")
_LARGEST_NOTE_ICON_POINTS = 32.0
_XML_TAG = re.compile(r"<[^>]*>")
_TEXT_MARKUP = frozenset({"/Highlight", "/Underline", "/StrikeOut", "/Squiggly"})
_FEWEST_QUOTED_WORDS = 3
_FEWEST_ADDRESS_LETTERS = 4  # of a link's text, which must recur in its address to show that the text is the address
_IMAGE_MARK_POINTS = 30.0  # a mark that is both wider and taller may stand for an image


@dataclass
class CoveredData:
    """One piece of data that reveals a secret. Exactly one of `annotation`, `tag` and `element` is set."""

    mark: Mark
    what: str
    secret: str = field(repr=False)
    annotation: Annotation | None = None
    tag: MarkedContent | None = None
    element: pikepdf.Object | None = None

    def is_behind(self, label: Mark) -> bool:
        """Whether this is the text that a label stands for: a value, a comment's contents or an `/ActualText`."""
        if self.annotation:
            return self.annotation.subtype in ("/Widget", "/FreeText") and self.annotation.box == label.box
        own = self.tag is None or any(self.tag in glyph.run.context.tags for glyph in label.label)
        return own and text(entry(self.tag.properties if self.tag else self.element, "/ActualText")) == self.secret


class CoveredDataFinder:
    def __init__(self, pdf: pikepdf.Pdf, page: Page, unseen: set[Glyph], marks: list[Mark]) -> None:
        self.pdf, self.page, self.unseen = pdf, page, unseen
        self._covering = {mark.patch.annotation for mark in marks}
        self._labels = {glyph for mark in marks for glyph in mark.label}
        self._tag_texts = {tag: held for tag in page.tags if (held := list(self._replacements(tag)))}
        self._enclosed: dict[MarkedContent, list[Painted]] = {tag: [] for tag in self._tag_texts}
        if self._tag_texts:
            for item in (*page.runs, *page.images, *page.paths):
                for tag in item.context.tags:
                    self._enclosed.get(tag, []).append(item)

    def find(
        self, mark: Mark, place: RedactionSite, line: Line | None, covered_graphics: set[Painted]
    ) -> Iterator[CoveredData]:
        near = self.page.annotation_index.near(mark.box)
        if not near and not self._tag_texts:
            return
        secrets = Secrets([place])
        for annotation in near:
            if found := self._annotation(annotation, mark, secrets):
                yield CoveredData(mark, *found, annotation=annotation)
        at_mark = {*covered_graphics, *(path for path, _ in mark.patch.shapes), mark.patch.image}
        for tag in self._tags(mark, line, at_mark):
            for element, words, own in self._tag_texts[tag]:
                if secret := self._secret_in(tag, mark, words, own, at_mark, secrets):
                    what = "replacement text for screen readers (/ActualText or /Alt)"
                    yield CoveredData(mark, what, secret, tag=None if element is not None else tag, element=element)

    def _annotation(self, annotation: Annotation, mark: Mark, secrets: Secrets) -> tuple[str, str] | None:
        obj, box = annotation.obj, annotation.box
        if annotation.subtype in ("/Popup", "/Redact"):
            return None
        glyphs = [glyph for glyph in mark.hidden_in_annotations if glyph.run.stream.annotation is annotation]
        if glyphs and not describes_redaction(spell(glyphs)):
            return "a form field's value" if annotation.subtype == "/Widget" else "a note", spell(glyphs)
        if annotation.subtype == "/Link":
            what, said = "a link's address", [unquote(text(target)) for target in _targets(obj)]
        elif annotation.subtype == "/Widget":
            what, said = "a form field's value", fields.values_of(self.pdf, obj)
        else:
            what, said = "a note", [text(obj.get(key)) for key in ("/Contents", "/RC")]
        said = [words for words in said if not describes_redaction(words, spell(mark.hidden))]
        if not said:
            return None
        if label := [glyph for glyph in self._labels if glyph.run.stream.annotation is annotation]:
            shown = spell(in_paint_order(label))
            # An author's remark on a box is not a copy of what it covers, but a field's value or a FreeText's text is.
            typed = annotation.subtype in ("/Widget", "/FreeText") and describes_redaction(shown)
            value = next((words for words in said if _unshown(_XML_TAG.sub(" ", words), shown)), None)
            return (what, value) if typed and value and not set(label).isdisjoint(mark.label) else None
        is_icon = annotation.subtype == "/Text" and max(box.width, box.height) < _LARGEST_NOTE_ICON_POINTS
        pinned = is_icon and box.meets(mark.box)
        under = box.share_in(mark.box.grown(1)) > 0.5 or (mark.box.share_in(box) > 0.8 and box.area < 3 * mark.box.area)
        shows_no_text = annotation.subtype in ("/Widget", "/FreeText") and not self._has_text(annotation)
        under = under or (shows_no_text and overlaps(box, mark.box))
        if (annotation not in self._covering or annotation.subtype == "/Widget") and (under or pinned):
            return what, said[0] if annotation.subtype == "/Widget" else ""
        hits = [words[start:end] for words in said for (start, end), _ in secrets.find(words)]
        hits += (missing for words in said if (missing := self._left_out(annotation, mark, words)))
        return (what, hits[0]) if hits else None

    def _left_out(self, annotation: Annotation, mark: Mark, words: str) -> str:
        """The words of a link's address or a markup's quotation that a mark has taken from the text beneath it."""
        if annotation.subtype != "/Link" and annotation.subtype not in _TEXT_MARKUP:
            return ""
        boxes = [Box.around(corners) for corners in regions(annotation)]
        if not any(overlaps(box, mark.box) for box in boxes):
            return ""
        shown = spell(g for box in boxes for g in self.page.glyphs_in(box) if self._is_visible(g))
        if annotation.subtype in _TEXT_MARKUP:
            return _unshown(words, self._page_text) if _quotes(words, shown) else ""
        scheme, _, address = words.partition(":")
        parts = (part for part in shown.split() if not part.isalpha())
        spelt = any(len(part) >= _FEWEST_ADDRESS_LETTERS and part in address for part in parts)
        return _unshown(re.sub(r"\W", " ", address), shown) if spelt or scheme in ("mailto", "tel") else ""

    def _is_visible(self, glyph: Glyph) -> bool:
        return glyph not in self.unseen and glyph not in self._labels

    @cached_property
    def _page_text(self) -> str:
        return spell(glyph for run in self.page.runs for glyph in run.glyphs if glyph not in self.unseen)

    def _has_text(self, annotation: Annotation) -> bool:
        return any(isinstance(item, Run) for item in self.page.painted_by.get(annotation, ()))

    def _replacements(self, tag: MarkedContent) -> Iterator[tuple[pikepdf.Object | None, str, bool]]:
        """Each replacement text over a sequence, with its structure element and whether it spans only that sequence."""
        holders: list[tuple[Any, Any, bool]] = [(None, tag.properties, True)]
        if entry(tag.properties, "/MCID") is not None:
            for depth, element in enumerate(elements_of(self.pdf, tag)):
                holders.append((element, element, depth == 0 and len(listed(element.get("/K"))) == 1))
        for element, holder, own in holders:
            yield from ((element, words, own) for key in REPLACEMENT_KEYS if (words := text(entry(holder, key))))

    def _tags(self, mark: Mark, line: Line | None, at_mark: set[Painted | None]) -> list[MarkedContent]:
        """The marked content with replacement text around the mark or its line, and any emptied sequence in between."""
        runs = {glyph.run for glyph in (*mark.hidden, *mark.label, *(line.glyphs if line else ()))}
        runs |= {run for run in self.page.run_index.near(mark.box) if run.empty}
        tags = {tag for item in (*runs, *at_mark) if item for tag in item.context.tags}
        for tag, enclosed in self._enclosed.items():
            positions = [run.index for run in runs if run.stream is tag.stream]
            if (not enclosed and positions and min(positions) < tag.index < max(positions) + 8) or (
                self._spans(tag, mark) if enclosed else self._stood_at(tag, mark)
            ):
                tags.add(tag)
        return [tag for tag in self._tag_texts if tag in tags]

    def _spans(self, tag: MarkedContent, mark: Mark) -> bool:
        """Whether a mark lies among the lines of a marked-content sequence, or on the line before or after them."""
        runs = [item for item in self._enclosed[tag] if isinstance(item, Run) and not item.empty]
        return bool(runs) and Box.joining(run.box for run in runs).grown(runs[0].size).meets(mark.box)

    def _stood_at(self, tag: MarkedContent, mark: Mark) -> bool:
        """Whether an emptied figure may have stood at a mark. A tool that cuts out an image leaves its description."""
        element = next(elements_of(self.pdf, tag), None)
        if "/Figure" not in (tag.name, entry(element, "/S")):
            return False
        attributes = attributes_of(element) if element is not None else []
        if stated := [box for each in attributes if (box := box_of(each.get("/BBox")))]:
            return overlaps(stated[0], mark.box)
        return min(mark.box.width, mark.box.height) * self.page.unit > _IMAGE_MARK_POINTS

    def _secret_in(
        self, tag: MarkedContent, mark: Mark, words: str, own: bool, at_mark: set[Painted | None], secrets: Secrets
    ) -> str | None:
        if describes_redaction(words, spell(mark.hidden)):
            return None
        if hits := secrets.find(words):
            return words[slice(*hits[0][0])]
        enclosed = [item for item in self._enclosed[tag] if item not in at_mark]
        runs = [item for item in enclosed if isinstance(item, Run)]
        glyphs = [glyph for run in runs for glyph in run.glyphs if not glyph.blank]
        shown = spell(filter(self._is_visible, glyphs))
        if not shown:
            worded = own and len(runs) == len(enclosed) and _unshown(words, spell(mark.label))
            return words if worded else None
        if own and any(glyph in self.unseen for glyph in glyphs):
            return _unshown(words, shown) or None
        return (_unshown(words, self._page_text) or None) if _quotes(words, shown) else None


def overlaps(one: Box, other: Box) -> bool:
    """Whether most of either box lies in the other."""
    return max(one.share_in(other), other.share_in(one)) > 0.5


def _targets(link: pikepdf.Object) -> list[Any]:
    action = link.get("/A")
    in_action = [entry(action, "/URI"), entry(action, "/F"), entry(action, "/F", "/F")]
    return [*in_action, entry(link, "/PA", "/URI"), link.get("/Contents")]


def _unshown(words: str, shown: str) -> str:
    """The words in `words` that `shown` lacks."""
    letters = _letters(shown)
    return " ".join(word for word in words.split() if _letters(word) not in letters)


def _quotes(words: str, shown: str) -> bool:
    """Whether `shown` has several words, and `words` has most of them."""
    letters, quoted = _letters(words), [each for word in shown.split() if (each := _letters(word))]
    return len(quoted) >= _FEWEST_QUOTED_WORDS and 2 * sum(word in letters for word in quoted) > len(quoted)


def _letters(words: str) -> str:
    return "".join(filter(str.isalnum, fold(unicodedata.normalize("NFKC", words))))
