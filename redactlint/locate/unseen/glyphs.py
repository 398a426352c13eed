"""Which painted glyphs the page looks the same without."""

from __future__ import annotations

import enum
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from redactlint.locate.unseen.render_diff import UNCHANGED, apart, strips
from redactlint.pdf.arrays import np
from redactlint.pdf.colour import lightness
from redactlint.pdf.drawing.display_list import TEXT, PageObject
from redactlint.pdf.drawing.raster import Raster, lightest
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, apply, invert, multiply

if TYPE_CHECKING:
    from redactlint.pdf.reading.model import Glyph, Run

_PIXELS_PER_EM, _CLOSER = 16, 48
"""For the first look, and for a second at slivers: those may come only of glyphs being snapped to whole pixels."""
_MOST_PASSES, _MOST_STRIPS = 32, 6
_INKED = 96
"""The opacity from which a pixel is part of a glyph."""
_DARK, _FAINT_ON_DARK, _FAINT_ON_LIGHT = 110, 40, 10
"""The eye tells tones below the first level apart less well. A smaller change than the others cannot be read."""
_LEGIBLE = 0.4
"""The share of a glyph's ink that must show for it to be read."""
_SPECK = 0.05
"""A change too faint to read, in no more than this share of its ink, comes of the smoothing of edges."""
_BLOCK = 0.85
"""The share of its core that the ink of a typed block fills."""
_BLOCK_CORE, _BLOCK_WIDTH, _BLOCK_INKED = (0.1, 0.5), 0.45, 0.92
"""In ems, the heights of that core and the least width of a block; and the share of that width that is inked."""
_NARROWEST_BLOCK = 0.3
"""Ems. In a font of blocks, a narrower letter has too few pixels to tell."""
_ACCENT = 0.4
"""Ems by which a combining mark hangs over the glyph before it."""
_SMALLEST = 0.5
"""Points. Smaller text cannot be read at any ordinary zoom."""


class Cause(enum.StrEnum):
    """Why text cannot be seen. Baselines hold these names."""

    CROPPED = "is cropped or clipped away"
    LAYER = "is in a layer or a field that is switched off"
    COLOUR = "has the colour of its background"
    INVISIBLE = "is invisible, with no scan beneath it"
    BEHIND = "lies behind a picture or a shape"


@dataclass
class UnseenText:
    unseen: dict[Glyph, Cause] = field(default_factory=dict)
    """Those that the page looks the same without."""
    obscured: set[Glyph] = field(default_factory=set)
    """Those that cannot be read, though a sliver or a shade of them shows."""
    blocks: set[Glyph] = field(default_factory=set)
    """Solid squares and bars, which are paint and not words."""
    block_letters: set[Glyph] = field(default_factory=set)
    """Those of a font that draws a block for each letter, whose text can still be copied."""


class _Effect(NamedTuple):
    """What one object does to the pixels around it."""

    ink: Raster
    changed: np.ndarray
    readable: np.ndarray


def find_unseen_text(renderer: Renderer, texts: list[PageObject]) -> UnseenText:
    found = _look(renderer, texts, _PIXELS_PER_EM)
    # A word of which some letters are unseen is not let off for a sliver of the others.
    runs = {glyph.run for glyph in found.obscured}
    doubted = [run for run in runs if not found.unseen.keys().isdisjoint(renderer.page.glyphs_in(run.box.grown(1)))]
    closer = _look(renderer, [renderer.objects[run] for run in sorted(doubted, key=lambda run: run.order)], _CLOSER)
    found.unseen |= {glyph: cause for glyph, cause in closer.unseen.items() if glyph in found.obscured}
    found.obscured -= found.unseen.keys()
    return found


