"""Measure a patch against the page's rendering, its print and its other shapes, for `classify` to judge."""

from __future__ import annotations

import enum
import math
from collections.abc import Sequence
from functools import cached_property

from redactlint.locate.excuses.for_text import is_watermark
from redactlint.locate.marks.drawings import NearbyDrawing, drawing_around
from redactlint.locate.marks.layout import Company, PatchLayout
from redactlint.locate.marks.lettering import Lettering, lettering_of
from redactlint.locate.marks.lookalikes import Lookalikes, Peers, is_cell
from redactlint.locate.marks.model import Candidate, Kind, Patch
from redactlint.locate.marks.nearby_text import PANEL_PAGE_SHARE, UNREAD, NearbyText, PageText, Side
from redactlint.locate.marks.overlaps import has_hole_beneath, paths_under
from redactlint.locate.marks.pixel_stats import (
    Interior,
    Surroundings,
    Tones,
    bare_sides,
    interior_of,
    lines_running_on,
    paper_of,
)
from redactlint.locate.marks.regions import Region, region_of
from redactlint.locate.text.glyph_text import spell
from redactlint.locate.text.labels import is_exemption, mentions_placeholder, suggests_name
from redactlint.locate.thresholds import (
    DARKEST_PAPER_LEVEL,
    GREY_SPREAD_LEVELS,
    LONGEST_LABEL_GLYPHS,
    PHRASE_GAP_EMS,
    SAME_JUMP_EMS,
    TALLEST_LINE_MARK_EMS,
    USUAL_PRINT_POINTS,
)
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.images import OBSCURED_LEVELS, PRINT_CONTRAST_LEVELS, HiddenImage
from redactlint.locate.unseen.paths import FEWEST_VERTICES, vertices_in
from redactlint.pdf.colour import rgb
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.parts import fields
from redactlint.pdf.reading.model import Glyph, Painted, Run

_BLACK_LEVEL = 100  # a darker patch is black
_CONTRAST_LEVELS = 18  # by which a patch must differ from its paper to show
_ONE_TONE_SHARE = 0.5  # a patch with less of itself in its main tone is mixed
_ON_FIELD_SHARE = 0.5  # of a widget that lies in a patch that hides it, or of the patch in the widget
_TAB_EMS = 16.0  # the furthest that a prompt may be from its patch
_LIKE_SIZE_RATIO = (0.6, 1.7)  # of the size of the print on a patch's line to the patch's own em
_SAME_LINE_EMS = 0.18  # by which hidden text may differ in size or height from the print beside it
_SAME_SCANNED_LINE_EMS = 0.72
_BASELINE_BELOW_EMS = 0.15  # the most by which the baseline of a jump may be below its patch
_BASELINE_UNDER_TOP_EMS = 0.4  # the least by which it is below the patch's top
_LONGEST_UNIT_LETTERS = 3  # after a chart's figure
_PHRASE_LETTERS = 6
_OBLONG_RATIO = 1.4  # of a patch's length to its height
_SNUG_HEIGHT_EMS = 1.7  # by which a fitted box may exceed the text that it hides
_SNUG_LENGTH_EMS = 2.5
_FITTED_LABEL_EMS = 0.8  # by which a box may be longer than words that it highlights
_MARGIN_SHARE = 0.2  # of the page's width
_CODE_APART_EMS = 2.0  # a nearer code is the caption of a check box
_CODE_LEVEL_EMS = 1.5  # how far above or below a patch its code may stand
_NEARBY_EMS = 8.0
CLEAR_SHARE = 0.62  # of a patch's surroundings that is paper or other marks, if it lies on paper


