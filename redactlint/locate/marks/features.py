"""Gather the evidence about a patch from the page's look, its print and its other shapes."""

from __future__ import annotations

import enum
import math
from collections.abc import Sequence
from functools import cached_property

from redactlint.locate.marks import nearby_text
from redactlint.locate.marks.lookalikes import Lookalikes, is_cell
from redactlint.locate.marks.model import Candidate, Kind, Patch
from redactlint.locate.marks.nearby_text import PANEL, NearbyText, PageText, Side
from redactlint.locate.marks.overlaps import paths_under
from redactlint.locate.marks.pixel_stats import Surroundings, Tones
from redactlint.locate.text.glyph_text import spell
from redactlint.locate.text.labels import mentions_placeholder, suggests_name
from redactlint.locate.thresholds import DARKEST_PAPER_LEVEL, GREY_SPREAD_LEVELS, PHRASE_GAP_EMS, TALLEST_LINE_MARK_EMS
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.images import OBSCURED, PRINT, HiddenImage
from redactlint.locate.unseen.paths import FEWEST_POINTS, points_in
from redactlint.pdf.colour import Colour, rgb
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.parts import fields
from redactlint.pdf.reading.model import Glyph, Run

_BLACK, _CONTRAST = 100, 18
"""The grey level below which a patch is black, and that by which it must differ from its paper to show."""
_MOSTLY = 0.5
_TAB = 16.0
"""Ems within which a prompt may lead to it."""
_LIKE_SIZE = (0.6, 1.7)
"""The size of print that is on a patch's line, beside the patch's own em."""
_SAME_LINE, _SAME_LINE_IN_PIXELS = 0.18, 0.72
_SAME_JUMP, _BASELINE_WITHIN = 0.36, (0.15, 0.4)
"""Ems by which a jump in the text may differ from a patch; and its baseline may be below it, or its top."""
_LONGEST_NOTICE, _LONGEST_UNIT = 120, 3
"""In letters: a sentence on a mark, and what may follow a chart's figure."""
_USUAL_EM = 11.0
_PHRASE_LETTERS = 6
_OBLONG_RATIO = 1.4  # of its length to its height
_SNUG_HEIGHT_EMS, _SNUG_LENGTH_EMS = 1.7, 2.5  # by which a fitted box may exceed the text that it hides
CLEAR_SHARE = 0.62  # of its surroundings that is paper or other marks, if it lies on paper


class Tone(enum.Enum):
    BLACK = enum.auto()
    GREY = enum.auto()
    COLOURED = enum.auto()
    OUTLINE = enum.auto()
    PAPER = enum.auto()
    """White-out, or nothing at all."""
    MIXED = enum.auto()


class PageFeatures:
    """What the patches of one page share."""

    def __init__(
        self,
        renderer: Renderer,
        unseen: Unseen,
        covered: set[Glyph],
        candidates: Sequence[Candidate],
        placeholders: tuple[str, ...],
    ) -> None:
        self.renderer, self.page, self.unseen, self.placeholders = renderer, renderer.page, unseen, placeholders
        self.covered, self._candidates = covered, candidates
        self.print = PageText(renderer, unseen, candidates)

    @cached_property
    def surroundings(self) -> Surroundings:
        plain = (candidate.patch for candidate in self._candidates if candidate.burned or not candidate.patch.freehand)
        twins = (p for p in plain if p.colour and _hueless(p.colour) and p.box.area < PANEL * self.page.box.area)
        return Surroundings(raster := self._render_without_highlights(), raster.scale / self.page.unit, twins)

    def _render_without_highlights(self) -> Raster:
        """A reader's highlighter does not change what the paper is."""
        renderer = self.renderer
        lit = [renderer.objects[path] for path in self.page.paths if path.highlights and path in renderer.objects]
        return renderer.draw(renderer.display.box, renderer.scale, leaving=lit, grey=True) if lit else renderer.render

    @cached_property
    def lookalikes(self) -> Lookalikes:
        return Lookalikes(self.page, [candidate.patch for candidate in self._candidates])

    @cached_property
    def jumps(self) -> BoxIndex[tuple[Run, float, float]]:
        """Where the text skips a stretch of its line."""
        return BoxIndex((run.box, (run, *jump)) for run in self.page.runs for jump in run.jumps)


