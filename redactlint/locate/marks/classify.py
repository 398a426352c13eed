"""Decide from the features of a patch whether it is a sure mark, a doubtful one or none.

An em is that of the print around the patch, and levels are out of 255.
"""

from __future__ import annotations

from redactlint.locate.marks.features import CLEAR_SHARE, Features, Tone
from redactlint.locate.marks.pixel_stats import Tones
from redactlint.locate.thresholds import DARKEST_PAPER_LEVEL, PALEST_MARK_LEVEL, TALLEST_LINE_MARK_EMS
from redactlint.why import Why

# The share of a patch that has its main tone.
LEAST_FLAT_SHARE = 0.6  # a mark with a label or hatching on it
_MARKED_SHARE = 0.7  # such a mark, where its place in a sentence is the only evidence
_PEN_SHARE = 0.8  # a pen's stroke
_SMOOTH_SHARE = 0.88
_TOOL_SHARE = 0.95  # a box that a tool drew
_PASTED_SHARE = 0.99  # a box that a tool pasted into a scan
# Grey levels.
_BLACK_INK_LEVEL = 60  # black, as against the dark grey of a diagram
_DARK_BACKGROUND_LEVEL = 105  # a slide's or a cell's, on which only a fitted box is a mark
_GRAIN_LEVELS = 14  # a box with more grain may be a dark photograph
# Shares of a patch's surroundings.
_DISTINCT_SHARE = 0.45  # in another tone than the patch
_VERY_DISTINCT_SHARE = 0.8
_NEARLY_CLEAR_SHARE = 0.52  # paper, or other marks
_ALL_PAPER_SHARE = 0.9
# The size of a patch.
_SLIVER_EMS = 0.52  # a patch that is thinner either way is no mark
_LOWEST_EMS = 0.62
_FULL_HEIGHT_EMS = 0.95
_TALLEST_LABELLED_EMS = 4.0  # of a labelled mark that is not black
_SHORT_NAME_EMS = 1.1
_SHORT_WORD_EMS = 1.65
_WORD_EMS = 2.4
_LETTER_SQUARE_EMS = 0.12  # the least area for each letter that it hides
_NARROWEST_RATIO = 0.52  # of its length to its height
_BAR_RATIO = 2.4  # of its length to its height
_STEEPEST_DEGREES = 10
# What lies around a patch.
_WORD_LETTERS = 3
_PAGE_LETTERS = 200  # a page with more is a page of print
_SMALLEST_EM_POINTS = 4.0
_DIAGRAM_SHAPES = 3  # a box that this many lines and shapes run into is part of a diagram


def could_be_burned(tones: Tones) -> bool:
    """A first test of a patch in an image, before its page is interpreted."""
    return tones.paper > DARKEST_PAPER_LEVEL and tones.clear > _NEARLY_CLEAR_SHARE and not tones.at_edge


def _stands_out(patch: Features) -> bool:
    """A patch with no hidden text and no exemption label must have one tone, and differ from its surroundings."""
    if patch.occupied:
        return True
    return patch.tones.flat > LEAST_FLAT_SHARE and max(patch.tones.clear, patch.tones.distinct) > _DISTINCT_SHARE


def evidence_for(patch: Features) -> tuple[Why, ...]:
    """Why a patch is a sure mark. Empty if it is none."""
    if _conceals_words(patch):
        return (Why.COVERS_TEXT, Why.EXEMPTION_LABEL) if patch.has_exemption_label else (Why.COVERS_TEXT,)
    if _is_labelled(patch):
        return (Why.EXEMPTION_LABEL,)
    if _conceals_graphics(patch) and _stands_out(patch):
        return (Why.COVERS_GRAPHICS,)
    return (Why.STANDS_FOR_WORDS,) if _stands_for_words(patch) and _stands_out(patch) else ()