class Tone(enum.Enum):
    BLACK = enum.auto()
    GREY = enum.auto()
    COLOURED = enum.auto()
    OUTLINE = enum.auto()
    PAPER = enum.auto()  # white-out, or nothing at all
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
        largest = PANEL_PAGE_SHARE * self.page.box.area
        greys = (patch for patch in plain if patch.colour and not _is_hued(patch) and patch.box.area < largest)
        raster = self._render_without_overlays()
        return Surroundings(raster, raster.scale / self.renderer.print_unit, greys)

    def _render_without_overlays(self) -> Raster:
        """A reader's highlighter does not change what the paper is, and a watermark does not change a box's tone."""
        renderer, page = self.renderer, self.page
        overlays: list[Painted] = [path for path in page.paths if path.highlights]
        overlays += (run for run in page.runs if is_watermark(page, run))
        left = [renderer.objects[each] for each in overlays if each in renderer.objects]
        return renderer.draw(renderer.display.box, renderer.scale, leaving=left, grey=True) if left else renderer.render

    @cached_property
    def paper(self) -> int:
        return paper_of(self.surroundings.raster.pixels)

    @cached_property
    def bare_share(self) -> float:
        """The share of the page that has the tone of its paper."""
        pixels = self.surroundings.raster.pixels[::4, ::4]
        return float((pixels > paper_of(pixels) - _CONTRAST_LEVELS).mean())

    @cached_property
    def margin_codes(self) -> list[Run]:
        """The exemption codes that stand by themselves in the left or the right margin."""

        def is_in_margin(run: Run) -> bool:
            page = self.page.box.transformed(run.frame.from_page)
            return (
                min(max(run.start, run.end) - page.x0, page.x1 - min(run.start, run.end)) < _MARGIN_SHARE * page.width
            )

        return [run for run in self.page.runs if is_in_margin(run) and is_exemption(spell(run.glyphs))]

    @cached_property
    def lookalikes(self) -> Lookalikes:
        return Lookalikes(self.page, [candidate.patch for candidate in self._candidates])

    @cached_property
    def layout(self) -> PatchLayout:
        shown = (each.patch for each in self._candidates if each.burned or not (each.patch.white or each.patch.hollow))
        return PatchLayout(shown, self.renderer.print_unit)

    @cached_property
    def jumps(self) -> BoxIndex[tuple[Run, float, float]]:
        """Where the text skips a stretch of its line."""
        return BoxIndex((run.box, (run, *jump)) for run in self.page.runs for jump in run.jumps)


