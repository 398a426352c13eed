"""The whole numbers that describe a patch to the mark model. Change one, and the model must be fitted again.

Most shares are in hundredths, and most lengths in tenths of an em. Each is capped, so that the model can learn nothing
from how large a large value is.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from redactlint.locate.marks.features import Features, Tone
from redactlint.why import Why

MORE, LESS, EITHER = 1, -1, 0


class PatchMeasure(NamedTuple):
    group: Why
    """What a report calls it."""
    trend: int
    """Whether a mark has more or less of it. The fitted model is held to that."""
    cap: int
    of: Callable[[Features], float]


MEASURES = {
    "level": PatchMeasure(Why.TONE, EITHER, 255, lambda p: 10 * round(p.tones.tone / 10)),
    "flat": PatchMeasure(Why.TONE, MORE, 100, lambda p: 100 * p.tones.flat),
    "grain": PatchMeasure(Why.TONE, LESS, 40, lambda p: p.tones.grain),
    "black": PatchMeasure(Why.TONE, MORE, 1, lambda p: p.tone is Tone.BLACK),
    "coloured": PatchMeasure(Why.TONE, LESS, 1, lambda p: p.tone is Tone.COLOURED),
    "outline": PatchMeasure(Why.TONE, EITHER, 1, lambda p: p.tone is Tone.OUTLINE),
    "height": PatchMeasure(Why.SHAPE, EITHER, 60, lambda p: 10 * p.height),
    "length": PatchMeasure(Why.SHAPE, EITHER, 300, lambda p: 10 * p.length),
    "length to height": PatchMeasure(Why.SHAPE, EITHER, 150, lambda p: 10 * p.length / p.height),
    "height in points": PatchMeasure(Why.SHAPE, EITHER, 60, lambda p: p.height * p.em),
    "share of width": PatchMeasure(Why.SHAPE, EITHER, 100, lambda p: 100 * p.share_of_width),
    "slope in degrees": PatchMeasure(Why.SHAPE, LESS, 20, lambda p: p.slope),
    "freehand": PatchMeasure(Why.SHAPE, LESS, 1, lambda p: p.freehand),
    "square corners": PatchMeasure(Why.SHAPE, MORE, 4, lambda p: p.interior.square_corners),
    "bordered": PatchMeasure(Why.SHAPE, EITHER, 1, lambda p: p.outlined),
    "exemption code": PatchMeasure(Why.LABEL, MORE, 1, lambda p: p.has_exemption_label),
    "other letters": PatchMeasure(Why.LABEL, LESS, 20, lambda p: 0 if p.has_exemption_label else p.label),
    "ink": PatchMeasure(Why.LABEL, EITHER, 50, lambda p: 100 * p.interior.ink),
    "ink along": PatchMeasure(Why.LABEL, EITHER, 100, lambda p: 100 * p.interior.columns),
    "ink length": PatchMeasure(Why.LABEL, EITHER, 150, lambda p: 10 * p.interior.columns * p.length),
    "ink height": PatchMeasure(Why.LABEL, EITHER, 30, lambda p: 10 * p.interior.rows * p.height),
    "ink across": PatchMeasure(Why.LABEL, EITHER, 100, lambda p: 100 * p.interior.rows),
    "ink height in points": PatchMeasure(Why.LABEL, EITHER, 20, lambda p: p.interior.rows * (p.height * p.em - 4)),
    "ink weight": PatchMeasure(Why.LABEL, EITHER, 100, lambda p: 100 * p.interior.weight),
    "ink at edge": PatchMeasure(Why.LABEL, LESS, 100, lambda p: 100 * p.interior.at_edge),
    "ink span": PatchMeasure(Why.LABEL, EITHER, 150, lambda p: 10 * p.interior.span * p.length),
    "ink off centre": PatchMeasure(Why.LABEL, EITHER, 50, lambda p: 100 * p.interior.off_centre),
    "label parts": PatchMeasure(Why.LABEL, EITHER, 30, lambda p: p.lettering.letters),
    "label height": PatchMeasure(Why.LABEL, EITHER, 150, lambda p: 10 * p.lettering.tallest),
    "label indent in points": PatchMeasure(Why.LABEL, EITHER, 40, lambda p: p.lettering.left),
    "label margin in points": PatchMeasure(Why.LABEL, EITHER, 40, lambda p: min(p.lettering.left, p.lettering.right)),
    "above label": PatchMeasure(Why.LABEL, EITHER, 200, lambda p: 10 * p.lettering.above),
    "below label": PatchMeasure(Why.LABEL, EITHER, 200, lambda p: 10 * p.lettering.below),
    "paper": PatchMeasure(Why.ON_PAPER, MORE, 225, lambda p: p.tones.paper),
    "clear": PatchMeasure(Why.ON_PAPER, MORE, 100, lambda p: 100 * p.tones.clear),
    "clear around": PatchMeasure(Why.ON_PAPER, EITHER, 100, lambda p: 100 * p.tones.clear_around),
    "distinct": PatchMeasure(Why.ON_PAPER, EITHER, 100, lambda p: 100 * p.tones.distinct),
    "bare": PatchMeasure(Why.ON_PAPER, MORE, 100, lambda p: 100 * p.tones.open),
    "bare at both ends": PatchMeasure(Why.ON_PAPER, MORE, 100, lambda p: 100 * min(p.bare_sides[:2])),
    "bare at one end": PatchMeasure(Why.ON_PAPER, MORE, 100, lambda p: 100 * max(p.bare_sides[:2])),
    "bare above and below": PatchMeasure(Why.ON_PAPER, MORE, 100, lambda p: 100 * min(p.bare_sides[2:])),
    "points from side": PatchMeasure(Why.ON_PAPER, MORE, 60, lambda p: p.from_edge[0]),
    "points from top or foot": PatchMeasure(Why.ON_PAPER, MORE, 100, lambda p: p.from_edge[1]),
    "letters before": PatchMeasure(Why.IN_LINE, MORE, 20, lambda p: p.before),
    "letters after": PatchMeasure(Why.IN_LINE, MORE, 20, lambda p: p.after),
    "letters on both sides": PatchMeasure(Why.IN_LINE, MORE, 10, lambda p: min(p.before, p.after)),
    "letters on line": PatchMeasure(Why.IN_LINE, EITHER, 60, lambda p: p.print_on_line),
    "space before": PatchMeasure(Why.IN_LINE, EITHER, 100, lambda p: 10 * p.spaces[0]),
    "space after": PatchMeasure(Why.IN_LINE, EITHER, 100, lambda p: 10 * p.spaces[1]),
    "off centre": PatchMeasure(Why.IN_LINE, LESS, 10, lambda p: 10 * p.off_centre),
    "prompted": PatchMeasure(Why.IN_LINE, MORE, 1, lambda p: p.prompted),
    "named": PatchMeasure(Why.IN_LINE, MORE, 1, lambda p: p.named),
    "figure after": PatchMeasure(Why.IN_LINE, LESS, 1, lambda p: p.figure_after),
    "aligned": PatchMeasure(Why.IN_BLOCK, MORE, 4, lambda p: p.aligned),
    "at margin": PatchMeasure(Why.IN_BLOCK, MORE, 10, lambda p: p.at_margin),
    "right aligned": PatchMeasure(Why.IN_BLOCK, MORE, 3, lambda p: p.right_aligned),
    "nearer line": PatchMeasure(Why.IN_BLOCK, EITHER, 60, lambda p: 10 * p.leading[0]),
    "further line": PatchMeasure(Why.IN_BLOCK, EITHER, 60, lambda p: 10 * p.leading[1]),
    "letters nearby": PatchMeasure(Why.IN_BLOCK, MORE, 100, lambda p: p.print_nearby),
    "letters close": PatchMeasure(Why.IN_BLOCK, EITHER, 60, lambda p: p.print_within(3)),
    "letters far": PatchMeasure(Why.IN_BLOCK, EITHER, 600, lambda p: p.print_within(20)),
    "stacked": PatchMeasure(Why.IN_BLOCK, EITHER, 3, lambda p: p.stacked),
    "peers of other lengths": PatchMeasure(Why.IN_BLOCK, MORE, 4, lambda p: p.peers.other_length),
    "peers of its size": PatchMeasure(Why.STANDS_ALONE, LESS, 8, lambda p: p.peers.same_size),
    "peers of other colours": PatchMeasure(Why.STANDS_ALONE, LESS, 20, lambda p: p.peers.other_colour),
    "region beyond": PatchMeasure(Why.STANDS_ALONE, LESS, 50, lambda p: 10 * p.region.beyond),
    "holes beyond": PatchMeasure(Why.STANDS_ALONE, LESS, 30, lambda p: 100 * p.region.holes_beyond),
    "open edge": PatchMeasure(Why.STANDS_ALONE, LESS, 100, lambda p: 100 * p.region.open_edge),
    "square edges": PatchMeasure(Why.SHAPE, MORE, 100, lambda p: 100 * p.region.square_edges),
    "lines running on": PatchMeasure(Why.STANDS_ALONE, LESS, 8, lambda p: p.runs_on),
    "joined": PatchMeasure(Why.STANDS_ALONE, LESS, 5, lambda p: p.joined),
    "cell": PatchMeasure(Why.STANDS_ALONE, LESS, 1, lambda p: p.in_cell),
    "field": PatchMeasure(Why.STANDS_ALONE, LESS, 1, lambda p: p.in_field),
    "series": PatchMeasure(Why.STANDS_ALONE, LESS, 1, lambda p: p.in_series),
    "swatch": PatchMeasure(Why.STANDS_ALONE, LESS, 1, lambda p: p.swatch),
    "shapeless close": PatchMeasure(Why.STANDS_ALONE, LESS, 500, lambda p: 1000 * p.drawing.close.shapeless),
    "other tones close": PatchMeasure(Why.STANDS_ALONE, LESS, 500, lambda p: 1000 * p.drawing.close.other_tone),
    "rules along close": PatchMeasure(Why.STANDS_ALONE, EITHER, 500, lambda p: 1000 * p.drawing.close.rules_along),
    "rules across close": PatchMeasure(Why.STANDS_ALONE, EITHER, 500, lambda p: 1000 * p.drawing.close.rules_across),
    "strokes close": PatchMeasure(Why.STANDS_ALONE, EITHER, 500, lambda p: 1000 * p.drawing.close.strokes),
    "shapeless far": PatchMeasure(Why.STANDS_ALONE, LESS, 500, lambda p: 1000 * p.drawing.far.shapeless),
    "other tones far": PatchMeasure(Why.STANDS_ALONE, LESS, 500, lambda p: 1000 * p.drawing.far.other_tone),
    "rules along far": PatchMeasure(Why.STANDS_ALONE, EITHER, 500, lambda p: 1000 * p.drawing.far.rules_along),
    "rules across far": PatchMeasure(Why.STANDS_ALONE, EITHER, 500, lambda p: 1000 * p.drawing.far.rules_across),
    "strokes far": PatchMeasure(Why.STANDS_ALONE, EITHER, 500, lambda p: 1000 * p.drawing.far.strokes),
    "joined along": PatchMeasure(Why.STANDS_ALONE, LESS, 60, lambda p: p.drawing.joined.along),
    "joined across": PatchMeasure(Why.STANDS_ALONE, LESS, 60, lambda p: p.drawing.joined.across),
    "joined specks": PatchMeasure(Why.STANDS_ALONE, EITHER, 60, lambda p: p.drawing.joined.specks),
    "joined cells": PatchMeasure(Why.STANDS_ALONE, LESS, 12, lambda p: p.drawing.joined.cells),
    "joined solid": PatchMeasure(Why.STANDS_ALONE, EITHER, 100, lambda p: 10 * p.drawing.joined.solid),
    "joined vertices": PatchMeasure(Why.STANDS_ALONE, LESS, 400, lambda p: p.drawing.joined.vertices),
    "patches near": PatchMeasure(Why.STANDS_ALONE, EITHER, 20, lambda p: p.company.near),
    "freehand near": PatchMeasure(Why.STANDS_ALONE, LESS, 10, lambda p: p.company.freehand_near),
    "freehand on page": PatchMeasure(Why.STANDS_ALONE, EITHER, 30, lambda p: p.company.freehand),
    "in row": PatchMeasure(Why.STANDS_ALONE, LESS, 4, lambda p: p.company.in_row),
    "in column": PatchMeasure(Why.STANDS_ALONE, LESS, 5, lambda p: p.company.in_column),
    "same start": PatchMeasure(Why.STANDS_ALONE, EITHER, 5, lambda p: p.company.same_start),
    "same start, apart": PatchMeasure(Why.STANDS_ALONE, EITHER, 5, lambda p: p.company.same_start_apart),
    "same foot": PatchMeasure(Why.STANDS_ALONE, EITHER, 4, lambda p: p.company.same_foot),
    "burned": PatchMeasure(Why.KIND_OF_PAGE, EITHER, 1, lambda p: p.burned),
    "in a picture": PatchMeasure(Why.KIND_OF_PAGE, LESS, 1, lambda p: p.burned and not p.on_scan),
    "slide": PatchMeasure(Why.KIND_OF_PAGE, LESS, 1, lambda p: p.on_slide),
    "bare page": PatchMeasure(Why.KIND_OF_PAGE, MORE, 80, lambda p: 100 * p.bare_page),
    "type size in points": PatchMeasure(Why.KIND_OF_PAGE, EITHER, 20, lambda p: p.em),
}


def measured(patch: Features) -> list[int]:
    return [round(max(0, min(measure.cap, measure.of(patch)))) for measure in MEASURES.values()]
