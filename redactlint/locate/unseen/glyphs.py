"""Find the painted glyphs that cannot be read, by rendering the page with and without them."""

from __future__ import annotations

import enum
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from redactlint.locate.unseen.render_diff import UNCHANGED_LEVELS, in_passes, strips, tiles
from redactlint.pdf.arrays import np
from redactlint.pdf.colour import lightness
from redactlint.pdf.drawing.display_list import TEXT, PageObject
from redactlint.pdf.drawing.raster import Raster, affordable, lightest
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, apply, multiply

if TYPE_CHECKING:
    from redactlint.pdf.reading.model import Glyph, Run

_FIRST_EM_PIXELS = 16
_SECOND_EM_PIXELS = 48  # for glyphs that show a sliver, which may only be due to snapping them to whole pixels
_MOST_PASSES = 32
_MOST_STRIPS = 6
_TILE_PIXELS = 500_000
_INK_OPACITY_LEVEL = 96  # a pixel at least this opaque is part of a glyph
_DARK_LEVEL = 110  # the eye tells darker tones apart less well
_FAINT_ON_DARK_LEVELS, _FAINT_ON_LIGHT_LEVELS = 40, 10  # a smaller change cannot be read
_LEGIBLE_SHARE = 0.4  # of a glyph, which must show for it to be read
_ANTIALIASING_SHARE = 0.05  # a faint change in no more of a glyph's ink comes from the smoothing of edges
_BLOCK_CORE_LOW_EMS, _BLOCK_CORE_HIGH_EMS = 0.1, 0.5  # above the baseline: the core that a block glyph fills
_BLOCK_FILL_SHARE = 0.85  # of that core
_BLOCK_INKED_WIDTH_SHARE = 0.92  # of a block glyph's advance
_NARROWEST_BLOCK_EMS = 0.45
_NARROWEST_BLOCK_LETTER_EMS = 0.3  # in a font of blocks, a narrower letter has too few pixels to judge
_ACCENT_OVERHANG_EMS = 0.4  # by which a combining accent hangs over the glyph before it
_SMALLEST_TEXT_POINTS = 0.5  # smaller text cannot be read at any ordinary zoom


class Cause(enum.StrEnum):
    """Why text cannot be seen. Baselines hold these names."""

    CROPPED = "is cropped or clipped away"
    LAYER = "is in a layer or a field that is switched off"
    COLOUR = "has the colour of its background"
    INVISIBLE = "is invisible, with no print in its place"
    BEHIND = "lies behind a picture or a shape"


@dataclass
class UnseenText:
    unseen: dict[Glyph, Cause] = field(default_factory=dict)  # the glyphs that the page looks the same without
    obscured: set[Glyph] = field(default_factory=set)
    """The glyphs that cannot be read, though a sliver or a shade of them shows."""
    blocks: set[Glyph] = field(default_factory=set)  # solid squares and bars, which are paint and not words
    block_letters: set[Glyph] = field(default_factory=set)
    """The glyphs of a font that draws a block for each letter, whose text can still be copied."""


class _Effect(NamedTuple):
    """What one object does to the pixels around it."""

    ink: Raster
    changed: np.ndarray
    readable: np.ndarray


def find_unseen_text(renderer: Renderer, texts: list[PageObject]) -> UnseenText:
    found = _test_at(renderer, texts, _FIRST_EM_PIXELS)
    # Where unseen glyphs adjoin ones that show a sliver, test the latter again at a higher resolution.
    runs = {glyph.run for glyph in found.obscured}
    doubted = [run for run in runs if not found.unseen.keys().isdisjoint(renderer.page.glyphs_in(run.box.grown(1)))]
    doubted.sort(key=lambda run: run.order)
    closer = _test_at(renderer, [renderer.objects[run] for run in doubted], _SECOND_EM_PIXELS)
    found.unseen |= {glyph: cause for glyph, cause in closer.unseen.items() if glyph in found.obscured}
    found.obscured -= found.unseen.keys()
    return found


def _test_at(renderer: Renderer, texts: list[PageObject], per_em: int) -> UnseenText:
    found = UnseenText()
    for each, effect in _effects(renderer, texts, per_em):
        shows = _all_shows(each, effect) and not renderer.display.may_have_odd_glyphs(each)
        if not shows and (run := renderer.records.get(each)):
            _judge(renderer, each, run, effect, found)  # type: ignore[arg-type]
    return found


def is_block(glyph: Glyph) -> bool:
    """Whether a character is a solid square or bar."""
    return glyph.text[:1] in tuple("\u2588\u2589\u258a\u258b\u258c\u2590\u2593\u25a0\u25ac\u25ae\u25fc\u2b1b")


