"""Score one gap against the policy's dictionaries."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from redactlint.findings import HIGHEST_WIDTH_SCORE, Leakage
from redactlint.leakage.catalog import Dictionary
from redactlint.leakage.dictionaries import DictionarySource
from redactlint.leakage.estimator import (
    TYPICAL_AFTER,
    TYPICAL_BEFORE,
    Measure,
    measure_remainder,
    measure_width,
    measure_word,
)
from redactlint.leakage.forms import Form, WidthRange, forms_of, holds_names
from redactlint.leakage.metrics import Metrics
from redactlint.leakage.schemes import Scheme

# How far pixels, kerning or a scan may move a name's width from the sum of its letters', in thousandths of an em.
_LAYOUT_SLACK_MILLIEMS = {Scheme.WORD: 30.0, Scheme.UNKNOWN: 120.0, Scheme.OCR: 120.0, Scheme.RASTER: 120.0}
_GUESSED_FONT_SLACK_SHARE = 0.03  # of the gap's width, when some letters' widths come from a similar font
_UNBOUNDED_MILLIEMS = 1e6  # wider than any entry
_LINE_COUNT_STEP_MILLIEMS = 2000.0  # rounding to this step reveals at least as much of a name as any one cut-off does
_WORD_DRAWS = 40_000
_WORD_TAIL_GLYPHS = (0, 2, 8, 24, len(TYPICAL_AFTER))


@dataclass(frozen=True)
class GapMeasure:
    """A place where text was removed. Widths are in thousandths of an em."""

    metrics: Metrics
    scheme: Scheme
    size: float  # in points
    width: float
    """Without the spaces around it. If quantized, the rounded-up width."""
    tolerance: float  # how far `width` may be out, either way
    resolution: float = 0
    """The step to which the file shows the width: 0 for the font's own, `math.inf` for one fixed width."""
    after: str = ""  # the visible text on the line after the gap
    numeric: bool = False  # whether its context says that it held a number
    break_grain: float = math.inf  # the step to which the position of a line break reveals the width
    counted: bool = False  # whether the number of lines may tell if the width is above some limit
    period: float = 0
    """On a scan that was typeset again, one pixel. The letters after the gap still show the width modulo this."""


@dataclass(frozen=True)
class Assessment:
    """What a gap gives away. Nothing here tells its exact width."""

    score: float
    leakage: Leakage | None  # the leakage for the worst dictionary that could fill the gap, if any could
    entries: int | None  # the size of that dictionary, if it is the user's own list
    name_sized: bool  # whether a dictionary of names could fill it


_HARMLESS = Assessment(0.0, None, None, False)


class _Fit(NamedTuple):
    source: DictionarySource
    form: Form
    measure: Measure


def assess(gap: GapMeasure, dictionaries: Sequence[DictionarySource]) -> Assessment:
    """Score a gap for the worst dictionary that could plausibly fill it."""
    # Digits share one width, and a fixed width is the same whatever it replaced.
    unmeasured = math.isinf(gap.resolution) and math.isinf(gap.break_grain) and not (gap.counted or gap.period)
    if gap.numeric or unmeasured or not 0 < gap.width < math.inf:
        return _HARMLESS
    slack = _LAYOUT_SLACK_MILLIEMS.get(gap.scheme, 0.0)
    if gap.metrics.guessed:
        slack += _GUESSED_FONT_SLACK_SHARE * gap.width
    measured, plausible = _window(gap, 0.0), _window(gap, slack)
    fits = [
        _Fit(source, form, _measure(form, gap))
        for source in dictionaries
        for form in forms_of(source, gap.metrics)
        if form.could_fill(plausible)
    ]
    if not fits:
        return _HARMLESS
    # Among equal scores, prefer the user's own list, and then a form that fits without slack.
    fits.sort(key=lambda fit: (-round(_score(fit.measure), 1), fit.source.built_in, not fit.form.could_fill(measured)))
    source, form, measure = _worst_in_word(gap, fits) if gap.scheme is Scheme.WORD else fits[0]
    candidates = max(1.0, form.count(measured) or form.count(plausible))
    leakage = Leakage(
        dictionary=source.name,
        scheme=str(gap.scheme),
        bits=round(measure.bits, 1),
        guess_probability=float(f"{measure.guess_probability:.2g}"),
        candidates_at_most=10 ** math.ceil(math.log10(candidates)),
    )
    entries = None if source.built_in else len(source.entries)
    return Assessment(round(_score(measure), 1), leakage, entries, any(holds_names(fit.source) for fit in fits))


