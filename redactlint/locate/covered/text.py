"""Decide, for each stretch of hidden text, whether it is covered content or has an excuse.

An excuse is a fact about ordinary documents. The signs of purpose, a cover cut to the text or a hole in a visible
line, can only take an excuse away.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise

from redactlint.locate.covered.builds import Neighbours
from redactlint.locate.covered.covers import PASSAGE_LETTERS, Cover, Covers, has_strokes
from redactlint.locate.covered.stretches import Stretch, in_stretches, letters_in
from redactlint.locate.unseen.page import Unseen
from redactlint.locate.unseen.text import Cause
from redactlint.locate.wording import is_placeholder, spell, suggests_name
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph
from redactlint.why import Why

_FITTED_EMS = 1.5
"""How far a cover may reach beyond the text, on each side, and still have been cut to it."""
_NEXT_TO_EMS, _SAME_LINE_EMS = 1.3, 0.2
_STRAY_LETTERS, _SHORT_WORD_LETTERS = 3, 5
_PAPER_LEVEL = 200
_PEN_EMS = 0.2
"""A thinner stroke hides no letter."""
_SMALLEST_POINTS = 2.0
"""Smaller type was never meant to be read."""
_FITTED_SHARE = 0.2
"""The least share of such a cover that the text takes up."""
_WATERMARK_SIZE_RATIO = 2.5
"""The least size of a watermark, beside the page's usual size."""
_LARGER_TYPE_RATIO = 1.15
"""Text on a cover is a title, and no label, if its type is this much larger than the hidden text's."""
_FORMAT_HINT = re.compile(r"(?:mm|dd|yy|hh|[\W_])+", re.IGNORECASE)
_PADDING = re.compile(r"\D?(.)\1{7,}")
_UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)
_HIDDEN_BY = {
    Cause.BEHIND: Why.PAINTED_OVER,
    Cause.COLOUR: Why.SAME_COLOUR,
    Cause.INVISIBLE: Why.NOT_PAINTED,
    Cause.CROPPED: Why.NOT_PAINTED,
    Cause.LAYER: Why.NOT_PAINTED,
}


def judge_text(renderer: Renderer, unseen: Unseen, covers: Covers, neighbours: Neighbours) -> list[Stretch]:
    """Every glyph that cannot be read is in one of the stretches."""
    page = _Page(renderer, unseen, covers, neighbours)
    places = [_Place(page, Stretch(glyphs)) for glyphs in in_stretches(page.hidden)]
    for place in places:
        for cover in place.covers:
            page.under[cover].append(place.stretch)
    for place in places:
        place.stretch.excuse = place.excuse()
        place.stretch.evidence = place.evidence()
        place.stretch.cover = place.cover
    return [place.stretch for place in places]


class _Page:
    """What the stretches of one page share."""

    def __init__(self, renderer: Renderer, unseen: Unseen, covers: Covers, neighbours: Neighbours) -> None:
        self.renderer, self.unseen, self.covers, self.neighbours = renderer, unseen, covers, neighbours
        glyphs = (*unseen.text.unseen, *unseen.text.obscured)
        self.hidden = dict.fromkeys(sorted(glyphs, key=lambda glyph: (glyph.run.order, glyph.position)))
        self.under: dict[Cover, list[Stretch]] = defaultdict(list)
        self._fits: dict[Cover, tuple[bool, bool]] = {}

    def is_visible(self, glyph: Glyph) -> bool:
        return not glyph.blank and glyph not in self.hidden

    @cached_property
    def visible_text(self) -> str:
        return _letters(g for run in self.renderer.page.runs for g in run.glyphs if self.is_visible(g))

    def fit(self, cover: Cover) -> tuple[bool, bool]:
        """Whether a cover ends close to all the text that it hides: along the line, and across it."""
        if cover not in self._fits:
            stretches = self.under[cover]
            run = stretches[0].glyphs[0].run
            text = Box.joining(each.box for each in stretches).transformed(run.frame.from_page)
            box, reach = cover.box.transformed(run.frame.from_page), 2 * _FITTED_EMS * run.size
            filled = sum(each.box.area for each in stretches) > _FITTED_SHARE * cover.box.area
            self._fits[cover] = (filled and box.width - text.width < reach, box.height - text.height < reach)
        return self._fits[cover]