def _effects(renderer: Renderer, texts: list[PageObject], per_em: int) -> Iterator[tuple[PageObject, _Effect | None]]:
    """Each text object with its effect, which is None if the object is empty or wholly clipped away."""
    page, unit = renderer.display.box, renderer.display.unit
    by_scale: dict[float, list[PageObject]] = defaultdict(list)
    for each in texts:
        if each.box.meets(each.clip.box) and not each.clip.box.empty and each.box.area:
            thickness = min(each.box.width, each.box.height)
            size = max(each.font_size(), thickness if thickness < 30 / unit else 0)
            em = min(size, 2 * max(each.box.width, each.box.height))
            by_scale[unit * per_em / 2 ** math.floor(math.log2(min(max(em * unit, 2), 32)))].append(each)
        else:
            yield each, None
    for wanted, group in by_scale.items():
        scaled = ((affordable(strip, wanted), own) for strip, own in strips(group, page, _MOST_STRIPS))
        for scale, box, inside in ((s, *tile) for s, own in scaled for tile in tiles(own, page, _TILE_PIXELS / s**2)):
            shown, passes = renderer.draw(box, scale), in_passes(inside, _MOST_PASSES)
            reach = {each: each.box.grown(2 / shown.scale) for each in inside}
            left_out: dict[PageObject, Raster] = {}
            inks: dict[PageObject, Raster] = {}
            for together in passes:
                drawn = renderer.draw(box, scale, leaving=together)
                left_out |= {each: drawn.part(reach[each]) for each in together}
            for together, ink in zip(passes, renderer.inks(passes, box, scale), strict=True):
                inks |= {each: ink.part(reach[each]) for each in together}
            yield from ((each, _effect(shown.part(reach[each]), left_out[each], inks[each])) for each in inside)


def _effect(shown: Raster, left_out: Raster, ink: Raster) -> _Effect:
    change = shown.difference(left_out).pixels if ink.pixels.size else ink.pixels
    on_dark = lightest(shown.pixels) < _DARK_LEVEL
    faint = np.where(on_dark, np.uint8(_FAINT_ON_DARK_LEVELS), np.uint8(_FAINT_ON_LIGHT_LEVELS))
    return _Effect(ink, change > UNCHANGED_LEVELS, change > faint)


def _all_shows(text: PageObject, effect: _Effect | None) -> bool:
    """Whether a text object is unclipped, and so little of its ink is hidden that no whole glyph can be."""
    if effect is None or text.blended or not (text.clip.exact and text.clip.box.grown(0.3).contains(text.box)):
        return False
    window = effect.ink.window(text.box)
    ink = effect.ink.pixels[window] >= _INK_OPACITY_LEVEL
    lost = ink & ~effect.readable[window]
    if not lost.any():
        return bool(ink.any())
    axis = 0 if text.box.width >= text.box.height else 1
    lost_here, ink_here = (np.convolve(each.sum(axis=axis), np.ones(3)) for each in (lost, ink))
    return not ((lost_here > (1 - _LEGIBLE_SHARE) * ink_here) & (lost_here > 2)).any()


def _judge(renderer: Renderer, text: PageObject, run: Run, effect: _Effect | None, found: UnseenText) -> None:
    glyphs = [glyph for glyph in run.glyphs if not glyph.blank and not is_block(glyph)]
    if run.size * renderer.display.unit < _SMALLEST_TEXT_POINTS and not run.font.type3:
        found.unseen |= dict.fromkeys(glyphs, Cause.INVISIBLE)
        return
    pixels = _RunPixels(run, text, effect) if effect else None
    wide = [glyph for glyph in glyphs if glyph.width > _NARROWEST_BLOCK_LETTER_EMS * run.size and glyph.text.isalnum()]
    may_be_blocks = wide and renderer.display.may_have_odd_glyphs(text)
    if pixels and may_be_blocks and all(changed and solid for _, _, changed, solid in map(pixels.of, wide)):
        found.block_letters.update(glyphs)
        return
    inkless, unchanged = [], []
    for glyph in glyphs:
        ink, readable, changed, solid = pixels.of(glyph) if pixels else (0, 0, 0, False)
        if solid and glyph.width > _NARROWEST_BLOCK_EMS * run.size and (changed or not glyph.text.isalnum()):
            found.blocks.add(glyph)
        elif not ink and not changed:
            inkless.append(glyph)
        elif not readable and changed <= _ANTIALIASING_SHARE * ink:
            unchanged.append(glyph)
        elif readable < _LEGIBLE_SHARE * ink or glyph.core.share_in(text.clip.box) < _LEGIBLE_SHARE:
            found.obscured.add(glyph)
    found.unseen |= _without_effect(renderer, text, unchanged) | _without_ink(renderer, text, run, inkless)


def _without_effect(renderer: Renderer, text: PageObject, glyphs: list[Glyph]) -> dict[Glyph, Cause]:
    """Why glyphs that have ink do not change the page."""
    centres = {glyph: glyph.core.centre for glyph in glyphs}
    near = renderer.display.near(Box.around(centres.values())) if glyphs else []
    later = [each.box for each in near if each.order > text.order and each.kind != TEXT]
    return {g: Cause.BEHIND if any(box.holds(at) for box in later) else Cause.COLOUR for g, at in centres.items()}


