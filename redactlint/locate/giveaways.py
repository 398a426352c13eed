"""Links, fields, notes and replacement text that still spell out what a mark covers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import unquote

import pikepdf

from redactlint.locate.lines.line import Line
from redactlint.locate.marks.mark import Mark
from redactlint.locate.secrets import Place, Secrets, fold
from redactlint.locate.wording import PLACEHOLDERS, is_placeholder, spell
from redactlint.pdf.geometry import Box
from redactlint.pdf.objects import entry, listed, text
from redactlint.pdf.parts import fields
from redactlint.pdf.parts.structure import elements_of
from redactlint.pdf.reading.annots import Annotation
from redactlint.pdf.reading.model import Glyph, Page, Painted, Run, Tag

REPLACEMENT_KEYS = ("/ActualText", "/Alt", "/E")
_NOTE_ICON = 32.0


@dataclass
class Giveaway:
    """One thing that gives a redaction away. Exactly one of `annotation`, `tag` and `element` is set."""

    mark: Mark
    what: str
    secret: str = field(repr=False)
    annotation: Annotation | None = None
    tag: Tag | None = None
    element: pikepdf.Object | None = None


class GiveawayFinder:
    def __init__(self, pdf: pikepdf.Pdf, page: Page, unseen: set[Glyph], marks: list[Mark]) -> None:
        self.pdf, self.page, self.unseen = pdf, page, unseen
        self._covering = {mark.patch.annotation for mark in marks}
        self._labels = {glyph for mark in marks for glyph in mark.label}
        self._worded = {tag: held for tag in page.tags if (held := list(self._replacements(tag)))}
        self._enclosed: dict[Tag, list[Painted]] = {tag: [] for tag in self._worded}
        for item in (*page.runs, *page.pictures, *page.paths) if self._worded else ():
            for tag in item.context.tags:
                self._enclosed.get(tag, []).append(item)

    def find(self, mark: Mark, place: Place, line: Line | None, buried: set[Painted]) -> Iterator[Giveaway]:
        near = self.page.annotation_index.near(mark.box)
        if not near and not self._worded:
            return
        secrets = Secrets([place])
        for annotation in near:
            if found := self._annotation(annotation, mark, secrets):
                yield Giveaway(mark, *found, annotation=annotation)
        gone = {*buried, *(path for path, _ in mark.patch.shapes), mark.patch.picture}
        for tag in self._tags(mark, line, gone):
            for element, words, own in self._worded[tag]:
                if secret := self._given_away(tag, words, own, gone, secrets):
                    what = "replacement text for screen readers (/ActualText or /Alt)"
                    yield Giveaway(mark, what, secret, tag=None if element is not None else tag, element=element)

    def _annotation(self, annotation: Annotation, mark: Mark, secrets: Secrets) -> tuple[str, str] | None:
        obj, box = annotation.obj, annotation.box
        if annotation.subtype in ("/Popup", "/Redact"):
            return None
        glyphs = [glyph for glyph in mark.annotated if glyph.run.layer.annotation is annotation]
        if glyphs and not _says_redacted(spell(glyphs)):
            return "a form field's value" if annotation.subtype == "/Widget" else "a note", spell(glyphs)
        if annotation.subtype == "/Link":
            what, said = "a link's address", [unquote(text(target)) for target in _targets(obj)]
        elif annotation.subtype == "/Widget":
            what, said = "a form field's value", fields.values_of(self.pdf, obj)
        else:
            what, said = "a note", [text(obj.get(key)) for key in ("/Contents", "/RC")]
        said = [words for words in said if not _says_redacted(words)]
        shown = self._shows_text(annotation)
        if not said or (shown and annotation.subtype != "/Link"):
            return None
        pinned = annotation.subtype == "/Text" and max(box.width, box.height) < _NOTE_ICON and box.meets(mark.box)
        under = box.share_in(mark.box.grown(1)) > 0.5 or (mark.box.share_in(box) > 0.8 and box.area < 3 * mark.box.area)
        under = under or (
            annotation.subtype in ("/Widget", "/FreeText")
            and not self._has_text(annotation)
            and overlaps(box, mark.box)
        )
        if (annotation not in self._covering or annotation.subtype == "/Widget") and (under or pinned):
            return what, said[0] if annotation.subtype == "/Widget" else ""
        hits = [words[start:end] for words in said for (start, end), _ in secrets.find(words)]
        return (what, hits[0]) if hits else None

    def _has_text(self, annotation: Annotation) -> bool:
        return any(isinstance(item, Run) for item in self.page.painted_by.get(annotation, ()))

    def _shows_text(self, annotation: Annotation) -> bool:
        """Whether a reader can see what it says, as with a label or a field that is drawn over the mark."""
        return any(glyph.run.layer.annotation is annotation for glyph in self._labels)

    def _replacements(self, tag: Tag) -> Iterator[tuple[pikepdf.Object | None, str, bool]]:
        """Each replacement text that bears on a tag: its element if it has one, and whether it is the tag's own."""
        holders: list[tuple[Any, Any, bool]] = [(None, tag.properties, True)]
        if entry(tag.properties, "/MCID") is not None:
            for depth, element in enumerate(elements_of(self.pdf, tag)):
                holders.append((element, element, depth == 0 and len(listed(element.get("/K"))) == 1))
        for element, holder, own in holders:
            yield from ((element, words, own) for key in REPLACEMENT_KEYS if (words := text(entry(holder, key))))

    def _tags(self, mark: Mark, line: Line | None, gone: set[Painted | None]) -> list[Tag]:
        """The worded tags around the mark's own content or its line's, and the emptied ones in between."""
        runs = {glyph.run for glyph in (*mark.hidden, *(line.glyphs if line else ()))}
        runs |= {run for run in self.page.run_index.near(mark.box) if run.empty}
        tags = {tag for item in (*runs, *gone) if item for tag in item.context.tags}
        for tag, enclosed in self._enclosed.items():
            positions = [run.index for run in runs if run.layer is tag.layer]
            if not enclosed and positions and min(positions) < tag.index < max(positions) + 8:
                tags.add(tag)
        return [tag for tag in self._worded if tag in tags]

    def _given_away(self, tag: Tag, words: str, own: bool, gone: set[Painted | None], secrets: Secrets) -> str | None:
        if hits := secrets.find(words):
            return words[slice(*hits[0][0])]
        if not own or _says_redacted(words):
            return None
        enclosed = [item for item in self._enclosed[tag] if item not in gone]
        runs = [item for item in enclosed if isinstance(item, Run)]
        glyphs = [glyph for run in runs for glyph in run.glyphs if not glyph.blank]
        visible = [glyph for glyph in glyphs if glyph not in self.unseen]
        if not visible:
            return words if len(runs) == len(enclosed) else None
        shown = fold(spell(visible))
        extra = [word for word in words.split() if fold(word) not in shown]
        return " ".join(extra) if extra and len(visible) < len(glyphs) else None


def overlaps(one: Box, other: Box) -> bool:
    """Whether most of either box lies in the other."""
    return max(one.share_in(other), other.share_in(one)) > 0.5


def _targets(link: pikepdf.Object) -> list[Any]:
    action = link.get("/A")
    return [
        entry(action, "/URI"),
        entry(action, "/F"),
        entry(action, "/F", "/F"),
        entry(link, "/PA", "/URI"),
        link.get("/Contents"),
    ]


def _says_redacted(words: str) -> bool:
    return is_placeholder(words, PLACEHOLDERS) or (len(words) < 60 and "redact" in words.lower())
