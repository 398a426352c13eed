"""A drawing that keeps a gap's exact width."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from redactlint.checks._common import counted, gap_finding
from redactlint.checks.base import Rule, RuleDoc, option
from redactlint.findings import Finding, Repair

if TYPE_CHECKING:
    from redactlint.locate.lines.line import Gap, Line
    from redactlint.locate.survey import PageSurvey
    from redactlint.repairs.plan import PagePlan


class RedactionRectangle(Rule):
    name = "redaction-rectangle"
    default_severity = "by score"
    doc = RuleDoc(
        summary="A box, underline, clip or link that keeps the exact width",
        finds="A mark that was fitted to the removed text, and any underline, clip, hole or link rectangle that still "
        "has the old width on a gap that has been rounded.",
        risk="The box is a ruler laid against the name. It gives the width away even if the text around it is moved.",
        repair="Removes every such drawing and draws a new box on the rounded gap, in the old style and with "
        "its label.",
        before="The box is exactly as wide as the name was.",
        after="The box is a whole number of cells wide.",
    )

    @dataclass(frozen=True)
    class Options:
        redraw: bool = option(True, "Draw a new box. If false the gap is left blank, but for its label.")

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        for line, gap, what in _measured(page):
            message = f"{what.capitalize()} keeps the exact width of the removed text."
            yield gap_finding(self, page, line, gap, page.assess(gap, self.dictionaries, grain=0), message)

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        plan.style.redraw = redraw = self.options.redraw

        def describe(lines: Sequence[Line]) -> Repair:
            boxes = counted(sum(len(line.gaps) for line in lines), "mark")
            return Repair(self.name, f"Drew {boxes} anew." if redraw else f"Removed {boxes}.")

        if plan.style.grid or not redraw:  # a new box on the old gap would be the old box
            plan.reset((line for line, _, _ in _measured(page)), describe)


def _measured(page: PageSurvey) -> Iterator[tuple[Line, Gap, str]]:
    from redactlint.locate.lines.traces import trace_of

    for line in page.lines:
        yield from ((line, gap, what) for gap in line.gaps if (what := trace_of(page.page, line, gap)))


RULE = RedactionRectangle