def _look(renderer: Renderer, texts: list[PageObject], per_em: int) -> UnseenText:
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
    """None for an object that has no room on the page."""
    page, unit = renderer.display.box, renderer.display.unit
    by_scale: dict[float, list[PageObject]] = defaultdict(list)
    for each in texts:
        if each.box.meets(each.window.box) and not each.window.box.empty and each.box.area:
            thickness = min(each.box.width, each.box.height)
            em = min(
                max(each.font_size(), thickness if thickness < 30 / unit else 0),
                2 * max(each.box.width, each.box.height),
            )
            by_scale[unit * per_em / 2 ** math.floor(math.log2(min(max(em * unit, 2), 32)))].append(each)
        else:
            yield each, None
    for scale, group in by_scale.items():
        for box, inside in strips(group, page, _MOST_STRIPS):
            shown, passes = renderer.draw(box, scale), apart(inside, _MOST_PASSES)
            reach = {each: each.box.grown(2 / shown.scale) for each in inside}
            bare: dict[PageObject, Raster] = {}
            inks: dict[PageObject, Raster] = {}
            for together in passes:
                drawn = renderer.draw(box, scale, leaving=together)
                bare |= {each: drawn.part(reach[each]) for each in together}
            for together, ink in zip(passes, renderer.inks(passes, box, scale), strict=True):
                inks |= {each: ink.part(reach[each]) for each in together}
            yield from ((each, _effect(shown.part(reach[each]), bare[each], inks[each])) for each in inside)


def _effect(shown: Raster, bare: Raster, ink: Raster) -> _Effect:
    change = shown.difference(bare).pixels if ink.pixels.size else ink.pixels
    faint = (lightest(shown.pixels) < _DARK) * np.uint8(_FAINT_ON_DARK - _FAINT_ON_LIGHT) + np.uint8(_FAINT_ON_LIGHT)
    return _Effect(ink, change > UNCHANGED, change > faint)


def _all_shows(text: PageObject, effect: _Effect | None) -> bool:
    """Whether nothing cuts an object, and so little of its ink is lost that no glyph can be."""
    if effect is None or text.blended or not (text.window.exact and text.window.box.grown(0.3).contains(text.box)):
        return False
    window = effect.ink.window(text.box)
    ink = effect.ink.pixels[window] >= _INKED
    lost = ink & ~effect.readable[window]
    if not lost.any():
        return bool(ink.any())
    axis = 0 if text.box.width >= text.box.height else 1
    lost_here, ink_here = (np.convolve(each.sum(axis=axis), np.ones(3)) for each in (lost, ink))
    return not ((lost_here > (1 - _LEGIBLE) * ink_here) & (lost_here > 2)).any()


def _judge(renderer: Renderer, text: PageObject, run: Run, effect: _Effect | None, found: UnseenText) -> None:
    glyphs = [glyph for glyph in run.glyphs if not glyph.blank and not is_block(glyph)]
    if run.size * renderer.display.unit < _SMALLEST and not run.font.type3:
        found.unseen |= dict.fromkeys(glyphs, Cause.INVISIBLE)
        return
    pixels = _RunPixels(run, text, effect) if effect else None
    wide = [glyph for glyph in glyphs if glyph.width > _NARROWEST_BLOCK * run.size and glyph.text.isalnum()]
    if pixels and wide and renderer.display.may_have_odd_glyphs(text) and all(all(pixels.of(g)[2:]) for g in wide):
        found.block_letters.update(glyphs)
        return
    inkless = []
    for glyph in glyphs:
        ink, readable, changed, solid = pixels.of(glyph) if pixels else (0, 0, 0, False)
        if solid and glyph.width > _BLOCK_WIDTH * run.size and (changed or not glyph.text.isalnum()):
            found.blocks.add(glyph)
        elif not ink and not changed:
            inkless.append(glyph)
        elif not readable and changed <= _SPECK * ink:
            found.unseen[glyph] = _painted_over(renderer, text, glyph)
        elif readable < _LEGIBLE * ink or glyph.core.share_in(text.window.box) < _LEGIBLE:
            found.obscured.add(glyph)
    found.unseen |= _without_ink(renderer, text, run, inkless)


def _painted_over(renderer: Renderer, text: PageObject, glyph: Glyph) -> Cause:
    later = (
        each for each in renderer.display.near(Box(*glyph.core.centre, *glyph.core.centre)) if each.order > text.order
    )
    return Cause.BEHIND if any(each.kind != TEXT for each in later) else Cause.COLOUR