def _without_ink(renderer: Renderer, text: PageObject, run: Run, glyphs: list[Glyph]) -> dict[Glyph, Cause]:
    """Why glyphs left no ink. One that is blank, or whose font only PDFium lacks, is not hidden and gets no cause."""
    if run.context.off:
        return dict.fromkeys(glyphs, Cause.LAYER)
    clip = text.clip.box
    causes = {glyph: Cause.CROPPED for glyph in glyphs if not glyph.box.grown(0.01).meets(clip) or clip.empty}
    rest = [glyph for glyph in glyphs if glyph not in causes and glyph.width > 0]
    if not any(glyph.text.isalnum() for glyph in rest) and len(rest) < len(run.glyphs) / 2 + 1 and len(rest) < 3:
        return causes
    if text.box.area and (not text.clip.exact or run.context.masked):
        return causes | dict.fromkeys(rest, Cause.CROPPED)
    if text.box.area and min(run.context.fill_alpha, run.context.stroke_alpha) < 1:
        return causes | dict.fromkeys(rest, Cause.INVISIBLE)
    # No viewer substitutes a Type 3 font. One or two blank glyphs in it are its spaces, whatever their codes.
    if run.font.type3 and len({glyph.code for glyph in rest}) > 2:
        return causes | {glyph: Cause.INVISIBLE for glyph in rest if glyph.text.isalnum()}
    box = run.box.clipped(renderer.display.box)
    if box.area and rest:
        scale = _FIRST_EM_PIXELS / max(run.size, 1)
        through, grey = renderer.transmission(text.order, box, scale), renderer.draw(box, scale, grey=True)
        tone = None if text.colour is None else np.float32(lightness(text.colour))
        for glyph in rest:
            if glyph.core.share_in(clip) < 0.1:
                causes[glyph] = Cause.CROPPED
            elif (core := through.crop(glyph.core)).size and core.max() <= UNCHANGED_LEVELS:
                causes[glyph] = Cause.BEHIND
            elif core.size and tone is not None and np.abs(grey.crop(glyph.core) - tone).max() <= UNCHANGED_LEVELS:
                causes[glyph] = Cause.COLOUR
    return causes


class _RunPixels:
    """The pixels that a run inks or changes, in order along its line."""

    def __init__(self, run: Run, text: PageObject, effect: _Effect) -> None:
        self.run, self.pixel = run, 1 / effect.ink.scale
        window = effect.ink.window(text.box.grown(self.pixel / 2))
        opacity = effect.ink.pixels[window]
        ink = opacity >= max(UNCHANGED_LEVELS, _INK_OPACITY_LEVEL * int(opacity.max(initial=0)) // 255)
        changed = effect.changed[window] & (opacity > 0)
        columns, rows = np.nonzero((ink | changed).T)  # for level text, this is already in order
        to_frame = multiply(effect.ink.to_page, run.frame.from_page)
        along, up = apply(to_frame, columns + window[1].start + 0.5, rows + window[0].start + 0.5)
        order = np.argsort(along, kind="stable")
        self.along = np.asarray(along)[order]
        height = (np.asarray(up) - run.baseline) / (run.rising or 1.0)
        ink = ink[rows, columns]
        in_core = (height > _BLOCK_CORE_LOW_EMS) & (height < _BLOCK_CORE_HIGH_EMS)
        kinds = (ink, ink & effect.readable[window][rows, columns], changed[rows, columns], ink & in_core)
        self.totals = np.concatenate([np.zeros((4, 1), int), np.cumsum(np.array(kinds)[:, order], axis=1)], axis=1)

    def of(self, glyph: Glyph) -> tuple[int, int, int, bool]:
        """How many pixels a glyph inks, shows and changes, and whether its ink fills its core."""
        start, end, size = glyph.start, glyph.end, self.run.size
        if end - start < 0.01 * size:
            start -= _ACCENT_OVERHANG_EMS * size
        glyphs, inset = self.run.glyphs, min(self.pixel, (end - start) / 4)
        before, after = glyphs[max(0, glyph.position - 1) : glyph.position], glyphs[glyph.position + 1 :][:1]
        # Leave out a neighbour's ink. Where there is no neighbour, any ink that overhangs is the glyph's own.
        start += inset if any(not each.blank and each.end > start - inset for each in before) else -inset
        end -= inset if any(not each.blank and each.start < end + inset for each in after) else -inset
        first, last = self.along.searchsorted((start, end)).tolist()
        core = int(self.totals[3, last] - self.totals[3, first])
        # Beyond the run's ends, an italic tail is still the glyph's own. It does not help to fill the core.
        first, last = first if before else 0, last if after else -1
        ink, readable, changed = (self.totals[:3, last] - self.totals[:3, first]).tolist()
        width = min(end - start, _BLOCK_INKED_WIDTH_SHARE * glyph.width)
        core_area = (_BLOCK_CORE_HIGH_EMS - _BLOCK_CORE_LOW_EMS) * size * width
        return ink, readable, changed, core * self.pixel**2 > _BLOCK_FILL_SHARE * core_area
