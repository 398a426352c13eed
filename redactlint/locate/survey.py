"""What rules are given: all that was located on a page, and the summaries of all of a document's pages."""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from redactlint.findings import Bbox, Finding, Redaction
from redactlint.locate.text.glyph_text import spell
from redactlint.locate.text.labels import says_withheld
from redactlint.locate.text.secret_matcher import RedactionSite, Secrets
from redactlint.locate.unseen.shared_images import ImagePart
from redactlint.old_names import with_old_names
from redactlint.pdf.geometry import Box
from redactlint.pdf.parts.destinations import Destination, destinations_in
from redactlint.pdf.parts.fields import lineage
from redactlint.why import HARMLESS, Why

if TYPE_CHECKING:
    import pikepdf

    from redactlint.leakage.dictionaries import DictionarySource
    from redactlint.leakage.schemes import Scheme
    from redactlint.leakage.score import Assessment
    from redactlint.locate.covered.data import CoveredData
    from redactlint.locate.covered.graphics import CoveredGraphics
    from redactlint.locate.excuses.stretches import Stretch
    from redactlint.locate.lines.columns import ColumnEdges
    from redactlint.locate.lines.line import Gap, Line, OldEdges
    from redactlint.locate.lines.paragraphs import Paragraphs
    from redactlint.locate.marks.gap_tag import GapTag
    from redactlint.locate.marks.model import Mark
    from redactlint.locate.scan.line import ScanLine
    from redactlint.locate.search.occurrences import Occurrence
    from redactlint.locate.search.print_text import Unsearched
    from redactlint.locate.search.words import PageWords
    from redactlint.locate.unseen.glyphs import Cause
    from redactlint.locate.unseen.images import Mask
    from redactlint.pdf.drawing.renderer import Renderer
    from redactlint.pdf.fonts.subset import FontKey
    from redactlint.pdf.reading.document import Document
    from redactlint.pdf.reading.model import Glyph, Image, Page, Path, Run, StreamUse, Subpath
    from redactlint.withheld import Source
    from redactlint.word_hashes import Probe


@dataclass(frozen=True)
class HiddenText:
    """Text that cannot be seen though no mark covers it."""

    page: int
    box: Box
    cause: Cause
    text: str = field(repr=False)
    why: tuple[Why, ...] = ()
    worded: bool = True
    """False if it is all filler."""


@with_old_names(picture="use")
@dataclass(frozen=True, eq=False)
class UnseenPart:
    """The part of one use of an image that cannot be seen, though no mark covers it."""

    use: Image
    box: Box
    region: Mask
    detail: Mask

    @property
    def image(self) -> tuple[int, int] | None:
        """The object to overwrite for all its uses at once; None for an image that can only be replaced where it is."""
        stream: StreamUse | None = self.use.stream
        while stream and not stream.fill:
            stream = stream.parent
        return self.use.xobject.objgen if self.use.xobject is not None and stream is None else None


@dataclass(frozen=True)
class HiddenGraphic:
    """Vector graphics, or a part of an image, that cannot be seen though no mark covers it."""

    page: int
    box: Box
    kind: str
    """`picture` or `drawing`, as the report words it."""
    part: ImagePart | None = None
    """Set for an image that may be seen in its other uses."""
    why: tuple[Why, ...] = ()


@dataclass(frozen=True)
class PageSummary:
    """What is kept of a page once its model has been freed."""

    number: int
    findings: tuple[Finding, ...] = ()
    places: tuple[RedactionSite, ...] = ()
    hidden: tuple[HiddenText, ...] = ()
    marked_images: frozenset[tuple[int, int]] = frozenset()
    """The sizes, in pixels, of the images that lie under marks."""
    graphics: tuple[HiddenGraphic, ...] = ()
    redactions: tuple[Redaction, ...] = ()
    marked_annotations: frozenset[tuple[int, int]] = frozenset()
    """The fields and notes whose text lies under marks."""
    probes: tuple[Probe, ...] = ()
    spared: bool = False
    """Whether work was left out that matters only in a file with a redaction."""