def _without_ink(renderer: Renderer, text: PageObject, run: Run, glyphs: list[Glyph]) -> dict[Glyph, Cause]:
    """Something keeps them off the page; or they are blank, or PDFium lacks a font that other viewers have."""
    if run.context.off:
        return dict.fromkeys(glyphs, Cause.LAYER)
    causes = {
        glyph: Cause.CROPPED
        for glyph in glyphs
        if not glyph.box.grown(0.01).meets(text.window.box) or text.window.box.empty
    }
    rest = [glyph for glyph in glyphs if glyph not in causes and glyph.width > 0]
    if not any(glyph.text.isalnum() for glyph in rest) and len(rest) < len(run.glyphs) / 2 + 1 and len(rest) < 3:
        return causes
    if text.box.area and (not text.window.exact or run.context.masked):
        return causes | dict.fromkeys(rest, Cause.CROPPED)
    if text.box.area and min(run.context.fill_alpha, run.context.stroke_alpha) < 1:
        return causes | dict.fromkeys(rest, Cause.INVISIBLE)
    # No viewer has other glyphs for a Type 3 font. One or two blank ones are its spaces, whatever their codes.
    if run.font.type3 and len({glyph.code for glyph in rest}) > 2:
        return causes | {glyph: Cause.INVISIBLE for glyph in rest if glyph.text.isalnum()}
    box = run.box.clipped(renderer.display.box)
    if box.area and rest:
        scale = _PIXELS_PER_EM / max(run.size, 1)
        through, look = renderer.transmission(text.order, box, scale), renderer.draw(box, scale, grey=True)
        tone = None if text.colour is None else lightness(text.colour)
        for glyph in rest:
            if glyph.core.share_in(text.window.box) < 0.1:
                causes[glyph] = Cause.CROPPED
            elif (core := through.crop(glyph.core)).size and core.max() <= UNCHANGED:
                causes[glyph] = Cause.BEHIND
            elif core.size and tone is not None and np.abs(look.crop(glyph.core) - np.float32(tone)).max() <= UNCHANGED:
                causes[glyph] = Cause.COLOUR
    return causes


class _RunPixels:
    """The pixels that a run inks or changes, in order along its line."""

    def __init__(self, run: Run, text: PageObject, effect: _Effect) -> None:
        self.run, self.pixel = run, 1 / effect.ink.scale
        window = effect.ink.window(text.box.grown(self.pixel / 2))
        opacity = effect.ink.pixels[window]
        ink = opacity >= max(UNCHANGED, _INKED * int(opacity.max(initial=0)) // 255)
        changed = effect.changed[window] & (opacity > 0)
        rows, columns = np.nonzero(ink | changed)
        to_frame = multiply(invert(effect.ink.from_page) or run.frame.to_page, run.frame.from_page)
        along, up = apply(to_frame, columns + window[1].start + 0.5, rows + window[0].start + 0.5)
        order = np.argsort(along)
        self.along = np.asarray(along)[order]
        height = (np.asarray(up) - run.baseline) / (run.rising or 1.0)
        ink = ink[rows, columns]
        kinds = (
            ink,
            ink & effect.readable[window][rows, columns],
            changed[rows, columns],
            ink & (height > _BLOCK_CORE[0]) & (height < _BLOCK_CORE[1]),
        )
        self.totals = np.concatenate([np.zeros((4, 1), int), np.cumsum(np.array(kinds)[:, order], axis=1)], axis=1)

    def of(self, glyph: Glyph) -> tuple[int, int, int, bool]:
        """How many pixels a glyph inks, shows and changes, and whether its ink fills its core."""
        start, end, size = glyph.start, glyph.end, self.run.size
        if end - start < 0.01 * size:
            start -= _ACCENT * size
        glyphs, inset = self.run.glyphs, min(self.pixel, (end - start) / 4)
        before, after = glyphs[max(0, glyph.position - 1) : glyph.position], glyphs[glyph.position + 1 :][:1]
        # Keep clear of a neighbour's ink; with none, all that overhangs is the glyph's own.
        start += inset if any(not each.blank and each.end > start - inset for each in before) else -inset
        end -= inset if any(not each.blank and each.start < end + inset for each in after) else -inset
        first, last = np.searchsorted(self.along, (start, end))
        ink, readable, changed, core = (self.totals[:, last] - self.totals[:, first]).tolist()
        whole = (_BLOCK_CORE[1] - _BLOCK_CORE[0]) * size * min(end - start, _BLOCK_INKED * glyph.width)
        return ink, readable, changed, core * self.pixel**2 > _BLOCK * whole
