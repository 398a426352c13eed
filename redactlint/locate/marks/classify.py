"""How the evidence about one patch is weighed.

Lengths are in ems of the print around it, and tones are grey levels out of 255.
"""

from __future__ import annotations

from redactlint.locate.marks.features import CLEAR_SHARE, Features, Tone
from redactlint.locate.marks.pixel_stats import Tones
from redactlint.locate.thresholds import DARKEST_PAPER_LEVEL, PALEST_MARK_LEVEL, TALLEST_LINE_MARK_EMS
from redactlint.why import Why

# The share of a patch that has its one tone.
LEAST_FLAT = 0.6  # with a label or hatching on it
_MARKED = 0.7  # with either, where its place leaves no doubt
_FLAT = 0.8  # as a pen leaves it
_SMOOTH = 0.88
_EVEN = 0.95  # as a tool draws it
_PERFECT = 0.99
# Grey levels.
_INK = 60  # black, as against the dark grey of a diagram
_DARK_GROUND = 105  # a slide's or a cell's, on which only a neat box is a mark
_GRAIN = 14  # within a box that is no dark photograph
# Shares of its surroundings.
_DISTINCT = 0.45  # of another tone than its own
_NEARLY_CLEAR = 0.52
_ALL_CLEAR = 0.9
# Its height.
_SLIVER = 0.52
_LOWEST = 0.62
_FULL_HEIGHT = 0.95
# Its length.
_SHORTEST = 1.1
_SHORT_WORD = 1.65
_WORD_LONG = 2.4
_ONE_LETTER = 0.12  # times its height, for each letter that it hides
_STEEPEST = 10  # degrees
# By how much it exceeds the text that it hides.
_GENEROUS = 4.0  # in height, if it was drawn by hand
# The print, in letters.
_WORD = 3
_PAGE = 200
_SMALLEST_EM = 4.0  # points


def could_be_burned(tones: Tones) -> bool:
    """A first look at a patch in a picture, before its page is interpreted."""
    return tones.paper > DARKEST_PAPER_LEVEL and tones.clear > _NEARLY_CLEAR and not tones.at_edge


def _stands_out(e: Features) -> bool:
    """A patch with no text under it and no code on it is judged by its look, and must have one of its own."""
    return e.occupied or (e.tones.flat > LEAST_FLAT and max(e.tones.clear, e.tones.distinct) > _DISTINCT)


def evidence_for(e: Features) -> tuple[Why, ...]:
    """Why a patch is a sure mark. Empty if it is none."""
    if _conceals_words(e):
        return (Why.COVERS_TEXT, Why.EXEMPTION_LABEL) if e.has_exemption_label else (Why.COVERS_TEXT,)
    if _is_labelled(e):
        return (Why.EXEMPTION_LABEL,)
    if _conceals_graphics(e) and _stands_out(e):
        return (Why.COVERS_GRAPHICS,)
    return (Why.STANDS_FOR_WORDS,) if _stands_for_words(e) and _stands_out(e) else ()


def is_black_bar(e: Features) -> bool:
    """Whether a patch that is no sure mark is a doubtful one."""
    bar = not e.inkless and e.tone is Tone.BLACK and e.on_paper and _LOWEST < e.height < TALLEST_LINE_MARK_EMS
    bar = bar and e.length > _WORD_LONG * e.height and _is_bare(e) and _stands_out(e)
    return bar and not (e.in_series or e.figure_after)


def fits_among_marks(e: Features) -> bool:
    """Whether a patch is a mark, given that sure ones in the same ink stand on its page."""
    inked = e.tone in (Tone.BLACK, Tone.GREY, Tone.OUTLINE) and not (e.in_cell or e.swatch or e.tones.at_edge)
    shaped = min(e.height, e.length) > _SLIVER and e.length > _SLIVER * e.height
    plain = e.tones.flat > _FLAT or (e.tones.flat > LEAST_FLAT and e.length > _WORD_LONG)
    plain = plain and (e.line_high or e.freehand or e.tones.grain <= _GRAIN) and _stands_out(e)
    # On a page of live text, a square that is not within a sentence is a check box, a bullet or design.
    placed = e.burned or e.on_scan or e.oblong or (e.tone is Tone.BLACK and (e.flanked or e.prompted))
    return inked and shaped and plain and placed and e.tones.clear > _NEARLY_CLEAR and (e.burned or not e.label)


def _conceals_words(e: Features) -> bool:
    """Covered words fail whatever this says. It decides only whether their line may be typeset again."""
    if not e.hidden or e.em < _SMALLEST_EM or e.length * e.height < _ONE_LETTER * e.hidden:
        return False
    if e.has_exemption_label or e.notice or (e.covers_text and e.snug and e.amid_words):
        return True
    shows = e.tones.paper > _DARK_GROUND or (e.snug and e.tones.distinct > _FLAT)
    if not (e.drawn or e.burned) or e.tones.flat <= LEAST_FLAT or not shows:
        return False
    if e.tone is Tone.BLACK:
        box = e.drawn and not e.freehand and e.on_paper and e.hidden > _WORD
        return e.covers_text or (not e.label and e.tones.flat > _FLAT and (box or (e.snug and e.hidden > 1)))
    return e.covers_text and e.snug and e.alone and e.tone is not Tone.MIXED