@with_old_names(buried="covered_graphics", giveaways="covered_data", unseen_art="unseen_paths", vacated="old_edges")
@dataclass
class PageSurvey:
    """One interpreted page and the redactions on it."""

    document: Document
    renderer: Renderer
    page: Page
    marks: list[Mark]
    """The sure marks."""
    doubtful: list[Mark]
    lines: list[Line]
    """The lines that have gaps."""
    columns: ColumnEdges
    lone_gaps: list[Gap]
    """Boxes on a scan that has no text to make lines of."""
    hidden: dict[Cause, list[Glyph]]
    """Text that is under no mark, by why it cannot be seen."""
    unseen: set[Glyph]
    """All the glyphs that are under marks or hidden."""
    obscured: set[Glyph]
    """The glyphs that cannot be read, though a sliver or a shade of them shows."""
    searched: set[Run]
    """The runs that stand for print, such as those of an OCR text layer."""
    covered_graphics: list[CoveredGraphics]
    unseen_parts: list[UnseenPart]
    unseen_paths: list[tuple[Path, Subpath]]
    """The subpaths that are unseen and under no mark."""
    covered_data: list[CoveredData] = field(default_factory=list)
    occurrences: Sequence[Occurrence] = ()
    unseen_occurrences: Sequence[Occurrence] = ()
    """The occurrences of withheld terms and identifiers that cannot be seen."""
    unplaced_terms: Sequence[Source] = ()
    """The withheld terms that a viewer would copy from the page, though its glyphs do not spell them."""
    old_edges: Sequence[OldEdges] = ()
    """During `fix`: where earlier rounds have moved text from."""
    _assessed: dict[tuple[object, ...], Assessment] = field(default_factory=dict)
    covered: list[Mark] = field(default_factory=list)
    """The places with covered content where no mark is sure. Their content is removed, and nothing is moved."""
    stretches: dict[Glyph, Stretch] = field(default_factory=dict)
    """For each glyph that cannot be read, its stretch, which says why and with what excuse."""
    harmless: dict[Why, list[Glyph]] = field(default_factory=dict)
    """Text that is not seen in its place but keeps nothing back, by its excuse. It is never removed."""
    graphics_excuses: tuple[Why, ...] = ()
    """The excuses of the graphics that something is painted over. Other unseen graphics are cropped or masked."""
    unsearched: Unsearched | None = None
    """If something is sought and the page has print with no text: how far that print was read."""
    left_occurrences: Collection[Occurrence] = ()
    """The occurrences that a person has decided to leave readable."""
    left_areas: Sequence[Box] = ()
    """Where a person has decided that nothing is to move."""

    @property
    def number(self) -> int:
        return self.page.number

    @property
    def withheld(self) -> list[Mark]:
        """Every place where something is kept from the reader."""
        return [*self.marks, *self.covered]

    def why_hidden(self, glyphs: Iterable[Glyph]) -> tuple[Why, ...]:
        """How these glyphs are hidden, and their excuses."""
        stretches = dict.fromkeys(self.stretches[glyph] for glyph in glyphs if glyph in self.stretches)
        return tuple(dict.fromkeys(name for each in stretches for name in each.why))

    @cached_property
    def words(self) -> PageWords:
        from redactlint.locate.search.words import PageWords

        return PageWords(self.page)

    def decision_boxes(self, occurrence: Occurrence) -> tuple[Bbox, ...]:
        from redactlint.locate.search.occurrences import parts_of

        return tuple(map(self.words.box_for, parts_of(occurrence.pieces)))

    def gaps(self) -> Iterator[tuple[Line | None, Gap]]:
        yield from ((line, gap) for line in self.lines for gap in line.gaps)
        yield from ((None, gap) for gap in self.lone_gaps)

    @cached_property
    def scheme(self) -> Scheme:
        from redactlint.locate.lines.glyph_shifts import page_scheme

        return page_scheme(self.page, self.lines)

    @property
    def destinations(self) -> list[Destination]:
        """The destinations that lead to a point on this page."""
        return destinations_in(self.document).get(self.page.obj.objgen, [])

    @cached_property
    def plain_lines(self) -> list[Line]:
        """The lines that have no gap."""
        from redactlint.locate.lines.segment import page_lines

        taken = {glyph for line in self.lines for glyph in line.glyphs} | self.unseen
        taken |= {glyph for _, gap in self.gaps() for glyph in gap.inside}
        taken |= {glyph for mark in self.marks for glyph in mark.label}
        return list(page_lines(self.page, taken))

    @cached_property
    def em_unit(self) -> float:
        from redactlint.locate.marks.box_size import em_unit

        left_out = {*self.unseen, *(glyph for mark in self.marks for glyph in mark.label)}
        return em_unit(glyph for run in self.page.runs for glyph in run.glyphs if glyph not in left_out)

    @cached_property
    def paragraphs(self) -> Paragraphs:
        from redactlint.locate.lines.paragraphs import Paragraphs

        return Paragraphs(self.page, [*self.plain_lines, *self.lines])

    @cached_property
    def passages(self) -> dict[Gap, list[Gap]]:
        """For each gap that is a line of a withheld passage, all of that passage's gaps."""
        from redactlint.locate.lines.passages import passages_among

        gaps = [gap for _, gap in self.gaps()]
        opening = {gap for gap in gaps if not gap.before.strip()}
        closing = {gap for gap in gaps if not gap.after.strip()}
        for gap in (gap for gap in gaps if gap.scanned):  # the print counts, whether or not it has OCR text
            if not isinstance(line := self.scan_lines[gap.mark], str):
                for at_end, word in ((opening, line.words[0]), (closing, line.words[-1])):
                    if gap.mark not in word.marks:
                        at_end.discard(gap)
        return passages_among(gaps, opening, closing)

    def holds_more_than_a_name(self, gap: Gap) -> bool:
        """Whether a gap is a line of a passage, or stands alone for the entries of several columns."""
        line = self.gap_of[gap.mark][0] if gap.mark in self.gap_of else None
        if line is None or gap in self.passages or not all(glyph.blank for glyph in line.glyphs):
            return gap in self.passages
        return self.columns.spans_columns(line.frame, gap.mark.patch.within(line.frame), gap.size)

    @cached_property
    def scan_lines(self) -> dict[Mark, ScanLine | str]:
        """For each mark on a scan: its line of print, or why that cannot be moved."""
        from redactlint.locate.lines.line import LEFT_ALONE
        from redactlint.locate.scan.find_lines import scan_lines

        gaps = [gap for _, gap in self.gaps() if gap.scanned]
        live = {mark for mark, (_, gap) in self.gap_of.items() if not gap.scanned}
        found = scan_lines(self.renderer, self.marks, gaps, live, self.searched) if gaps else {}
        return {mark: LEFT_ALONE if self._is_level_with_left_area(mark) else line for mark, line in found.items()}

    def _is_level_with_left_area(self, mark: Mark) -> bool:
        (x, y), sideways = mark.box.centre, self.renderer.sideways
        return any(each.x0 < x < each.x1 if sideways else each.y0 < y < each.y1 for each in self.left_areas)

    @cached_property
    def gap_of(self) -> dict[Mark, tuple[Line | None, Gap]]:
        return {mark: (line, gap) for line, gap in self.gaps() for mark in gap.marks}

    def place(self, mark: Mark) -> RedactionSite:
        secret = spell(mark.hidden) if mark.leaks else ""
        _, gap = self.gap_of.get(mark, (None, None))
        if gap is None:
            return RedactionSite(self.number, mark.box, mark.number, secret=secret)
        ems = gap.width / gap.size
        return RedactionSite(self.number, mark.box, mark.number, gap.before, gap.after, ems, secret, gap.grain)

    def context(self, mark: Mark) -> str:
        """A digest of the visible words around a mark, which stays the same when the rest of the document changes."""
        _, gap = self.gap_of.get(mark, (None, None))
        return digest(*gap.before.split()[-6:], "", *gap.after.split()[:6]) if gap else ""

    def assess(
        self,
        gap: Gap,
        dictionaries: Sequence[DictionarySource],
        *,
        grain: float | None = None,
        reflowed: bool = False,
        gap_tag: GapTag | None = None,
    ) -> Assessment:
        """What a gap gives away; or would, if rounded to a `grain` of that many ems (0 for not at all).

        Once a gap is rounded, the line breaks of its paragraph count too, unless that is `reflowed`. On a scan, the
        `gap_tag` says what still leaks. It is the gap's own, unless a repair is about to give it one.
        """
        from redactlint.locate.lines.leakage import assess_gap, breaks_of, breaks_on_scan

        if grain is None:
            grain = gap.grain
            reflowed, gap_tag = bool(gap.gap_tag and gap.gap_tag.reflowed), gap.gap_tag
        key = (gap, grain, reflowed, gap_tag, *dictionaries)
        if key not in self._assessed:
            line = self.gap_of[gap.mark][0] if grain and not gap.scanned else None
            breaks = breaks_of(self.paragraphs.of(line), line, reflowed=reflowed) if line else breaks_on_scan(gap_tag)
            period = gap_tag.period / gap_tag.size if gap_tag and gap_tag.phased else 0.0
            self._assessed[key] = assess_gap(gap, self.scheme, grain, breaks, period, dictionaries)
        return self._assessed[key]

    def worst_score(self, gap: Gap, dictionaries: Sequence[DictionarySource], grain: float) -> float:
        """The highest score that a gap in this place could have once rounded. Its own width plays no part."""
        from redactlint.locate.lines.leakage import breaks_of, worst_score

        line = self.gap_of[gap.mark][0]
        assert line is not None
        return worst_score(gap, grain, breaks_of(self.paragraphs.of(line), line, reflowed=False), dictionaries)

    def summary(self, findings: Sequence[Finding]) -> PageSummary:
        places = [self.place(mark) for mark in self.withheld]
        for data in self.covered_data:
            places.append(replace(self.place(data.mark), ems=0, secret=data.secret, grain=0.0))
        under = (image for mark in self.withheld for image in self.page.image_index.near(mark.box))
        marked = (each for data in self.covered_data if data.annotation for each in lineage(data.annotation.obj))
        return PageSummary(
            self.number,
            findings=tuple(findings),
            places=tuple(places),
            hidden=tuple(self._hidden_text(cause, glyphs) for cause, glyphs in self.hidden.items()),
            marked_images=frozenset(image.pixels for image in under if min(image.pixels) > 1),
            graphics=tuple(self._graphics()),
            redactions=tuple(self._redactions()),
            marked_annotations=frozenset(each.objgen for each in marked if each.is_indirect),
        )

    def _redactions(self) -> Iterator[Redaction]:
        by_number: dict[int, list[Mark]] = {}
        for mark in self.marks:
            by_number.setdefault(mark.number, []).append(mark)
        for number, marks in sorted(by_number.items()):
            why = tuple(name for mark in marks for name in mark.why)
            codes = (spell(mark.label) for mark in marks if mark.label and (mark.has_exemption_label or mark.gap_tag))
            exemption = " ".join(" ".join(dict.fromkeys(codes)).split())
            yield Redaction(self.number, number, Box.joining(mark.box for mark in marks), why=why, exemption=exemption)

    def _hidden_text(self, cause: Cause, glyphs: list[Glyph]) -> HiddenText:
        worded = any(self.stretches[glyph].excuse not in HARMLESS for glyph in glyphs)
        box = Box.joining(glyph.box for glyph in glyphs)
        return HiddenText(self.number, box, cause, spell(glyphs), self.why_hidden(glyphs), worded)

    def _graphics(self) -> Iterator[HiddenGraphic]:
        why = self.graphics_excuses or (Why.CROPPED,)
        for part in self.unseen_parts:
            shared = ImagePart.of(part.image, part.region, part.detail) if part.image else None
            yield HiddenGraphic(self.number, part.box, "picture", shared, why)
        if self.unseen_paths:
            box = Box.joining(subpath.box for _, subpath in self.unseen_paths)
            yield HiddenGraphic(self.number, box, "drawing", why=why)