class _Place:
    """The facts about one stretch, each worked out when it is first asked for."""

    def __init__(self, page: _Page, stretch: Stretch) -> None:
        self.page, self.stretch, self.run = page, stretch, stretch.glyphs[0].run
        causes = Counter(cause for glyph in stretch.glyphs if (cause := page.unseen.text.unseen.get(glyph)))
        self.cause = causes.most_common(1)[0][0] if causes else None
        """None if a sliver or a shade of every glyph shows."""
        self.letters = letters_in(stretch.glyphs)
        self.core = Box.joining(glyph.core for glyph in stretch.glyphs)
        scanned = bool(page.renderer.page.picture_index.near(self.core)) and self.cause is not Cause.LAYER
        self.lost_print = scanned and page.unseen.stands_for_print(self.run)
        """Whether it is OCR text."""

    def excuse(self) -> Why | None:
        if self._is_filler:
            return Why.FILLER
        if self._is_watermark:
            return Why.WATERMARK
        if not self.core.meets(self.page.renderer.page.box):
            return Why.CROPPED
        if self.run.size * self.page.renderer.page.unit < _SMALLEST_POINTS:
            return Why.NEVER_SHOWN
        if self.cause is None and self.page.unseen.stands_for_print(self.run):
            return Why.PARTLY_VISIBLE
        if self.lost_print:
            if self._is_stray_reading:
                return Why.STRAY
        elif self._is_reprinted:
            return Why.DUPLICATE
        elif not self._is_deliberate and (excuse := self._circumstance()):
            return excuse
        return Why.BUILD if self.page.neighbours.show_text(self.stretch.box, self.stretch.text) else None

    def evidence(self) -> tuple[Why, ...]:
        how = _HIDDEN_BY[self.cause] if self.cause else Why.PAINTED_OVER if self._over else Why.SAME_COLOUR
        found = [Why.NO_PRINT if self.lost_print else how]
        if self.stretch.excuse is None and self._is_fitted:
            found.append(Why.FITTED_COVER)
        if self.stretch.excuse is None and self._is_hole:
            found.append(Why.HOLE_IN_LINE)
        return tuple(found)

    def _circumstance(self) -> Why | None:
        if self.cause is None:
            return Why.PARTLY_VISIBLE
        if self.cause is Cause.CROPPED:
            return Why.CROPPED
        if self.cause is Cause.LAYER:
            return Why.LAYER_OFF
        if self.cause is Cause.INVISIBLE:
            return Why.NEVER_SHOWN
        if self._shows_graphics or self._is_under_a_passage or any(map(self._bears_other_text, self._over)):
            return Why.REPLACED
        if self._is_stray:
            return Why.STRAY
        if not self._over and _letters(self.stretch.glyphs) in self.page.visible_text:
            return Why.DUPLICATE
        return None

    @property
    def _is_filler(self) -> bool:
        text = self.stretch.text
        symbol = len(text) == 1 and not text.isalnum() and text != "\N{REPLACEMENT CHARACTER}"
        no_width = not any(glyph.width for glyph in self.stretch.glyphs) and len(self.stretch.glyphs) <= _STRAY_LETTERS
        hint = _FORMAT_HINT.fullmatch(text.replace(" ", "")) is not None and not self._beside
        padding = _PADDING.fullmatch(text) is not None
        return symbol or no_width or hint or padding or is_placeholder(text, self.page.covers.placeholders)

    @property
    def _is_watermark(self) -> bool:
        run, page = self.run, self.page.renderer.page
        styled = not run.frame.square or run.context.fill_alpha < 1 or "/Artifact" in (t.name for t in run.context.tags)
        return styled and run.size >= _WATERMARK_SIZE_RATIO * page.usual_size

    @property
    def _is_reprinted(self) -> bool:
        """Whether its cover says the same words. Each signing service's stamp hides the last, with a new UUID."""
        words = _UUID.sub("", self.stretch.text).split()
        shown = (spell(self.page.covers.text_on(cover) or ()).split() for cover in self._over)
        return bool(words) and any(f" {' '.join(words)} " in f" {' '.join(each)} " for each in shown)

    @property
    def _is_stray(self) -> bool:
        """A page number under a footer's band, or a word that was left in a blank cell."""
        if not self._over:
            shaded = any(self.page.fit(ground)[1] for ground in self._behind)
            return self.letters <= _STRAY_LETTERS or not (" " in self.stretch.text or self._beside or shaded)
        cover = self._over[0]
        return self._letters_under(cover) <= _STRAY_LETTERS and not self.page.fit(cover)[1]

    @property
    def _is_stray_reading(self) -> bool:
        """A short word alone on bare paper. Engines read specks and show-through that a scanner then cleans away."""
        on_paper = self.page.renderer.look.crop(self.core).min(initial=255) > _PAPER_LEVEL
        return self.letters <= _SHORT_WORD_LETTERS and on_paper and not (self._beside or self._is_fitted)

    @property
    def _is_deliberate(self) -> bool:
        if self.cause is None:
            return self._is_fitted and self.letters > _STRAY_LETTERS
        if self._is_fitted:
            return not (self._cuts_a_word and self._shows_graphics)
        return self._is_hole and not (self._shows_graphics or self._is_under_a_passage)

    @cached_property
    def _is_fitted(self) -> bool:
        if self.lost_print:
            return self.stretch.glyphs[0] in self.page.unseen.boxed
        typed = any(
            glyph in self.page.unseen.text.blocks for glyph in self.page.renderer.page.glyphs_in(self.stretch.box)
        )
        return typed or any(all(self.page.fit(cover)) for cover in self.covers)

    @cached_property
    def _is_hole(self) -> bool:
        """Whether it is missing from a visible line, between two words or where a name is announced."""
        before, after = self._sides
        return bool(before and after) or suggests_name(spell(before), spell(after))

    @property
    def _beside(self) -> bool:
        return any(self._sides)

    @cached_property
    def _sides(self) -> tuple[list[Glyph], list[Glyph]]:
        """The visible glyphs of its own line that run up to it, before and after."""
        run, first, last = self.run, self.stretch.glyphs[0], self.stretch.glyphs[-1]
        band, near = first.band(), _NEXT_TO_EMS * run.size
        reach = Box(first.start - 10 * near, band.y0, last.end + 10 * near, band.y1).transformed(run.frame.to_page)
        line = [
            glyph
            for glyph in sorted(self.page.renderer.page.glyphs_in(reach), key=lambda glyph: glyph.start)
            if self.page.is_visible(glyph) and glyph.run.frame == run.frame
            if self.lost_print or not glyph.run.invisible
            if max(abs(glyph.run.baseline - run.baseline), abs(glyph.run.size - run.size)) < _SAME_LINE_EMS * run.size
        ]
        before = [glyph for glyph in line if glyph.middle[0] < first.start]
        after = [glyph for glyph in line if glyph.middle[0] > last.end]
        return (
            before if before and first.start - before[-1].end < near else [],
            after if after and after[0].start - last.end < near else [],
        )

    @property
    def _cuts_a_word(self) -> bool:
        """A logo that lands on a line takes what letters it meets. A person takes whole words."""
        (before, after), glyphs = self._sides, self.stretch.glyphs
        ends = [spell(pair) for pair in ([*before[-1:], glyphs[0]], [glyphs[-1], *after[:1]]) if len(pair) == 2]
        return any(pair.isalpha() for pair in ends)

    @cached_property
    def _shows_graphics(self) -> bool:
        """Whether a figure, a logo or a drawing has taken its place."""
        covers, renderer = self.page.covers, self.page.renderer
        if any(covers.text_on(each) is not None and covers.is_picture(each) for each in self._over):
            return True
        look = renderer.look_without_text if self._over else renderer.look
        return has_strokes(look, self.core) and not covers.is_labelled(self.stretch.box)

    @cached_property
    def _is_under_a_passage(self) -> bool:
        """Whether a text box has."""
        lengths = ((letters_in(self.page.covers.text_on(each) or ()), self._letters_under(each)) for each in self._over)
        return any(shown > max(PASSAGE_LETTERS, 2 * hidden) for shown, hidden in lengths)

    def _bears_other_text(self, cover: Cover) -> bool:
        """Whether a title or a band with several entries has. A label is one entry, in type no larger than the text."""
        text, hidden = self.page.covers.text_on(cover) or [], self._letters_under(cover)
        larger = letters_in(glyph for glyph in text if glyph.run.size > _LARGER_TYPE_RATIO * self.run.size)
        entries = {_letters(each): each[0] for each in in_stretches(text) if letters_in(each)}
        heights = sorted(glyph.middle[1] for glyph in entries.values())
        side_by_side = any(upper - lower < self.run.size / 2 for lower, upper in pairwise(heights))
        return 2 * larger >= max(hidden, 1) or (side_by_side and letters_in(text) >= hidden)

    def _letters_under(self, cover: Cover) -> int:
        return sum(letters_in(each.glyphs) for each in self.page.under[cover])

    @property
    def cover(self) -> Box | None:
        return self._over[0].box if self._over else None

    @property
    def covers(self) -> list[Cover]:
        return self._over or self._behind

    @cached_property
    def _over(self) -> list[Cover]:
        covers = self.page.covers.over(self.core, self._order) if self.cause is not Cause.CROPPED else []
        return [each for each in covers if each.paint.filled or each.paint.line_width() > _PEN_EMS * self.run.size]

    @cached_property
    def _behind(self) -> list[Cover]:
        return self.page.covers.behind(self.core, self._order) if self.cause in (Cause.COLOUR, None) else []

    @property
    def _order(self) -> int:
        objects = self.page.renderer.objects
        return objects[self.run].order if self.run in objects else -1


def _letters(glyphs: Iterable[Glyph]) -> str:
    return "".join(glyph.text or f"<{glyph.code}>" for glyph in glyphs if letters_in([glyph]))