class Features:
    """What can be measured of one patch, each when it is first asked for. Lengths are in ems."""

    def __init__(self, page_features: PageFeatures, candidate: Candidate) -> None:
        self._page_features, self._candidate, self._patch, self._page = (
            page_features,
            candidate,
            candidate.patch,
            page_features.page,
        )
        self.drawn, self.freehand = candidate.kind is Kind.DRAWN, candidate.patch.freehand
        self.burned = candidate.burned
        """Part of a picture. A patch that is neither drawn nor burned is a hole in a line."""
        hued = candidate.patch.colour is not None and not _hueless(candidate.patch.colour) and not candidate.patch.black
        self.inkless = hued or (self.drawn and (candidate.patch.hollow or candidate.patch.white))
        """Its paint says that it is neither black nor grey."""
        self.label, self.has_exemption_label = (
            sum(not glyph.blank for glyph in candidate.label),
            candidate.has_exemption_label,
        )
        """The letters printed on it; and whether they are an exemption code, or a word such as REDACTED."""
        self.hidden = sum(glyph.text.isalnum() or not glyph.text for glyph in candidate.hidden) * candidate.leaks
        self.covers_text = not page_features.covered.isdisjoint(candidate.hidden)
        """Whether some of those letters have no excuse for being hidden."""
        self.occupied = bool(candidate.hidden) or candidate.has_exemption_label

    # How it looks.

    @cached_property
    def tones(self) -> Tones:
        return self._page_features.surroundings.of(self._patch)

    @cached_property
    def tone(self) -> Tone:
        return _tone(self._candidate, self.tones)

    @property
    def length(self) -> float:
        return self._shape[0] / self._em

    @property
    def height(self) -> float:
        return self._shape[1] / self._em

    @property
    def slope(self) -> float:
        """Degrees from the print's direction."""
        return self._shape[2]

    # The print around it.

    @property
    def em(self) -> float:
        """In points."""
        return self._size * self._page.unit

    @property
    def on_scan(self) -> bool:
        return self._page_features.print.is_scan

    @property
    def print_on_page(self) -> int:
        return len(self._letters.texts)

    @property
    def before(self) -> int:
        """The letters that run up to it on that side; 1 for figures or punctuation alone."""
        return _letters(self._sides[0], self._em)

    @property
    def after(self) -> int:
        return _letters(self._sides[1], self._em)

    @property
    def figure_after(self) -> bool:
        after = self._sides[1]
        return after.gap < 2 * PHRASE_GAP_EMS and after.text[:1].isdigit() and after.letters <= _LONGEST_UNIT

    @property
    def prompted(self) -> bool:
        """A word and a colon lead to it, across a tab if need be."""
        before = self._sides[0]
        return before.gap < _TAB and before.text.endswith(":") and before.letters > 1

    @property
    def named(self) -> bool:
        """The words beside it say that a name stood there."""
        return suggests_name(*(side.text if side.gap < PHRASE_GAP_EMS else "" for side in self._sides))

    @cached_property
    def skipped(self) -> bool:
        """The text jumps over just its length, as it does where a tool has cut words out."""
        below, under_top = _BASELINE_WITHIN
        return any(
            max(abs(start - box.x0), abs(end - box.x1)) < _SAME_JUMP * run.size
            and box.y0 - below * run.size < run.baseline < box.y1 - under_top * run.size
            and run.frame == self._frame
            for run, start, end in self._page_features.jumps.near(self._candidate.box)
            for box in [self._patch.within(run.frame)]
        )

    @property
    def aligned(self) -> int:
        """The lines nearby that start where it does."""
        return self._lines_starting[0]

    @property
    def at_margin(self) -> int:
        """The same on the whole page."""
        return self._lines_starting[1]

    @property
    def notice(self) -> bool:
        """It bears a sentence with a word such as REDACTED."""
        label = self._candidate.label
        return len(label) < _LONGEST_NOTICE and mentions_placeholder(spell(label), self._page_features.placeholders)

    # What is under it.

    @property
    def in_its_line(self) -> bool:
        """They have the size and the baseline of the words beside them."""
        return bool(self._hidden) and all(_continues(side, self._hidden[0]) for side in self._near)

    @property
    def slack(self) -> float:
        """By how much it is taller than they are."""
        return (self._box.height - self._words.height) / self._em

    @property
    def overhang(self) -> float:
        """By how much it is longer."""
        return (self._box.width - self._words.width) / self._em

    @property
    def hides_image(self) -> bool:
        return bool(self._hidden_images)

    @property
    def hides_print(self) -> bool:
        return any(each.detail(OBSCURED, PRINT, within=self._patch.box) for each in self._hidden_images)

    @cached_property
    def hides_paths(self) -> bool:
        if not (self.drawn and self._patch.black):
            return False
        reach, art = self._candidate.box.grown(1), self._page_features.unseen.paths
        pieces = (piece for path in art if path.box.meets(reach) for piece in art[path] if reach.contains(piece.box))
        crossing = sum(count for _, _, count in paths_under(self._page, self._patch)) if self._patch.solid else 0
        return max(points_in(pieces), crossing) >= FEWEST_POINTS

    @cached_property
    def hides_data(self) -> bool:
        """A field with a value that it does not show lies mostly under the patch, or the patch in it."""
        box, own = (
            self._candidate.box,
            {self._patch.annotation, *(g.run.stream.annotation for g in self._candidate.label)},
        )
        widgets = (each for each in self._page.annotation_index.near(box) if each.subtype == "/Widget")
        over = (each for each in widgets if max(each.box.share_in(box), box.share_in(each.box)) > _MOSTLY)
        return self.drawn and any(fields.holds_value(each.obj) for each in over if each not in own)

    # What else it may be.

    @property
    def stacked(self) -> int:
        """Like patches of other lengths that start where it does: an address, or a bar chart."""
        return self._page_features.lookalikes.stacked(self._patch, self._frame)

    @cached_property
    def in_field(self) -> bool:
        return not self._patch.dark and self._page_features.lookalikes.is_field(self._patch)

    @cached_property
    def in_cell(self) -> bool:
        return is_cell(self._page, self._patch, self._frame)

    @cached_property
    def in_series(self) -> bool:
        return self._page_features.lookalikes.is_series(self._patch, self._frame)

    @cached_property
    def swatch(self) -> bool:
        return self._page_features.lookalikes.is_swatch(self._patch)

    @cached_property
    def joined(self) -> int:
        """The lines and shapes that run into it."""
        return self._page_features.lookalikes.joined(self._patch, self._frame, self._em)

    # Combinations of the above.

    @property
    def flanked(self) -> bool:
        """Whether it stands in the middle of a line of words."""
        return min(self.before, self.after) > 0 and (self.before + self.after >= _PHRASE_LETTERS or self.named)

    @property
    def amid_words(self) -> bool:
        """Whether its hidden text is part of a visible line."""
        return self.in_its_line and (self.flanked or self.named)

    @property
    def in_prose(self) -> bool:
        """Whether a phrase runs up to it on both sides."""
        return self.line_high and min(self.before, self.after) >= _PHRASE_LETTERS

    @property
    def line_high(self) -> bool:
        return self.height < TALLEST_LINE_MARK_EMS

    @property
    def oblong(self) -> bool:
        return self.length > _OBLONG_RATIO * self.height

    @property
    def snug(self) -> bool:
        return self.slack < _SNUG_HEIGHT_EMS and self.overhang < _SNUG_LENGTH_EMS

    @property
    def on_paper(self) -> bool:
        tones = self.tones
        return (
            tones.paper > DARKEST_PAPER_LEVEL
            and min(tones.clear, tones.clear_around) > CLEAR_SHARE
            and not tones.at_edge
        )

    @property
    def alone(self) -> bool:
        """Whether it is no part of a table, a form, a legend or a diagram."""
        return not (self.in_cell or self.in_field or self.swatch or self.joined)

    # In the page's units, along the print.

    @cached_property
    def _print(self) -> tuple[Frame, NearbyText]:
        return self._page_features.print.around(self._candidate)

    @property
    def _frame(self) -> Frame:
        return self._print[0]

    @property
    def _letters(self) -> NearbyText:
        return self._print[1]

    @property
    def _box(self) -> Box:
        return self._patch.within(self._frame)

    @cached_property
    def _shape(self) -> tuple[float, float, float]:
        return _measures(self._patch, self._frame)

    @cached_property
    def _sides(self) -> tuple[Side, Side]:
        return self._letters.beside(self._box, -1), self._letters.beside(self._box, 1)

    @property
    def _near(self) -> list[Side]:
        return [side for side in self._sides if side.gap < PHRASE_GAP_EMS]

    @cached_property
    def _hidden(self) -> list[Glyph]:
        return [glyph for glyph in self._candidate.hidden if glyph.run.frame == self._frame]

    @cached_property
    def _words(self) -> Box:
        return Box.joining(glyph.band() for glyph in self._hidden) if self._hidden else self._box

    @cached_property
    def _size(self) -> float:
        own = self._hidden[0].run if self._hidden else max(self._near, key=lambda side: side.letters, default=Side())
        return own.size or self._letters.size_near(self._box)

    @property
    def _em(self) -> float:
        return self._size or _USUAL_EM / self._page.unit

    @cached_property
    def _lines_starting(self) -> tuple[int, int]:
        return self._letters.lines_starting(self._box, self._em)

    @cached_property
    def _hidden_images(self) -> list[HiddenImage]:
        box, images = self._patch.box, self._page_features.unseen.images if self.drawn else []
        return [each for each in images if each.image.box.meets(box) and each.detail(OBSCURED, within=box)]