def is_black_bar(patch: Features) -> bool:
    """Whether a patch that is no sure mark is a doubtful one."""
    black = not patch.inkless and patch.tone is Tone.BLACK and patch.on_paper
    bar = black and _LOWEST_EMS < patch.height < TALLEST_LINE_MARK_EMS and patch.length > _BAR_RATIO * patch.height
    return bar and _is_plain(patch) and _stands_out(patch) and not (patch.in_series or patch.figure_after)


def fits_among_marks(patch: Features) -> bool:
    """Whether a patch is a mark, given that sure ones of the same colour are on its page."""
    tone, tones = patch.tone, patch.tones
    inked = tone in (Tone.BLACK, Tone.GREY, Tone.OUTLINE) and not (patch.in_cell or patch.swatch or tones.at_edge)
    shaped = min(patch.height, patch.length) > _SLIVER_EMS and patch.length > _NARROWEST_RATIO * patch.height
    flat = tones.flat > _PEN_SHARE or (tones.flat > LEAST_FLAT_SHARE and patch.length > _WORD_EMS)
    plain = flat and (patch.line_high or patch.freehand or tones.grain <= _GRAIN_LEVELS) and _stands_out(patch)
    # On a page of live text, a square that is not within a sentence is a check box, a bullet or design.
    placed = patch.burned or patch.on_scan or patch.oblong or (tone is Tone.BLACK and (patch.flanked or patch.prompted))
    clear = tones.clear > _NEARLY_CLEAR_SHARE
    return inked and shaped and plain and placed and clear and (patch.burned or not patch.label)


def _conceals_words(patch: Features) -> bool:
    """Covered words are reported whatever this returns. It decides only whether their line may be typeset again."""
    if not patch.hidden or patch.em < _SMALLEST_EM_POINTS:
        return False
    if patch.length * patch.height < _LETTER_SQUARE_EMS * patch.hidden:
        return False
    if patch.has_exemption_label or patch.notice or (patch.covers_text and patch.snug and patch.amid_words):
        return True
    shows = patch.tones.paper > _DARK_BACKGROUND_LEVEL or (patch.snug and patch.tones.distinct > _VERY_DISTINCT_SHARE)
    if not (patch.drawn or patch.burned) or patch.tones.flat <= LEAST_FLAT_SHARE or not shows:
        return False
    if patch.tone is Tone.BLACK:
        box = patch.drawn and not patch.freehand and patch.on_paper and patch.hidden > _WORD_LETTERS
        plain = not patch.label and patch.tones.flat > _PEN_SHARE
        return patch.covers_text or (plain and (box or (patch.snug and patch.hidden > 1)))
    return patch.covers_text and patch.snug and patch.alone and patch.tone is not Tone.MIXED


def _conceals_graphics(patch: Features) -> bool:
    if patch.label or not (patch.hides_image or patch.hides_data or patch.hides_paths):
        return False
    if patch.tones.flat < _PEN_SHARE or patch.tone is Tone.MIXED:
        return False
    box = patch.tone is Tone.BLACK and not patch.freehand and patch.tones.flat > _TOOL_SHARE and not patch.tones.at_edge
    if patch.hides_data or patch.hides_paths:
        bar = box and patch.on_paper and patch.length > _WORD_EMS
        return bar and not patch.in_series and patch.joined < _DIAGRAM_SHAPES
    in_line = patch.flanked or (patch.on_scan and patch.print_on_page > _PAGE_LETTERS and patch.line_high)
    plausible = patch.on_scan or patch.tone is Tone.BLACK or patch.in_prose
    in_print = patch.hides_print and patch.on_paper and patch.oblong and in_line and plausible
    return in_print or (box and not patch.joined and patch.tones.distinct > _VERY_DISTINCT_SHARE)


def _is_labelled(patch: Features) -> bool:
    if not patch.has_exemption_label:
        return False
    in_text = patch.skipped or patch.prompted or bool(patch.before or patch.after or patch.aligned)
    if patch.tone is Tone.BLACK:
        return patch.tones.paper > DARKEST_PAPER_LEVEL and (in_text or patch.at_margin > 0 or not patch.line_high)
    placed = (in_text and patch.alone) or (patch.in_prose and patch.skipped)
    return placed and not patch.freehand and patch.height < _TALLEST_LABELLED_EMS and patch.tone is not Tone.COLOURED


