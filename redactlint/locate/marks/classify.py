"""The named rules: the patches that are certainly marks, those that the model may judge, and those that never move.

An em is that of the print around the patch, and levels are out of 255.
"""

from __future__ import annotations

from redactlint.locate.marks.features import Features, Tone
from redactlint.locate.thresholds import DARKEST_PAPER_LEVEL, LONGEST_PSEUDONYM_LETTERS, PALEST_MARK_LEVEL
from redactlint.why import Why

# The share of a patch that has its main tone.
LEAST_FLAT_SHARE = 0.6  # a mark with a label or hatching on it
_PEN_SHARE = 0.8  # a pen's stroke
_TOOL_SHARE = 0.95  # a box that a tool drew
_DARK_BACKGROUND_LEVEL = 105  # a slide's or a cell's, on which only a fitted box is a mark
# Shares of a patch's surroundings.
_CLEAR_SHARE = 0.3  # paper, or other marks
_DISTINCT_SHARE = 0.45  # in another tone than the patch
_VERY_DISTINCT_SHARE = 0.8
# The size of a patch.
_SLIVER_EMS = 0.45  # a patch that is thinner either way is no mark
_LOWEST_MARK_EMS = 0.9  # of a box that a tool draws over a line of print
_LOWEST_STROKE_EMS = 0.6  # of a pen's stroke that hides one
_TALLEST_LABELLED_EMS = 4.0  # of a labelled mark that is not black
_WORD_EMS = 2.4
_LETTER_SQUARE_EMS = 0.12  # the least area for each letter that it hides
# What lies around a patch.
_WORD_LETTERS = 3
_PAGE_LETTERS = 200  # a page with more is a page of print
_SMALLEST_EM_POINTS = 4.0
_DIAGRAM_SHAPES = 3  # a box that this many lines and shapes run into is part of a diagram


def _stands_out(patch: Features) -> bool:
    """A patch with no hidden text and no exemption label must have one tone, and differ from its surroundings."""
    if patch.occupied:
        return True
    return patch.tones.flat > LEAST_FLAT_SHARE and max(patch.tones.clear, patch.tones.distinct) > _DISTINCT_SHARE


def evidence_for(patch: Features) -> tuple[Why, ...]:
    """Why a patch is certainly a mark. Empty if no named rule says so."""
    if _conceals_words(patch):
        return (Why.COVERS_TEXT, Why.EXEMPTION_LABEL) if patch.has_exemption_label else (Why.COVERS_TEXT,)
    if _is_labelled(patch):
        return (Why.EXEMPTION_LABEL,)
    if _conceals_graphics(patch) and _stands_out(patch):
        return (Why.COVERS_GRAPHICS,)
    return (Why.STANDS_FOR_WORDS,) if _fills_a_cut(patch) else ()


def could_be_mark(patch: Features) -> bool:
    """Whether the model is asked about a patch. In live text, a bare outline or a coloured box is taken for design."""
    if not patch.has_exemption_label:
        if patch.inkless and not (patch.burned or patch.on_scan):
            return False
        too_pale = patch.tone is Tone.GREY and patch.tones.tone > PALEST_MARK_LEVEL
        if too_pale or patch.tone in (Tone.MIXED, Tone.PAPER):
            return False
        if (patch.label > LONGEST_PSEUDONYM_LETTERS or patch.highlights_words) and not patch.burned:
            return False
        if not (patch.burned or patch.label) and _is_design(patch) and not patch.hole_beneath:
            return False
    on_paper = patch.tones.clear > _CLEAR_SHARE and patch.tones.paper > DARKEST_PAPER_LEVEL
    return on_paper and min(patch.height, patch.length) > _SLIVER_EMS


def like_marks_needed(patch: Features) -> int:
    """How many other marks in its style a bare box needs, if it may as well be an ornament, a rule or a shaded cell.

    On a scan, every rule and small picture comes out in the tone of the marks, so one like mark shows too little.
    """
    if patch.label or not (patch.drawn or patch.burned):
        return 0
    alone = not (patch.before or patch.after)
    if patch.burned:
        heavy_rule = alone and patch.height < _LOWEST_STROKE_EMS
        return 2 if heavy_rule or (patch.length < _WORD_EMS and not patch.flanked) else 0
    heavy_rule = alone and patch.height < _LOWEST_MARK_EMS
    cell_or_icon = patch.tone is not Tone.BLACK and (patch.in_cell or (alone and patch.length < _WORD_EMS))
    return 1 if _is_isolated(patch) or heavy_rule or cell_or_icon else 0


def must_stay(patch: Features) -> bool:
    """Whether a patch has the form of something that must never move, however much it looks like a mark."""
    check_box = not patch.oblong and not (patch.tone is Tone.BLACK and patch.flanked)
    field = patch.in_field or (patch.tone is Tone.OUTLINE and not (patch.has_exemption_label or patch.flanked))
    banner = patch.tones.at_edge
    emblem = patch.tone is Tone.COLOURED or (patch.freehand and not patch.line_high)
    return check_box or field or banner or emblem


def _is_design(patch: Features) -> bool:
    """A legend's swatch, a form's field, a bullet or a check box, or a piece of a line drawing."""
    bullet = not patch.oblong and (patch.height < _LOWEST_MARK_EMS or _is_isolated(patch))
    return bullet or patch.swatch or patch.in_field or (patch.tones.flat < _PEN_SHARE and patch.runs_on > 0)


def _is_isolated(patch: Features) -> bool:
    return patch.drawn and patch.line_high and not (patch.print_nearby or patch.stacked)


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


def _fills_a_cut(patch: Features) -> bool:
    """Whether a tool has cut words out of the middle of a line, and put a box of any colour in just that place."""
    if not (patch.skipped and patch.line_high and patch.oblong and patch.flanked) or patch.label:
        return False
    if patch.tone is Tone.BLACK and patch.in_prose and patch.tones.flat > _TOOL_SHARE:
        return True  # even if shapes run into it: a tool cuts the line's fills and rules at the edges of its box
    plain = patch.tone not in (Tone.OUTLINE, Tone.MIXED) and patch.tones.flat > _PEN_SHARE
    return plain and patch.on_paper and patch.alone and patch.height > _SLIVER_EMS