def worst(gap: GapMeasure, dictionaries: Sequence[DictionarySource]) -> float:
    """The highest score that a rounded gap could have, whatever its width."""
    forms = (form for source in dictionaries for form in forms_of(source, gap.metrics))
    return max((round(_score(_measure(form, gap)), 1) for form in forms), default=0.0)


def _score(measure: Measure) -> float:
    """The bits leaked or, if higher, the scaled chance of a right guess: a short list has few bits to lose."""
    return min(HIGHEST_WIDTH_SCORE, max(measure.bits, HIGHEST_WIDTH_SCORE * measure.guess_probability))


def _window(gap: GapMeasure, slack: float) -> WidthRange:
    reach = gap.tolerance + slack + gap.metrics.unit / 2
    if math.isinf(gap.resolution):
        return WidthRange(0, _UNBOUNDED_MILLIEMS)
    if gap.scheme is Scheme.QUANTIZED:
        return WidthRange(gap.width - gap.resolution - reach, gap.width + reach)
    return WidthRange(gap.width - gap.resolution / 2 - reach, gap.width + gap.resolution / 2 + reach)


def _measure(form: Form, gap: GapMeasure) -> Measure:
    """What the gap's rounded width, the line breaks and the number of lines reveal together."""
    # Each sorts widths by cut-offs. Two sets of cut-offs reveal no more than as many evenly spaced, so densities add.
    density = 1 / gap.resolution + 1 / gap.break_grain if gap.resolution else math.inf
    if gap.period:
        step = round(1 / max(density, 1 / _UNBOUNDED_MILLIEMS))
        return _remainder_measure(form.dictionary, gap.metrics, step, round(gap.period))
    if not density:  # only the number of lines is left, and one cut-off reveals one bit at most
        blind = _width_measure(form.dictionary, gap.metrics, _UNBOUNDED_MILLIEMS)
        return Measure(1.0, min(1.0, 2 * blind.guess_probability))
    if gap.counted:
        density += 1 / _LINE_COUNT_STEP_MILLIEMS
    # Round to whole thousandths, so that the slightly different sizes of an OCR text layer share cached results.
    return _width_measure(form.dictionary, gap.metrics, float(round(1 / density)))


def _worst_in_word(gap: GapMeasure, fits: list[_Fit]) -> _Fit:
    """Simulate the fits, worst first, until one reaches the highest possible score.

    Which letters surround a gap changes which entries look alike, but hardly how many do. What matters is the number
    of glyphs left to carry shifts, so that number is rounded up and lines that agree in it share a simulation.
    """
    tail = next((length for length in _WORD_TAIL_GLYPHS if length >= len(gap.after)), _WORD_TAIL_GLYPHS[-1])
    simulated = []
    for fit in fits:
        measure = _word_measure(fit.form.dictionary, gap.metrics, round(2 * gap.size) / 2, tail)
        # The width alone is exact where the simulation is approximate, and Word never leaks less than it.
        simulated.append(fit._replace(measure=Measure(*map(max, measure, fit.measure))))
        if _score(simulated[-1].measure) >= HIGHEST_WIDTH_SCORE:
            break
    return max(simulated, key=lambda fit: _score(fit.measure))


_remainder_measure = functools.lru_cache(maxsize=256)(measure_remainder)
_width_measure = functools.lru_cache(maxsize=4096)(measure_width)


@functools.lru_cache(maxsize=1024)
def _word_measure(dictionary: Dictionary, metrics: Metrics, size: float, tail: int) -> Measure:
    return measure_word(dictionary, metrics, size, TYPICAL_BEFORE, TYPICAL_AFTER[:tail], _WORD_DRAWS)