def _conceals_graphics(e: Features) -> bool:
    if e.label or not (e.hides_image or e.hides_data or e.hides_paths) or e.tones.flat < _FLAT or e.tone is Tone.MIXED:
        return False
    box = e.tone is Tone.BLACK and not e.freehand and e.tones.flat > _EVEN and not e.tones.at_edge
    if e.hides_data or e.hides_paths:
        return box and e.on_paper and e.length > _WORD_LONG and not e.in_series and e.joined < _WORD
    in_line = e.flanked or (e.on_scan and e.print_on_page > _PAGE and e.line_high)
    plausible = e.on_scan or e.tone is Tone.BLACK or e.in_prose
    in_print = e.hides_print and e.on_paper and e.oblong and in_line and plausible
    return e.hides_image and (in_print or (box and not e.joined and e.tones.distinct > _FLAT))


def _is_labelled(e: Features) -> bool:
    if not e.has_exemption_label:
        return False
    in_text = e.skipped or e.prompted or bool(e.before or e.after or e.aligned)
    if e.tone is Tone.BLACK:
        return e.tones.paper > DARKEST_PAPER_LEVEL and (in_text or e.at_margin > 0 or not e.line_high)
    placed = (in_text and e.alone) or (e.in_prose and e.skipped)
    return placed and not e.freehand and e.height < _GENEROUS and e.tone is not Tone.COLOURED


def _is_bare(e: Features) -> bool:
    """Whether it is a plain patch of its own on paper, along the print."""
    if (e.label and not e.burned) or e.tones.flat <= _MARKED or not e.on_paper or e.slope >= _STEEPEST:
        return False
    flat = e.tones.flat > (_FLAT if e.tone is Tone.BLACK else _SMOOTH) or e.in_prose
    shows = e.tones.distinct > _DISTINCT or not e.burned or e.tone is Tone.OUTLINE
    return shows and flat and e.em >= _SMALLEST_EM and e.alone


def _stands_for_words(e: Features) -> bool:
    if e.inkless and not e.skipped:
        return False
    if e.skipped and e.tone is Tone.BLACK and e.in_prose and e.oblong and e.tones.flat > _EVEN:
        return True  # whatever runs into it: a tool cuts the fills and rules of its line at its edges
    inked = e.tone in (Tone.BLACK, Tone.GREY) and e.tones.tone <= PALEST_MARK_LEVEL
    if not (e.skipped or inked or (e.tone is Tone.OUTLINE and e.burned)) or not e.on_paper:
        return False
    if e.height < _LOWEST or not _is_bare(e):
        return False
    if e.tone is Tone.OUTLINE:  # a form's blanks look the same
        return e.burned and e.on_scan and e.oblong and e.in_prose
    if e.skipped and e.line_high and e.oblong and e.flanked:
        return True
    if not inked:
        return False
    if e.burned and not e.on_scan:  # a screenshot is full of bars and buttons
        return e.in_prose and e.oblong
    # A check box is square and stands on the line. A short name's box is black, and as tall as the line.
    short_name = e.tone is Tone.BLACK and e.length > _SHORTEST and e.height > _FULL_HEIGHT and not e.in_series
    if e.line_high and e.flanked and min(e.before, e.after) >= _WORD and (e.oblong or short_name):
        return True
    return e.oblong and (e.burned or not e.freehand) and _ends_or_fills_a_line(e)


def _ends_or_fills_a_line(e: Features) -> bool:
    """With words on one side or none, it could be a chart's bar, a legend's swatch or a rule."""
    cut_out = e.skipped or e.prompted or e.named
    if e.figure_after or (e.in_series and not cut_out):
        return False
    if e.line_high and (e.prompted or (e.before > 0 and e.named) or (e.before >= _WORD and (cut_out or e.stacked < 2))):
        return e.length > _SHORT_WORD
    if e.before or e.length < _WORD_LONG or e.tones.flat < _SMOOTH:
        return False
    if not e.line_high and (e.tones.grain > _GRAIN or e.tones.open < CLEAR_SHARE):
        return False
    in_block = e.stacked > 0 and e.at_margin > 0 and not e.freehand
    if e.tone is Tone.GREY:
        return e.line_high and in_block and e.tones.flat > _EVEN
    placed = e.skipped or in_block or e.aligned > (e.tones.tone > _INK)
    pasted = e.on_scan and e.print_on_page > _PAGE and e.tones.open > _ALL_CLEAR and not e.freehand
    return (placed and (e.line_high or e.tones.flat > _EVEN)) or (pasted and e.tones.flat > _PERFECT)