def _is_plain(patch: Features) -> bool:
    """Whether a patch has one tone, lies on paper, runs along the print and is part of no larger drawing."""
    if (patch.label and not patch.burned) or patch.tones.flat <= _MARKED_SHARE:
        return False
    if not patch.on_paper or patch.slope >= _STEEPEST_DEGREES:
        return False
    flat = patch.tones.flat > (_PEN_SHARE if patch.tone is Tone.BLACK else _SMOOTH_SHARE) or patch.in_prose
    shows = patch.tones.distinct > _DISTINCT_SHARE or not patch.burned or patch.tone is Tone.OUTLINE
    return shows and flat and patch.em >= _SMALLEST_EM_POINTS and patch.alone


def _stands_for_words(patch: Features) -> bool:
    if patch.inkless and not patch.skipped:
        return False
    black = patch.tone is Tone.BLACK
    if patch.skipped and black and patch.in_prose and patch.oblong and patch.tones.flat > _TOOL_SHARE:
        return True  # even if shapes run into it: a tool cuts the line's fills and rules at the edges of its box
    inked = patch.tone in (Tone.BLACK, Tone.GREY) and patch.tones.tone <= PALEST_MARK_LEVEL
    if not (patch.skipped or inked or (patch.tone is Tone.OUTLINE and patch.burned)) or not patch.on_paper:
        return False
    if patch.height < _LOWEST_EMS or not _is_plain(patch):
        return False
    if patch.tone is Tone.OUTLINE:  # a form's blanks look the same
        return patch.burned and patch.on_scan and patch.oblong and patch.in_prose
    if patch.skipped and patch.line_high and patch.oblong and patch.flanked:
        return True
    if not inked:
        return False
    if patch.burned and not patch.on_scan:  # a screenshot is full of bars and buttons
        return patch.in_prose and patch.oblong
    # A check box is square and stands on the line. A short name's box is black, and as tall as the line.
    short_name = black and patch.length > _SHORT_NAME_EMS and patch.height > _FULL_HEIGHT_EMS and not patch.in_series
    between_words = patch.line_high and patch.flanked and min(patch.before, patch.after) >= _WORD_LETTERS
    if between_words and (patch.oblong or short_name):
        return True
    return patch.oblong and (patch.burned or not patch.freehand) and _ends_or_fills_a_line(patch)


def _ends_or_fills_a_line(patch: Features) -> bool:
    """A patch with words on one side or none needs more evidence: it could be a chart's bar, a swatch or a rule."""
    cut_out = patch.skipped or patch.prompted or patch.named
    if patch.figure_after or (patch.in_series and not cut_out):
        return False
    introduced = patch.prompted or (patch.before > 0 and patch.named)
    if patch.line_high and (introduced or (patch.before >= _WORD_LETTERS and (cut_out or patch.stacked < 2))):
        return patch.length > _SHORT_WORD_EMS
    tones = patch.tones
    if patch.before or patch.length < _WORD_EMS or tones.flat < _SMOOTH_SHARE:
        return False
    if not patch.line_high and (tones.grain > _GRAIN_LEVELS or tones.open < CLEAR_SHARE):
        return False
    in_block = patch.stacked > 0 and patch.at_margin > 0 and not patch.freehand
    if patch.tone is Tone.GREY:
        return patch.line_high and in_block and tones.flat > _TOOL_SHARE
    placed = patch.skipped or in_block or patch.aligned >= (2 if tones.tone > _BLACK_INK_LEVEL else 1)
    on_print = patch.on_scan and patch.print_on_page > _PAGE_LETTERS
    pasted = on_print and tones.open > _ALL_PAPER_SHARE and not patch.freehand and tones.flat > _PASTED_SHARE
    return (placed and (patch.line_high or tones.flat > _TOOL_SHARE)) or pasted
