"""A width finding's odds in words. They are those of the measure that set its severity, so the two agree."""

from __future__ import annotations

import math

from redactlint.findings import HIGHEST_SCORES, HIGHEST_WIDTH_SCORE, Finding, Leakage, Severity

_SHORTLIST_ENTRIES = 100
_MOST_COUNTED_ENTRIES = 10_000  # a larger count of the dictionary entries that fit tells a person nothing


def in_brief(finding: Finding) -> str:
    """A clause, such as `a guess from the list “staff” is right most of the time`."""
    leakage = finding.leakage
    assert leakage is not None
    by_guess = HIGHEST_WIDTH_SCORE * leakage.guess_probability
    score = min(HIGHEST_WIDTH_SCORE, max(leakage.bits, by_guess))
    if finding.score in HIGHEST_SCORES.values() and round(score, 1) > finding.score:
        return f"the width shows only roughly or indirectly here, so it counts as {finding.severity}"
    high = round(score, 1) > HIGHEST_SCORES[Severity.MEDIUM]
    if by_guess >= leakage.bits:
        return f"a guess from the list “{leakage.dictionary}” is right {_how_often(leakage.guess_probability, high)}"
    how_often = _how_often(_on_shortlist(leakage), high)
    return f"someone with a shortlist of {_SHORTLIST_ENTRIES} picks the right one {how_often}"


def in_full(finding: Finding) -> str:
    leakage, clause = finding.leakage, in_brief(finding)
    assert leakage is not None
    entries = leakage.candidates_at_most
    fitting = f"; at most {entries:,} fit" if 1 < entries <= _MOST_COUNTED_ENTRIES else ""
    return f"{clause[0].upper()}{clause[1:]} ({leakage.bits:.1f} bits{fitting})."


def _on_shortlist(leakage: Leakage) -> float:
    """The chance of a right guess, if the others on the shortlist each fit by chance as often as the bits imply."""
    share = math.pow(2, -leakage.bits)
    return (1 - math.pow(1 - share, _SHORTLIST_ENTRIES)) / (_SHORTLIST_ENTRIES * share)


def _how_often(probability: float, high: bool) -> str:
    if high:
        return "nearly always" if probability > 0.9 else "most of the time"
    if probability > 0.6:
        return "about 2 times in 3"
    return f"1 time in {float(f'{1 / probability:.1g}'):,.0f}" if probability >= 0.001 else "less than 1 time in 1,000"
