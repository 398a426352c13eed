"""The facts about a stretch of hidden text that its excuses rest on."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

from redactlint.locate.excuses.covers import PASSAGE_LETTERS, Cover, Covers, has_strokes, is_rectangle
from redactlint.locate.excuses.slide_builds import Neighbours
from redactlint.locate.excuses.stretches import Stretch, in_stretches
from redactlint.locate.text.glyph_text import letters_in, spell, words_of
from redactlint.locate.text.labels import suggests_name
from redactlint.locate.thresholds import PHRASE_GAP_EMS
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.glyphs import Cause
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph

_FITTED_EMS = 1.5  # how far a fitted cover may reach beyond its text, on each side
_FITTED_SHARE = 0.2  # of a fitted cover, which its text takes up at least
_SAME_LINE_EMS = 0.2  # how far a glyph of the same line may differ in size or baseline
_STRIKE_EMS = 0.35  # a lower shape only strikes the text through
_PEN_EMS = 0.2  # a thinner stroke hides no letter
_LARGER_TYPE_RATIO = 1.15  # text on a cover that is this much larger than the hidden text is a title, not a label


class Fit(NamedTuple):
    """Whether a cover ends close to all the text that it hides, along the line and across it."""

    along: bool
    across: bool


class HiddenOnPage:
    """The facts that all the stretches of one page share."""

    def __init__(self, renderer: Renderer, unseen: Unseen, covers: Covers, neighbours: Neighbours) -> None:
        self.renderer, self.unseen, self.covers, self.neighbours = renderer, unseen, covers, neighbours
        self.under: dict[Cover, list[Stretch]] = defaultdict(list)
        self.letters_under, self.fit = cache(self._letters_under), cache(self._fit)

    def is_visible(self, glyph: Glyph) -> bool:
        return not glyph.blank and glyph not in self.covers.hidden

    @cached_property
    def visible_text(self) -> str:
        return letters_of(g for run in self.renderer.page.runs for g in run.glyphs if self.is_visible(g))

    @cached_property
    def visible_sizes(self) -> set[int]:
        return {round(run.size) for run in self.renderer.page.runs if any(map(self.is_visible, run.glyphs))}

    def _letters_under(self, cover: Cover) -> int:
        """How many letters a cover hides. A word that is repeated there, as in a pattern, counts once."""
        words = (word for stretch in self.under[cover] for word in words_of(stretch.distinct_glyphs))
        return sum({letters_of(word): letters_in(word) for word in words}.values())

    def _fit(self, cover: Cover) -> Fit:
        stretches = self.under[cover]
        run = stretches[0].glyphs[0].run
        text = Box.joining(each.box for each in stretches).transformed(run.frame.from_page)
        box, reach = cover.box.transformed(run.frame.from_page), 2 * _FITTED_EMS * run.size
        filled = sum(each.box.area for each in stretches) > _FITTED_SHARE * cover.box.area
        filled = filled and box.height > _STRIKE_EMS * run.size
        return Fit(along=filled and abs(box.width - text.width) < reach, across=box.height - text.height < reach)


class Facts:
    """What lies over, behind and beside one stretch. Each fact is worked out when it is first asked for."""

    def __init__(self, page: HiddenOnPage, stretch: Stretch) -> None:
        self.page, self.stretch, self.run = page, stretch, stretch.glyphs[0].run
        causes = Counter(cause for glyph in stretch.glyphs if (cause := page.unseen.text.unseen.get(glyph)))
        self.cause = causes.most_common(1)[0][0] if causes else None  # None if a sliver or a shade of every glyph shows
        self.letters = letters_in(stretch.glyphs)
        self.core = Box.joining(glyph.core for glyph in stretch.glyphs)
        scanned = bool(page.renderer.page.image_index.near(self.core)) and self.cause is not Cause.LAYER
        self.is_ocr = scanned and page.unseen.stands_for_print(self.run)

    @cached_property
    def is_fitted(self) -> bool:
        """Whether the stretch's cover was fitted to it."""
        if self.is_ocr:
            return self.stretch.glyphs[0] in self.page.unseen.boxed
        return any(all(self.page.fit(cover)) for cover in self.covers) or self._is_covered_in_pieces

    @property
    def _is_covered_in_pieces(self) -> bool:
        """Whether block characters are typed over the stretch, or each word or letter has its own rectangle."""
        if not self.page.unseen.text.blocks.isdisjoint(self.page.renderer.page.glyphs_in(self.stretch.box)):
            return True
        if self.over or self.cause is not Cause.BEHIND:
            return False
        own = (self.page.covers.over(glyph.core, self._order) for glyph in self.stretch.glyphs)
        return all(any(is_rectangle(cover) for cover in covers) for covers in own)

    @cached_property
    def is_hole(self) -> bool:
        """Whether the stretch is missing from a visible line, between two words or where a name is expected."""
        before, after = self._sides
        return bool(before and after) or suggests_name(spell(before), spell(after))

    @property
    def beside(self) -> bool:
        return any(self._sides)

    @cached_property
    def _sides(self) -> tuple[list[Glyph], list[Glyph]]:
        """The visible glyphs of the stretch's line that run up to it, before and after."""
        run, first, last = self.run, self.stretch.glyphs[0], self.stretch.glyphs[-1]
        band, near = first.band(), PHRASE_GAP_EMS * run.size
        reach = Box(first.start - 10 * near, band.y0, last.end + 10 * near, band.y1).transformed(run.frame.to_page)
        line = [
            glyph
            for glyph in sorted(self.page.renderer.page.glyphs_in(reach), key=lambda glyph: glyph.start)
            if self.page.is_visible(glyph) and glyph.run.frame == run.frame
            if self.is_ocr or not glyph.run.invisible
            if max(abs(glyph.run.baseline - run.baseline), abs(glyph.run.size - run.size)) < _SAME_LINE_EMS * run.size
        ]
        before = [glyph for glyph in line if glyph.middle[0] < first.start]
        after = [glyph for glyph in line if glyph.middle[0] > last.end]
        return (
            before if before and first.start - before[-1].end < near else [],
            after if after and after[0].start - last.end < near else [],
        )

    @property
    def cuts_a_word(self) -> bool:
        """Whether the stretch begins or ends inside a word. A misplaced logo does that; a person hides whole words."""
        (before, after), glyphs = self._sides, self.stretch.glyphs
        ends = [spell(pair) for pair in ([*before[-1:], glyphs[0]], [glyphs[-1], *after[:1]]) if len(pair) == 2]
        return any(pair.isalpha() for pair in ends)

    @cached_property
    def shows_graphics(self) -> bool:
        """Whether a figure, a logo or a drawing has taken the stretch's place."""
        covers, renderer = self.page.covers, self.page.renderer
        if any(covers.text_on(each) is not None and covers.has_graphics(each) for each in self.over):
            return True
        raster = renderer.render_without_text if self.over else renderer.render
        return has_strokes(raster, self.core) and not covers.is_labelled(self.stretch.box)

    @cached_property
    def is_under_a_passage(self) -> bool:
        """Whether a text box has taken the stretch's place."""
        page = self.page
        lengths = ((letters_in(page.covers.text_on(each) or ()), page.letters_under(each)) for each in self.over)
        return any(shown > max(PASSAGE_LETTERS, 2 * hidden) for shown, hidden in lengths)

    def bears_other_text(self, cover: Cover) -> bool:
        """Whether a cover bears a title, or several entries side by side. A label is one entry, in no larger type."""
        text, hidden = self.page.covers.text_on(cover) or [], self.page.letters_under(cover)
        larger = letters_in(glyph for glyph in text if glyph.run.size > _LARGER_TYPE_RATIO * self.run.size)
        entries = {letters_of(each): each[0] for each in in_stretches(text) if letters_in(each)}
        heights = sorted(glyph.middle[1] for glyph in entries.values())
        side_by_side = any(upper - lower < self.run.size / 2 for lower, upper in pairwise(heights))
        return 2 * larger >= max(hidden, 1) or (side_by_side and letters_in(text) >= hidden)

    @property
    def cover(self) -> Box | None:
        return self.over[0].box if self.over and not self.is_ocr else None

    @property
    def covers(self) -> list[Cover]:
        return self.over or self.behind

    @cached_property
    def over(self) -> list[Cover]:
        covers = self.page.covers.over(self.core, self._order) if self.cause is not Cause.CROPPED else []
        return [each for each in covers if each.paint.filled or each.paint.line_width() > _PEN_EMS * self.run.size]

    @cached_property
    def behind(self) -> list[Cover]:
        return self.page.covers.behind(self.core, self._order) if self.cause in (Cause.COLOUR, None) else []

    @property
    def _order(self) -> int:
        objects = self.page.renderer.objects
        return objects[self.run].order if self.run in objects else -1


def letters_of(glyphs: Iterable[Glyph]) -> str:
    return "".join(glyph.text or f"<{glyph.code}>" for glyph in glyphs if letters_in([glyph]))
