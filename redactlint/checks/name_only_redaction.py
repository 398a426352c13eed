"""A redaction that plainly held one name."""

from __future__ import annotations

from collections.abc import Iterator, Sized
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from redactlint.checks._common import counted, gap_finding, scan_obstacle
from redactlint.checks.base import Rule, RuleDoc, option
from redactlint.findings import Exposure, Finding, Repair, Severity
from redactlint.locate.text.labels import suggests_name
from redactlint.repairs.style import LineStyle

if TYPE_CHECKING:
    from redactlint.locate.lines.line import Gap, Line
    from redactlint.locate.survey import PageSurvey
    from redactlint.repairs.plan import PagePlan


class NameOnlyRedaction(Rule):
    name = "name-only-redaction"
    default_severity = "by score"
    fixes_by_default = False
    exposure = Exposure.HINT
    doc = RuleDoc(
        summary="A name-sized redaction with the words around it left visible",
        finds="A gap that a name would fill, where the words around it say that it is one: a title before it, a "
        "possessive or “said” after it, or a label such as From:.",
        risk="A reader knows that the gap holds one name and nothing else, so its width can point to that name.",
        repair="None unless the policy sets `fix: true`, because it removes visible text: it then widens the "
        "redaction over the neighbouring words or the whole line.",
        before="“signed by Mr. ████ on the same day”",
        after="“signed by ██████████ the same day”",
    )

    @dataclass(frozen=True)
    class Options:
        widen: str = option("words", "How far the repair reaches.", choices=("words", "line"))
        words: int = option(1, "How many words to redact on either side.", low=1, high=20)

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        for line, gap in self._named(page):
            message = "The words around this gap show that it held one name."
            reason = None if self.fix else "widening removes visible words, so the policy must ask for it"
            if reason and not (gap.gap_tag or line.unmovable_reason):
                reason += "; rounding the gap lowers its score"
            if self.fix and gap.scanned:
                reason = scan_obstacle(page, gap, LineStyle(), dict.fromkeys(gap.marks, self._reach))
            assessment = page.assess(gap, self.dictionaries)
            most = Severity.LOW if gap.scanned and gap.gap_tag else None
            yield gap_finding(self, page, line, gap, assessment, message, reason, most=most, movable=gap.scanned)

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        named = list(self._named(page))
        for _, gap in named:
            plan.widen(gap, self._reach)

        def describe(done: Sized, what: str = "line") -> Repair:
            return Repair(self.name, f"Widened the redactions on {counted(len(done), what)} over visible words.")

        plan.retypeset((line for line, _ in named), describe)
        plan.retypeset_on_scan((gap for _, gap in named if gap.scanned), partial(describe, what="scanned line"))

    @property
    def _reach(self) -> int | None:
        return int(self.options.words) if self.options.widen == "words" else None

    def _named(self, page: PageSurvey) -> Iterator[tuple[Line, Gap]]:
        for line in page.lines:
            for gap in line.gaps:
                if any(mark.gap_tag and mark.gap_tag.widened for mark in gap.marks):
                    continue
                if suggests_name(gap.before, gap.after) and page.assess(gap, self.dictionaries).name_sized:
                    yield line, gap


RULE = NameOnlyRedaction
