"""Tell redaction marks from the other things that cover text."""

from __future__ import annotations

import enum
from collections.abc import Iterator
from dataclasses import dataclass, field

from redactlint.locate.marks.scans import BurnedBox
from redactlint.locate.marks.stamp import Stamp
from redactlint.locate.unseen.concealment import Cause, Concealment, is_scan
from redactlint.locate.unseen.covers import Cover
from redactlint.locate.wording import is_exemption, is_placeholder, may_hold_label, spell
from redactlint.pdf.colour import BLACK, WHITE, Colour, device
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import UPRIGHT, Box, Frame
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.objects import numbers
from redactlint.pdf.reading import annots
from redactlint.pdf.reading.model import CORE_HEIGHT, Glyph, Page, Tag

_SLACK, _GENEROUS = 1.7, 4.0
"""Ems by which a cover may be taller than the text that it hides: if fitted to it, and if drawn by hand."""
_LONGEST_NOTICE = 120


class Kind(enum.Enum):
    DRAWN = enum.auto()
    PENDING = enum.auto()
    """A `/Redact` annotation that was never applied."""
    BURNED = enum.auto()
    """Part of a scan's pixels."""
    BLANK = enum.auto()
    """A gap that `fix` rounded and left with no box."""


@dataclass(eq=False)
class Mark:
    """Something that says "redacted" over a place on the page, or may: `MarkFinder.candidates` are not yet known to."""

    cover: Cover
    kind: Kind = Kind.DRAWN
    hidden: list[Glyph] = field(default_factory=list)
    leaks: bool = False
    """Whether `hidden` says anything, as opposed to being a placeholder."""
    label: list[Glyph] = field(default_factory=list)
    """Text printed on it."""
    coded: bool = False
    """Whether the label is an exemption code or a word such as REDACTED."""
    outline: tuple[Colour, float] | None = None
    stamp: Stamp | None = None
    tag: Tag | None = None
    """The marked content that holds the stamp."""
    number: int = 0

    @property
    def box(self) -> Box:
        return self.cover.box

    @property
    def pending(self) -> bool:
        return self.kind is Kind.PENDING

    @property
    def burned(self) -> bool:
        return self.kind is Kind.BURNED


