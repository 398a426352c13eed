"""Decide, for each stretch of hidden text, whether it is covered content or has an excuse.

An excuse is a fact about ordinary documents. The signs of intent (a cover fitted to the text, or a hole in a visible
line) can only take an excuse away.
"""

from __future__ import annotations

import re

from redactlint.locate.excuses.covers import Covers
from redactlint.locate.excuses.slide_builds import Neighbours
from redactlint.locate.excuses.stretches import Stretch, in_stretches
from redactlint.locate.excuses.text_facts import Facts, HiddenOnPage, letters_of
from redactlint.locate.text.glyph_text import spell
from redactlint.locate.text.labels import UNKNOWN_CHARACTER, is_placeholder
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.glyphs import Cause
from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.reading.model import Page, Run
from redactlint.why import Why

_STRAY_LETTERS = 3
_SHORT_WORD_LETTERS = 5
_MOST_ZERO_WIDTH_GLYPHS = 3
_BARE_PAPER_LEVEL = 200
_MARGIN_POINTS = 30
_SMALLEST_TYPE_POINTS = 2.0  # smaller type was never meant to be read
_WATERMARK_SIZE_RATIO = 2.5  # at least, to the page's usual size
_FORMAT_HINT = re.compile(r"(?:mm|dd|yy|hh|[\W_])+", re.IGNORECASE)
_PADDING = re.compile(r"\D?(.)\1{7,}")
_PROMPT = re.compile(r"choose an item\.?|click (?:or tap )?(?:here )?to enter (?:text|a date)\.?", re.IGNORECASE)
"""What Word leaves in an empty content control, under the form field that is made from it."""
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
    page = HiddenOnPage(renderer, unseen, covers, neighbours)
    places = [Facts(page, Stretch(glyphs)) for glyphs in in_stretches(covers.hidden)]
    for place in places:
        for cover in place.covers:
            page.under[cover].append(place.stretch)
    for place in places:
        place.stretch.excuse = _excuse(place)
        place.stretch.evidence = _evidence(place)
        place.stretch.cover = place.cover
    return [place.stretch for place in places]


def _excuse(facts: Facts) -> Why | None:
    if _is_filler(facts):
        return Why.FILLER
    if is_watermark(facts.page.renderer.page, facts.run):
        return Why.WATERMARK
    if not facts.core.meets(facts.page.renderer.page.box):
        return Why.CROPPED
    if facts.run.size * facts.page.renderer.page.unit < _SMALLEST_TYPE_POINTS:
        return Why.NEVER_SHOWN
    if facts.cause is None and facts.page.unseen.stands_for_print(facts.run):
        return Why.PARTLY_VISIBLE
    if facts.is_ocr:
        if _is_stray_ocr(facts):
            return Why.STRAY if facts.letters > _STRAY_LETTERS else Why.OCR_NOISE
    elif _is_reprinted(facts):
        return Why.DUPLICATE
    elif not _is_deliberate(facts) and (excuse := _ordinary_excuse(facts)):
        return excuse
    build = not facts.run.invisible and facts.page.neighbours.show_text(facts.stretch.box, facts.stretch.text)
    return Why.BUILD if build else None


def _evidence(facts: Facts) -> tuple[Why, ...]:
    if facts.is_ocr:
        found = [Why.NO_PRINT]
    elif facts.cause:
        found = [_HIDDEN_BY[facts.cause]]
    else:
        found = [Why.PAINTED_OVER if facts.over else Why.SAME_COLOUR]
    if facts.stretch.excuse is None and facts.is_fitted:
        found.append(Why.FITTED_COVER)
    if facts.stretch.excuse is None and facts.is_hole:
        found.append(Why.HOLE_IN_LINE)
    return tuple(found)


