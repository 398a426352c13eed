"""Shifts on a redacted line that depend on the removed text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from redactlint.checks._common import counted, gap_finding
from redactlint.checks.base import Rule, RuleDoc, option
from redactlint.findings import Exposure, Finding, Repair

if TYPE_CHECKING:
    from redactlint.locate.lines.line import Gap, Line
    from redactlint.locate.survey import PageSurvey
    from redactlint.repairs.plan import PagePlan

_POINTS_PER_MM = 72 / 25.4
_EVERY_WIDTH_SCORE = 8.9  # when each letter's width is known, which tells nearly any text from any other


class GlyphShifts(Rule):
    name = "glyph-shifts"
    default_severity = "by score"
    exposure = Exposure.HINT
    doc = RuleDoc(
        summary="Tiny shifts of nearby letters that depend on the removed text",
        finds="Uneven spacing after a gap, such as Word and LibreOffice write to keep letters on a pixel grid; "
        "the stretched spaces of a justified line; and filler characters, such as xxxx, at the old letters' places.",
        risk="The spacing of the rest of the line was worked out from the removed letters. It can tell apart names "
        "that are exactly as wide as each other.",
        repair="Strips the shifts, or rounds them to a step, and evens out the word gaps. Accents and joined scripts "
        "keep their shape.",
        before="The letters after the box are nudged by a few thousandths of an em, in a pattern that fits one name.",
        after="Every letter follows the one before it at its own width.",
    )

    @dataclass(frozen=True)
    class Options:
        scope: str = option("line", "Which lines lose their shifts.", choices=("line", "page", "document"))
        round_mm: float | None = option(None, "Round shifts to this many millimetres, not to none.", low=0.01, high=1)

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        for line, gap in _shifted(page):
            assessment = page.assess(gap, self.dictionaries, grain=0)
            message = "The spacing of the letters on this line was worked out from the removed text."
            if gap.has_fillers:
                assessment = replace(assessment, score=_EVERY_WIDTH_SCORE)
                message = "Filler characters stand where the removed letters stood, and give the width of each."
            yield gap_finding(self, page, line, gap, assessment, message)

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        step = self.options.round_mm
        plan.style.shift_step, plan.style.shift_scope = (step or 0) * _POINTS_PER_MM, self.options.scope

        def describe(lines: Sequence[Line]) -> Repair:
            verb = "Rounded" if step else "Stripped"
            return Repair(self.name, f"{verb} the shifts on {counted(len(lines), 'line')}.")

        plan.retypeset((line for line, _ in _shifted(page)), describe)


def _shifted(page: PageSurvey) -> Iterator[tuple[Line, Gap]]:
    from redactlint.locate.lines.glyph_shifts import shifted_gaps

    for line in page.lines:
        yield from ((line, gap) for gap in shifted_gaps(line))


RULE = GlyphShifts