class MarkFinder:
    """Sorts one page's covers into marks, candidates that hide no text, and the rest."""

    def __init__(
        self,
        page: Page,
        covers: list[Cover],
        concealment: Concealment,
        renderer: Renderer,
        placeholders: tuple[str, ...],
    ) -> None:
        self.page, self.covers, self.concealment, self.renderer = page, covers, concealment, renderer
        self.placeholders = placeholders
        self.index = BoxIndex((cover.box, cover) for cover in covers)
        self.unseen = concealment.glyphs()

    def pending(self) -> Iterator[Mark]:
        for annotation in self.page.annotations:
            if annotation.subtype != "/Redact":
                continue
            for corners in annots.regions(annotation):
                colour = device(numbers(annotation.obj.get("/IC"))) or BLACK
                cover = Cover(corners, 2**31, colour, solid=True, annotation=annotation)
                hidden = [glyph for glyph in self.page.glyphs_in(cover.box) if cover.holds(glyph)]
                self.unseen.update(hidden)
                yield Mark(cover, Kind.PENDING, hidden, leaks=bool(hidden))

    def hiding(self) -> Iterator[Mark]:
        """Marks with text under them. Text under any other cover is put down as hidden for another cause."""
        for cover, glyphs in list(self.concealment.under.items()):
            mark = self._described(cover)
            if mark and self._repeated(glyphs, cover):
                self.unseen.difference_update(glyphs)
            elif mark and self._aimed(mark, glyphs):
                mark.hidden, mark.leaks = glyphs, not is_placeholder(spell(glyphs), self.placeholders)
                yield mark
                continue
            elif not self._repeated(glyphs, cover):
                behind = cover.order > glyphs[0].run.order
                self.concealment.elsewhere[Cause.BEHIND if behind else Cause.COLOUR] += glyphs
            del self.concealment.under[cover]

    def candidates(self) -> Iterator[Mark]:
        """Plain boxes that hide no text and bear no more than a label."""
        for cover in self.covers:
            plain = cover.solid or cover.hollow or cover.picture or (cover.dark and len(cover.shapes) == 1)
            if cover in self.concealment.under or not plain or min(cover.box.width, cover.box.height) < 3:
                continue
            if cover.box.area > 0.9 * self.page.box.area or self._printed_on(cover) or self._part_of_another(cover):
                continue
            if not (cover.solid or cover.hollow or cover.picture) and cover.shapes[0][1].corners() is None:
                continue
            mark = self._described(cover)
            if mark and (not mark.label or mark.coded or self._stamped(cover)) and (cover.colour or cover.hollow):
                yield mark

    def burned(self, boxes: list[BurnedBox]) -> Iterator[Mark]:
        """The boxes of a scan, each with the OCR text that has outlived its ink."""
        for box, filled in boxes:
            cover = Cover(box.corners, 0, BLACK if filled else WHITE, solid=True)
            mark = Mark(cover, Kind.BURNED, outline=None if filled else (BLACK, 1.0))
            runs = [run for run in self.page.run_index.near(box) if run in self.concealment.recognised]
            for word in _words([glyph for run in runs for glyph in run.glyphs if glyph not in self.unseen]):
                inside = [glyph for glyph in word if box.holds(glyph.core.centre)]
                # An engine that reads a box's edge as letters runs them into the word beside it.
                beyond = sum(glyph.text.isalnum() for glyph in word if glyph not in inside) - _possessive(word)
                if inside and beyond <= 0.15 * len(word):
                    spot = Box.joining(glyph.core for glyph in inside)
                    if self.renderer.looks_blank(spot.clipped(box.grown(-2))):
                        mark.hidden += inside
                    elif spot.share_in(box) > 0.9:
                        mark.label += inside
            mark.coded = self._coded(mark.label)
            mark.leaks = _legible(spell(mark.hidden)) and not is_placeholder(spell(mark.hidden), self.placeholders)
            if mark.leaks or mark.coded or not mark.label or len(mark.label) < 8:
                self.unseen.update(mark.hidden)
                yield mark

    def _described(self, cover: Cover) -> Mark | None:
        if cover.picture:
            if is_scan(cover, self.page) and not self.renderer.looks_blank(cover.box.grown(-1)):
                return None
            if self.renderer.is_plain(cover.picture, cover.box.grown(-1)):
                cover.colour = self.renderer.colour_of(cover.box.grown(-1))
        elif cover.colour is None and not cover.hollow:
            cover.colour = self.renderer.colour_of(cover.box)
        glyphs = self.page.glyphs_in(cover.box)
        label = [g for g in glyphs if g not in self.unseen and g.run not in self.concealment.recognised]
        begun = cover.begun
        label = [g for g in label if (g.run.order > begun or not cover.solid) and cover.holds(g)]
        on_top = {glyph.run for glyph in label if not glyph.blank}
        label = [glyph for glyph in label if glyph.run in on_top]
        label = [] if label and self._on_an_inner_box(label, cover) else label
        return Mark(cover, label=label, coded=self._coded(label), outline=self._outline(cover))

    def _on_an_inner_box(self, label: list[Glyph], cover: Cover) -> bool:
        """Whether a label is that of a smaller, dark box on this one, as when a redaction stands in a shaded cell."""
        return any(
            other.solid
            and other.dark
            and cover.order < other.order
            and other.box.area < 0.9 * cover.box.area
            and all(other.begun < glyph.run.order and other.holds(glyph) for glyph in label if not glyph.blank)
            for other in self.index.near(label[0].core)
        )

    def _coded(self, label: list[Glyph]) -> bool:
        text = spell(label)
        worded = any(char.isalpha() for char in text) and len(set(text.casefold())) > 3
        return is_exemption(text) or (worded and is_placeholder(text, self.placeholders))

    def _outline(self, cover: Cover) -> tuple[Colour, float] | None:
        for other in (cover, *self.index.near(cover.box)):
            if (other is cover or (other.hollow and _same(other.box, cover.box))) and other.shapes:
                path = other.shapes[0][0]
                if path.stroked and (path.filled or other.hollow):
                    return (path.stroke or BLACK, round(min(path.line_width, 1.5), 2))
        return None

    def _printed_on(self, cover: Cover) -> bool:
        """A quick way to rule out shaded cells: whole runs of ordinary text lie on it."""
        runs = self.page.run_index.near(cover.box)
        if self._stamped(cover):
            return False
        on_it = [run for run in runs if run.order > cover.order and run.box.share_in(cover.box) > 0.6]
        on_it = [run for run in on_it if run.glyphs and run.glyphs[0] not in self.unseen]
        return len(on_it) > 200 or any(
            run not in self.concealment.recognised and not _could_be_label(spell(run.glyphs), self.placeholders)
            for run in on_it
            if len(on_it) == 1 or len(run.glyphs) > 12
        )

    def _part_of_another(self, cover: Cover) -> bool:
        """Whether it is the outline, the twin or an ornament of another box."""
        return any(
            other is not cover
            and not other.hollow
            and _same(other.box, cover.box)
            and (cover.hollow or other in self.concealment.under or (other.solid and other.order > cover.order))
            for other in self.index.near(cover.box)
        )

    def _stamped(self, cover: Cover) -> bool:
        return any(Stamp.read(tag) for path, _ in cover.shapes[:1] for tag in path.context.tags)

    def _repeated(self, glyphs: list[Glyph], cover: Cover) -> bool:
        """Whether the same text is printed again on top, as some programs do for shadows and for shaded cells."""
        shown = [g for g in self.page.glyphs_in(cover.box) if g not in self.unseen and not g.run.invisible]
        twins = BoxIndex((glyph.core, glyph) for glyph in shown)
        again = sum(any(twin.text == g.text and twin.text for twin in twins.near(g.core)) for g in glyphs)
        return again >= 0.9 * len(glyphs)

    def _aimed(self, mark: Mark, glyphs: list[Glyph]) -> bool:
        """Whether a cover was put there to hide this text."""
        cover, run = mark.cover, glyphs[0].run
        if mark.coded or (len(mark.label) < _LONGEST_NOTICE and may_hold_label(spell(mark.label), self.placeholders)):
            return cover.order > run.order or mark.coded or cover.dark
        box = cover.within(run.frame)
        text = Box.joining(glyph.band() for glyph in glyphs if glyph.run.frame == run.frame)
        snug = box.height < text.height + _SLACK * run.size
        in_line = snug and box.width < text.width + 2 * run.size and self._has_neighbour(glyphs, box, run.frame)
        if cover.dark:
            return not mark.label or in_line or (snug and len(mark.label) < 24)
        if cover.annotation and cover.annotation.subtype == "/Widget":
            return False
        if cover.order < run.order and not run.invisible and (cover.white or not snug):
            return False
        if cover.colour is None or not (cover.solid or cover.annotation or in_line):
            return in_line and len(glyphs) > 2
        if sum(not glyph.text or glyph.text.isalnum() for glyph in glyphs) < 2 or self._tiled(cover):
            return False
        generous = box.height < text.height + _GENEROUS * run.size
        return in_line if mark.label else generous or bool(cover.annotation) or not cover.white

    def _has_neighbour(self, glyphs: list[Glyph], box: Box, frame: Frame) -> bool:
        run = glyphs[0].run
        reach = Box(box.x0 - run.size, run.baseline, box.x1 + run.size, run.baseline + CORE_HEIGHT * run.size)
        near = self.page.glyphs_in(reach.transformed(frame.to_page))
        beside = (
            g for g in near if g not in self.unseen and not g.blank and not box.x0 < g.start + g.width / 2 < box.x1
        )
        return any(abs(glyph.run.baseline - run.baseline) < 0.2 * run.size for glyph in beside)

    def _tiled(self, cover: Cover) -> bool:
        """Whether it is one of a row of shaded cells, into which a long entry has overflowed."""
        box = cover.within(UPRIGHT)
        return any(
            other is not cover
            and not other.hollow
            and abs(other.box.y0 - box.y0) + abs(other.box.y1 - box.y1) < 1
            and min(abs(other.box.x0 - box.x1), abs(other.box.x1 - box.x0)) < 1.5
            and other.box.width > 3
            and other not in self.concealment.under
            for other in self.index.near(box.grown(1.5))
        )


def _could_be_label(text: str, placeholders: tuple[str, ...]) -> bool:
    return is_exemption(text) or is_placeholder(text, placeholders)


def _same(one: Box, other: Box) -> bool:
    return max(abs(a - b) for a, b in zip(one, other, strict=True)) < 1.6


def _words(glyphs: list[Glyph]) -> Iterator[list[Glyph]]:
    word: list[Glyph] = []
    for glyph in glyphs:
        if word and (glyph.blank or " " in spell([word[-1], glyph])):
            yield word
            word = []
        if not glyph.blank:
            word.append(glyph)
    if word:
        yield word


def _possessive(word: list[Glyph]) -> bool:
    return spell(word).rstrip(".,;").endswith(("'s", "\u2019s"))


def _legible(text: str) -> bool:
    """Whether OCR text holds a word or a number. Engines read a bar's edge as a stray `I`, `EE` or `eee`."""
    for word in text.split():
        letters = [char for char in word.casefold() if char.isalnum()]
        if len(set(letters)) >= 3 or (len(letters) >= 3 and all(map(str.isdigit, letters))):
            return True
    return False