def _ordinary_excuse(facts: Facts) -> Why | None:
    if facts.cause is None:
        return Why.PARTLY_VISIBLE
    if facts.cause is Cause.CROPPED:
        return Why.CROPPED
    if facts.cause is Cause.LAYER:
        return Why.LAYER_OFF
    if facts.cause is Cause.INVISIBLE:
        return Why.NEVER_SHOWN
    if facts.shows_graphics or facts.is_under_a_passage or any(map(facts.bears_other_text, facts.over)):
        return Why.REPLACED
    if _is_slug(facts):
        return Why.NEVER_SHOWN
    if _is_stray(facts):
        return Why.STRAY
    if not facts.over and letters_of(facts.stretch.distinct_glyphs) in facts.page.visible_text:
        return Why.DUPLICATE
    return None


def _is_filler(facts: Facts) -> bool:
    text, glyphs = facts.stretch.text, facts.stretch.glyphs
    symbol = len(text) == 1 and not text.isalnum() and text != "\N{REPLACEMENT CHARACTER}"
    no_width = not any(glyph.width for glyph in glyphs) and len(glyphs) <= _MOST_ZERO_WIDTH_GLYPHS
    if UNKNOWN_CHARACTER.search(text) and len({glyph.code for glyph in glyphs if not glyph.blank}) > 1:
        return no_width  # The glyphs may spell anything, though their text looks like padding or punctuation.
    hint = _FORMAT_HINT.fullmatch(text.replace(" ", "")) is not None and not facts.beside
    padding = _PADDING.fullmatch(text) is not None or _PROMPT.fullmatch(text) is not None
    return symbol or no_width or hint or padding or is_placeholder(text, facts.page.covers.placeholders)


def is_watermark(page: Page, run: Run) -> bool:
    styled = not run.frame.square or run.context.fill_alpha < 1 or "/Artifact" in (t.name for t in run.context.tags)
    return styled and run.size >= _WATERMARK_SIZE_RATIO * page.usual_size


def _is_reprinted(facts: Facts) -> bool:
    """Whether a stretch's cover shows the same words. Each signing service's stamp hides the last, with a new UUID."""
    words = _UUID.sub("", facts.stretch.text).split()
    shown = (spell(facts.page.covers.text_on(cover) or ()).split() for cover in facts.over)
    return bool(words) and any(f" {' '.join(words)} " in f" {' '.join(each)} " for each in shown)


def _is_slug(facts: Facts) -> bool:
    """Whether a stretch is a printer's job line: in the page's colour, and in the margin or in an unused type size."""
    page = facts.page.renderer.page
    if facts.over or facts.beside or any(facts.page.fit(each).across for each in facts.covers):
        return False
    in_margin = not page.box.grown(-_MARGIN_POINTS / page.unit).holds(facts.core.centre)
    sizes = facts.page.visible_sizes
    return in_margin or (bool(sizes) and round(facts.run.size) not in sizes)


def _is_stray(facts: Facts) -> bool:
    """Whether a stretch is a leftover, such as a page number under a footer's band or a word in a blank cell."""
    if not facts.over:
        shaded = any(facts.page.fit(each).across for each in facts.behind)
        return facts.letters <= _STRAY_LETTERS or not (" " in facts.stretch.text or facts.beside or shaded)
    cover = facts.over[0]
    return facts.page.letters_under(cover) <= _STRAY_LETTERS and not facts.page.fit(cover).across


def _is_stray_ocr(facts: Facts) -> bool:
    """Whether OCR text is a short word on bare paper. Engines read specks and show-through that is later removed."""
    pixels = facts.page.renderer.render.crop(facts.core)
    if facts.is_fitted or facts.is_hole or (pixels.size and np.median(pixels) < _BARE_PAPER_LEVEL):
        return False
    return facts.letters <= (_STRAY_LETTERS if facts.beside else _SHORT_WORD_LETTERS)


def _is_deliberate(facts: Facts) -> bool:
    if facts.cause is None:
        return facts.is_fitted and facts.letters > _STRAY_LETTERS
    if facts.is_fitted:
        return not (facts.cuts_a_word and facts.shows_graphics)
    if facts.cause not in (Cause.BEHIND, Cause.COLOUR) and facts.letters < 2:  # a space in a font with no Unicode
        return False
    overlaid = facts.cuts_a_word and any(map(facts.bears_other_text, facts.over))
    return facts.is_hole and not (facts.shows_graphics or facts.is_under_a_passage or overlaid)