class Features:
    """What can be measured of one patch, each when it is first asked for. Lengths are in ems."""

    def __init__(self, page_features: PageFeatures, candidate: Candidate) -> None:
        self._page_features, self._page = page_features, page_features.page
        self._candidate, self._unit = candidate, page_features.renderer.print_unit
        self._patch = patch = candidate.patch
        self.drawn, self.burned = candidate.kind is Kind.DRAWN, candidate.burned  # a hole in a line is neither
        self.freehand = patch.freehand
        self.inkless = (_is_hued(patch) and not patch.black) or (self.drawn and (patch.hollow or patch.white))
        """Whether its colour alone shows that the patch is neither black nor grey."""
        self.label = sum(not glyph.blank for glyph in candidate.label)  # the number of letters printed on the patch
        self.hidden = sum(g.text.isalnum() or not g.text for g in candidate.hidden) if candidate.leaks else 0
        """The number of letters that the patch hides, unless they are a placeholder."""
        self.covers_text = not page_features.covered.isdisjoint(candidate.hidden)
        """Whether some of the hidden glyphs have no excuse."""
        self.occupied = bool(candidate.hidden) or candidate.has_exemption_label

    # The patch's appearance.

    @cached_property
    def tones(self) -> Tones:
        return self._page_features.surroundings.of(self._patch)

    @cached_property
    def tone(self) -> Tone:
        return _tone(self._candidate, self.tones)

    @cached_property
    def interior(self) -> Interior:
        """Its rows run along the print."""
        around = self._page_features.surroundings
        found = interior_of(around.raster, self._patch.box, self.tones.tone, around.pixels_per_point)
        return found._replace(columns=found.rows, rows=found.columns) if self._sideways else found

    @cached_property
    def lettering(self) -> Lettering:
        around = self._page_features.surroundings
        pixels = around.raster.crop(self._patch.box)
        return lettering_of(pixels.T if self._sideways else pixels, self.tones.tone, around.pixels_per_point)

    @cached_property
    def bare_sides(self) -> list[float]:
        """The shares of paper just beyond its two ends, and then beyond its top and its foot."""
        around = self._page_features.surroundings
        shares = bare_sides(around.raster, self._patch.box, self.tones.paper, around.pixels_per_point)
        return shares[::-1] if self._sideways else shares

    @cached_property
    def region(self) -> Region:
        around = self._page_features.surroundings
        return region_of(around.raster, self._patch.box, self.tones.tone, around.pixels_per_point)

    @cached_property
    def drawing(self) -> NearbyDrawing:
        page = self._page_features
        return drawing_around(page.surroundings, self._patch.box, self.tones, page.paper, sideways=self._sideways)

    @property
    def outlined(self) -> bool:
        return self._candidate.outline is not None

    @property
    def from_edge(self) -> tuple[float, float]:
        """The points from the patch to the nearer side of the page, and to the nearer of its top and its foot."""
        box, page, unit = self._box, self._page.box.transformed(self._frame.from_page), self._unit
        return unit * min(box.x0 - page.x0, page.x1 - box.x1), unit * min(box.y0 - page.y0, page.y1 - box.y1)

    @property
    def length(self) -> float:
        return self._shape[0] / self._em

    @property
    def share_of_width(self) -> float:
        return self._box.width / self._page.box.transformed(self._frame.from_page).width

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
        """The size of the print, in points."""
        return self._size * self._unit

    @property
    def on_scan(self) -> bool:
        return self._page_features.print.is_scan

    @property
    def on_slide(self) -> bool:
        return self._page_features.print.is_slide

    @property
    def bare_page(self) -> float:
        return self._page_features.bare_share

    @property
    def print_nearby(self) -> int:
        return self.print_within(_NEARBY_EMS)

    def print_within(self, ems: float) -> int:
        return self._letters.count_in(self._box.grown(ems * self._em))

    @property
    def print_on_line(self) -> int:
        return self._letters.count_in(self._box._replace(x0=-math.inf, x1=math.inf))

    @property
    def spaces(self) -> tuple[float, float]:
        """The distances to the nearest print on its line, before and after it."""
        return self._sides[0].gap, self._sides[1].gap

    @cached_property
    def leading(self) -> tuple[float, ...]:
        """The distances to the lines above and below it, the smaller first."""
        return tuple(sorted(each / self._em for each in self._letters.above_and_below(self._box)))

    @property
    def off_centre(self) -> float:
        """How far the patch's middle is above or below that of the words beside it."""
        return min((abs(side.middle - self._box.centre[1]) / self._em for side in self._near), default=math.inf)

    @property
    def print_on_page(self) -> int:
        return len(self._letters.texts)

    @property
    def before(self) -> int:
        """The number of letters that run up to the patch's start; 1 for figures or punctuation alone."""
        return _letters(self._sides[0], self._em)

    @property
    def after(self) -> int:
        return _letters(self._sides[1], self._em)

    @property
    def figure_after(self) -> bool:
        after = self._sides[1]
        return after.gap < 2 * PHRASE_GAP_EMS and after.text[:1].isdigit() and after.letters <= _LONGEST_UNIT_LETTERS

    @property
    def prompted(self) -> bool:
        """Whether a word and a colon lead to the patch, across a tab if need be."""
        before = self._sides[0]
        return before.gap < _TAB_EMS and before.text.endswith(":") and before.letters > 1

    @property
    def named(self) -> bool:
        """Whether the words beside the patch say that a name stood there."""
        return suggests_name(*(side.text if side.gap < PHRASE_GAP_EMS else "" for side in self._sides))

    @property
    def skipped(self) -> bool:
        """Whether the text jumps over just the patch's length, as it does where a tool has cut words out."""
        return any(
            max(abs(start - box.x0), abs(end - box.x1)) < SAME_JUMP_EMS * run.size
            and box.y0 - _BASELINE_BELOW_EMS * run.size < run.baseline < box.y1 - _BASELINE_UNDER_TOP_EMS * run.size
            and run.frame == self._frame
            for run, start, end in self._page_features.jumps.near(self._candidate.box)
            for box in [self._patch.within(run.frame)]
        )

    @cached_property
    def hole_beneath(self) -> bool:
        return has_hole_beneath(self._page, self._patch)

    @property
    def aligned(self) -> int:
        """The number of lines nearby that start where the patch does."""
        return self._lines_starting[0]

    @property
    def at_margin(self) -> int:
        """The number of lines on the whole page that start where the patch does."""
        return self._lines_starting[1]

    @property
    def right_aligned(self) -> int:
        """The number of lines nearby that end where the patch does."""
        return self._letters.lines_ending(self._box, self._em)

    @property
    def code_in_margin(self) -> bool:
        """Whether an exemption code stands in the margin, level with the patch."""
        return any(
            box.y0 - _CODE_LEVEL_EMS * self._em < run.baseline < box.y1 + _CODE_LEVEL_EMS * self._em
            and max(min(run.start, run.end) - box.x1, box.x0 - max(run.start, run.end)) > _CODE_APART_EMS * self._em
            for run in self._page_features.margin_codes
            for box in [self._patch.within(run.frame)]
        )

    @cached_property
    def has_exemption_label(self) -> bool:
        """Pasted text often has white shading behind each run. That does not make a word such as "removed" a label."""
        candidate = self._candidate
        if (
            not (candidate.has_exemption_label and self.drawn and self._patch.white)
            or self.outlined
            or candidate.hidden
        ):
            return candidate.has_exemption_label
        beside = set(self._page.glyphs_in(candidate.box.grown(self._em))).difference(candidate.label)
        in_same_font = any(glyph.run.font is candidate.label[0].run.font for glyph in beside)
        return self.skipped or not (in_same_font and self.highlights_words)

    @property
    def notice(self) -> bool:
        """Whether the label is a sentence with a word such as REDACTED."""
        label, placeholders = self._candidate.label, self._page_features.placeholders
        return len(label) < LONGEST_LABEL_GLYPHS and mentions_placeholder(spell(label), placeholders)

    @property
    def highlights_words(self) -> bool:
        """Whether the label is part of the line around it, and the patch was fitted to the label."""
        label = [glyph for glyph in self._candidate.label if glyph.run.frame == self._frame]
        in_line = bool(label and self._near) and all(_continues(side, label[0]) for side in self._near)
        return in_line and self._box.width - sum(glyph.width for glyph in label) < _FITTED_LABEL_EMS * self._em

    # What is under it.

    @property
    def hides_image(self) -> bool:
        return bool(self._page_features.unseen.images and self._hidden_images)

    @property
    def hides_print(self) -> bool:
        box = self._patch.box
        return any(each.detail(OBSCURED_LEVELS, PRINT_CONTRAST_LEVELS, within=box) for each in self._hidden_images)

    @property
    def hides_paths(self) -> bool:
        if not (self.drawn and self._patch.black):
            return False
        reach, paths = self._candidate.box.grown(1), self._page_features.unseen.paths
        pieces = (sub for path in paths if path.box.meets(reach) for sub in paths[path] if reach.contains(sub.box))
        crossing = sum(count for _, _, count in paths_under(self._page, self._patch)) if self._patch.solid else 0
        return max(vertices_in(pieces), crossing) >= FEWEST_VERTICES

    @property
    def hides_data(self) -> bool:
        """Whether a field with a value that it does not show lies mostly under the patch, or the patch in it."""
        box = self._candidate.box
        own = {self._patch.annotation, *(glyph.run.stream.annotation for glyph in self._candidate.label)}
        widgets = (each for each in self._page.annotation_index.near(box) if each.subtype == "/Widget")
        over = (each for each in widgets if max(each.box.share_in(box), box.share_in(each.box)) > _ON_FIELD_SHARE)
        return self.drawn and any(fields.holds_value(each.obj) for each in over if each not in own)

    # What else it may be.

    @property
    def stacked(self) -> int:
        """The number of similar patches of other lengths that start where it does, as in an address or a bar chart."""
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
        """The number of lines and shapes that run into the patch."""
        return self._page_features.lookalikes.joined(self._patch, self._frame, self._em)

    @property
    def runs_on(self) -> int:
        around = self._page_features.surroundings
        return lines_running_on(around.raster, self._patch.box, self.tones.paper, around.pixels_per_point)

    @cached_property
    def peers(self) -> Peers:
        return self._page_features.lookalikes.peers(self._patch, self._frame)

    @cached_property
    def company(self) -> Company:
        return self._page_features.layout.company_of(self._patch, sideways=self._sideways)

    # Combinations of the above.

    @property
    def flanked(self) -> bool:
        """Whether the patch stands in the middle of a line of words."""
        return min(self.before, self.after) > 0 and (self.before + self.after >= _PHRASE_LETTERS or self.named)

    @property
    def amid_words(self) -> bool:
        """Whether the hidden text is part of a visible line, with the size and baseline of the words beside it."""
        in_line = bool(self._hidden) and all(_continues(side, self._hidden[0]) for side in self._near)
        return in_line and (self.flanked or self.named)

    @property
    def in_prose(self) -> bool:
        """Whether a phrase runs up to the patch on both sides."""
        return self.line_high and min(self.before, self.after) >= _PHRASE_LETTERS

    @property
    def line_high(self) -> bool:
        return self.height < TALLEST_LINE_MARK_EMS

    @property
    def oblong(self) -> bool:
        return self.length > _OBLONG_RATIO * self.height

    @property
    def snug(self) -> bool:
        """Whether the patch is little taller and longer than the text that it hides."""
        taller = (self._box.height - self._words.height) / self._em
        return taller < _SNUG_HEIGHT_EMS and (self._box.width - self._words.width) / self._em < _SNUG_LENGTH_EMS

    @property
    def on_paper(self) -> bool:
        clear = min(self.tones.clear, self.tones.clear_around) > CLEAR_SHARE
        return clear and self.tones.paper > DARKEST_PAPER_LEVEL and not self.tones.at_edge

    @property
    def alone(self) -> bool:
        """Whether the patch is no part of a table, a form, a legend or a diagram."""
        return not (self.in_cell or self.in_field or self.swatch or self.joined)

    # In the page's units, along the print.

    @cached_property
    def _print(self) -> tuple[Frame, NearbyText]:
        return self._page_features.print.around(self._candidate)

    @property
    def _frame(self) -> Frame:
        return self._print[0]

    @property
    def _sideways(self) -> bool:
        return abs(self._frame.sin) > 0.5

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
        return self._size or USUAL_PRINT_POINTS / self._unit

    @cached_property
    def _lines_starting(self) -> tuple[int, int]:
        return self._letters.lines_starting(self._box, self._em)

    @cached_property
    def _hidden_images(self) -> list[HiddenImage]:
        box, images = self._patch.box, self._page_features.unseen.images if self.drawn else []
        return [each for each in images if each.image.box.meets(box) and each.detail(OBSCURED_LEVELS, within=box)]


