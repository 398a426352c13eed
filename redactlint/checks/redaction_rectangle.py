"""A drawing that keeps a gap's exact width."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from redactlint.checks._common import counted, gap_finding
from redactlint.checks.base import Rule, RuleDoc, option
from redactlint.findings import Exposure, Finding, Repair, Severity

if TYPE_CHECKING:
    from redactlint.locate.audit.stale_edges import StaleEdge
    from redactlint.locate.lines.line import Line
    from redactlint.locate.survey import PageSurvey
    from redactlint.repairs.plan import PagePlan


class RedactionRectangle(Rule):
    name = "redaction-rectangle"
    default_severity = "by score"
    exposure = Exposure.HINT
    doc = RuleDoc(
        summary="A box, underline, clip or link that keeps the exact width",
        finds="A mark that was fitted to the removed text. On a gap that has been rounded: any fill, rule, clip, hole, "
        "link or destination that still has the old width, and a table column that was sized to it. What cannot be "
        "moved stops at medium.",
        risk="The box is exactly as long as the name. It gives the width away even if the text around it is moved.",
        repair="Removes every such drawing and draws a new box on the rounded gap, in the old style and with "
        "its label.",
        before="The box is exactly as wide as the name was.",
        after="The box is a whole number of cells wide.",
    )

    @dataclass(frozen=True)
    class Options:
        redraw: bool = option(True, "Draw a new box. If false the gap is left blank, except for its label.")
        mark_blanks: bool = option(False, "Draw a box also where the old mark was white or there was none.")

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        for line, gap, what, movable in _stale_edges(page):
            message = f"{what.capitalize()} keeps the width of the removed text."
            reason = None if movable else "it cannot be moved with the line; export the page again from redacted source"
            assessment = page.assess(gap, self.dictionaries, grain=0)
            most = None if movable else Severity.MEDIUM
            yield gap_finding(self, page, line, gap, assessment, message, reason, most=most)

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        plan.style.redraw = redraw = self.options.redraw
        plan.style.mark_blanks = self.options.mark_blanks

        def describe(lines: Sequence[Line]) -> Repair:
            boxes = counted(sum(len(line.gaps) for line in lines), "mark")
            return Repair(self.name, f"Drew {boxes} again." if redraw else f"Removed {boxes}.")

        if plan.style.grid or not redraw:  # unless the gap is rounded, a new box would keep the old width
            plan.retypeset((edge.line for edge in _stale_edges(page) if edge.movable), describe)


def _stale_edges(page: PageSurvey) -> Iterator[StaleEdge]:
    from redactlint.locate.audit.stale_edges import stale_edges

    return stale_edges(page)


RULE = RedactionRectangle