def _measures(patch: Patch, frame: Frame) -> tuple[float, float, float]:
    """Its length along the print, its height, and the degrees by which it is askew."""
    own, box = patch.frame, patch.within(frame)
    turn = math.degrees(math.atan2(own.sin, own.cos) - math.atan2(frame.sin, frame.cos)) % 90
    if (slope := min(turn, 90 - turn)) < 1:
        return box.width, box.height, slope
    length, height = sorted((patch.within(own).width, patch.within(own).height), reverse=box.width > box.height)
    return length, height, slope


def _tone(candidate: Candidate, tones: Tones) -> Tone:
    patch = candidate.patch
    hued = patch.colour is not None and not _hueless(patch.colour)
    if abs(tones.tone - tones.paper) < _CONTRAST and tones.flat > _MOSTLY and not hued:
        return Tone.OUTLINE if candidate.outline else Tone.PAPER
    unpainted = (patch.image and patch.colour is None) or (patch.hollow and candidate.kind is not Kind.BLANK)
    if tones.flat < _MOSTLY or unpainted:
        return Tone.MIXED
    if hued and not patch.black:
        return Tone.COLOURED
    return Tone.BLACK if tones.tone < _BLACK else Tone.GREY if tones.tone < tones.paper else Tone.MIXED


def _hueless(colour: Colour) -> bool:
    return 255 * (max(rgb(colour)) - min(rgb(colour))) < GREY_SPREAD_LEVELS


def _continues(side: Side, glyph: Glyph) -> bool:
    """Whether a hidden glyph has the size and the baseline of the print beside it."""
    size, slack = glyph.run.size, _SAME_LINE_IN_PIXELS if nearby_text.UNREAD in side.text else _SAME_LINE
    return max(abs(side.middle - glyph.middle[1]), abs(side.size - size)) < slack * size


def _letters(side: Side, em: float) -> int:
    """How many letters of about this size run up to a patch."""
    return max(side.letters, 1) if side.gap < PHRASE_GAP_EMS and _LIKE_SIZE[0] < side.size / em < _LIKE_SIZE[1] else 0