def _measures(patch: Patch, frame: Frame) -> tuple[float, float, float]:
    """A patch's length along the print, its height, and the degrees by which it is askew."""
    own, box = patch.frame, patch.within(frame)
    turn = math.degrees(math.atan2(own.sin, own.cos) - math.atan2(frame.sin, frame.cos)) % 90
    if (slope := min(turn, 90 - turn)) < 1:
        return box.width, box.height, slope
    length, height = sorted((patch.within(own).width, patch.within(own).height), reverse=box.width > box.height)
    return length, height, slope


def _tone(candidate: Candidate, tones: Tones) -> Tone:
    patch = candidate.patch
    hued = _is_hued(patch)
    if abs(tones.tone - tones.paper) < _CONTRAST_LEVELS and tones.flat > _ONE_TONE_SHARE and not hued:
        return Tone.OUTLINE if candidate.outline else Tone.PAPER
    unpainted = (patch.image and patch.colour is None) or (patch.hollow and candidate.kind is not Kind.BLANK)
    if tones.flat < _ONE_TONE_SHARE or unpainted:
        return Tone.MIXED
    if hued and not patch.black:
        return Tone.COLOURED
    if tones.tone < _BLACK_LEVEL:
        return Tone.BLACK
    return Tone.GREY if tones.tone < tones.paper else Tone.MIXED


def _is_hued(patch: Patch) -> bool:
    colour = patch.colour
    return colour is not None and 255 * (max(rgb(colour)) - min(rgb(colour))) >= GREY_SPREAD_LEVELS


def _continues(side: Side, glyph: Glyph) -> bool:
    """Whether a glyph has the size and the baseline of the print beside it."""
    size, slack = glyph.run.size, _SAME_SCANNED_LINE_EMS if UNREAD in side.text else _SAME_LINE_EMS
    return max(abs(side.middle - glyph.middle[1]), abs(side.size - size)) < slack * size


def _letters(side: Side, em: float) -> int:
    """How many letters of about this size run up to a patch."""
    smallest, largest = _LIKE_SIZE_RATIO
    return max(side.letters, 1) if side.gap < PHRASE_GAP_EMS and smallest < side.size / em < largest else 0
