"""The shifts on a page's lines, and what they say about how it was typeset."""

from __future__ import annotations

import statistics
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

from redactlint.leakage.schemes import Scheme, Step, identify
from redactlint.locate.lines.dot_leaders import is_dot, leader_in
from redactlint.locate.lines.line import Gap, Item, Line, attached
from redactlint.locate.thresholds import STRETCHED_EMS, WORD_GAP_EMS
from redactlint.pdf.reading.model import Glyph, Page

_SAMPLE_GLYPHS = 400  # enough to identify a scheme
_NOISE_EMS = 0.0011
_LEAST_TRACKING_EMS = 0.015
_JOINED_SCRIPTS = ("ARABIC", "SYRIAC", "NKO", "MONGOLIAN", "DEVANAGARI", "BENGALI", "GURMUKHI", "GUJARATI", "THAI")


def page_scheme(page: Page, lines: Sequence[Line]) -> Scheme:
    """How the page's glyphs were positioned, judged on the redacted lines and on as much other text as is needed."""
    redacted = {glyph.run for line in lines for glyph in line.glyphs}
    sample: list[Glyph] = []
    for run in sorted(page.runs, key=lambda run: run not in redacted):
        if len(sample) > _SAMPLE_GLYPHS:
            break
        if not run.stream.annotation and not run.invisible and run.size > 0:
            sample += run.glyphs
    return identify(list(_stretches(sample)))


def _stretches(glyphs: list[Glyph]) -> Iterator[list[Step]]:
    steps: list[Step] = []
    for previous, glyph in pairwise([None, *glyphs]):
        assert glyph is not None
        run = glyph.run
        em = abs(run.state.size * run.unit * run.font.em) or 1.0
        shift = (glyph.start - previous.end) / em if previous else 0.0
        if previous and (abs(shift) > 0.5 or abs(run.baseline - previous.run.baseline) > 0.01):
            yield steps
            steps = []
        steps.append(Step(glyph.text, 1000 * glyph.width / em, 1000 * shift, run.size))
    yield steps


def joins(glyph: Glyph) -> bool:
    """Whether a glyph is of a script whose letters join, so that its shifts are part of the word's shape."""
    return glyph.text > "\u05ff" and unicodedata.name(glyph.text[0], "").startswith(_JOINED_SCRIPTS)


def _letter_pairs(items: Sequence[Item]) -> Iterator[tuple[Glyph, Glyph]]:
    """Neighbours with no space between them, whose distance is a matter of typesetting alone."""
    accent = None
    for one, other in pairwise(items):
        if not isinstance(one, Glyph) or not isinstance(other, Glyph) or one.blank or other.blank:
            continue
        if attached(other, one):
            accent = other
        elif one is not accent and one.width > 0.01 and not joins(other):
            yield one, other


def tracking(line: Line) -> float:
    """The line's even letter-spacing in points, to a hundredth of an em. Leader dots are left out."""
    shifts = [other.start - one.end for one, other in _letter_pairs(line.items) if not is_dot(other)]
    usual = statistics.median_low(shifts) / line.size if len(shifts) > 3 else 0.0
    return round(usual, 2) * line.size if _LEAST_TRACKING_EMS <= abs(usual) < 1 else 0.0


def shifted_gaps(line: Line) -> list[Gap]:
    """The gaps after which the text is set unevenly, beyond any rounding that `fix` applied."""
    even, noise = tracking(line), _NOISE_EMS * line.size
    justified = abs(line.spacing.stretch) > STRETCHED_EMS * line.size
    dots = set(leader.dots) if (leader := leader_in(line)) else set()
    shifts = [(a.start, b.start - a.end) for a, b in _letter_pairs(line.items) if a not in dots and b not in dots]
    shifts = [(place, shift) for place, shift in shifts if shift - even < WORD_GAP_EMS * line.size]
    found = []
    # Where the tag is gone, the shifts are those of the program that rewrote the file.
    for gap in (gap for gap in line.gaps if not (gap.gap_tag and gap.gap_tag.inferred)):
        after = [shift for place, shift in shifts if place > gap.start]
        if step := gap.gap_tag.shift_step if gap.gap_tag else 0.0:
            uneven = any(abs(shift / step - round(shift / step)) * step > noise for shift in after)
        else:
            uneven = (bool(after) and max(after) - min(after) > noise) or (justified and gap.gap_tag is None)
        if (uneven or gap.has_fillers) and not gap.scanned:
            found.append(gap)
    return found