@dataclass
class DocumentSurvey:
    """A whole file, once each of its pages has been surveyed."""

    document: Document
    pages: Sequence[PageSummary]
    findings: Sequence[Finding] = ()
    """During `fix`: what the checks found."""
    fonts: set[FontKey] = field(default_factory=set)
    """During `fix`: the fonts that showed removed text or are on a line that was typeset again."""
    restyled: set[int] = field(default_factory=set)
    """During `fix`: pages, from 0, whose content a document-wide repair rewrote; they are verified too."""
    name: str = ""
    """The file's name; empty for an attachment."""

    @property
    def pdf(self) -> pikepdf.Pdf:
        return self.document.pdf

    @cached_property
    def places(self) -> list[RedactionSite]:
        return [place for page in self.pages for place in page.places]

    @property
    def redacted(self) -> bool:
        return bool(self.places)

    @cached_property
    def withholds(self) -> bool:
        """Whether the file has a redaction, or says that a page is withheld. All that is unseen is then suspect."""
        return self.redacted or any(map(says_withheld, self.document.page_texts()))

    @cached_property
    def secrets(self) -> Secrets:
        return Secrets(self.places)


def digest(*public: str) -> str:
    """A short hash of facts that do not depend on a secret. Never pass hidden text: a name's hash can be looked up."""
    return hashlib.sha256("\0".join(public).encode(errors="replace")).hexdigest()[:16]
