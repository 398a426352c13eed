"""A redaction that was marked but never applied."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from redactlint.checks._common import counted, mark_finding
from redactlint.checks.base import Rule, RuleDoc
from redactlint.findings import Exposure, Finding
from redactlint.locate.text.glyph_text import spell

if TYPE_CHECKING:
    from redactlint.locate.survey import PageSurvey
    from redactlint.repairs.plan import PagePlan


class UnappliedRedaction(Rule):
    name = "unapplied-redaction"
    default_severity = "critical"
    exposure = Exposure.READABLE
    removes_content = guards_redrawn_pages = True
    doc = RuleDoc(
        summary="A redaction that was marked but not applied",
        finds="A /Redact annotation, which is what Acrobat and others leave between marking and applying.",
        risk="Nothing has been removed yet. Most viewers show the text with only an outline around it.",
        repair="Applies it: deletes the text, pixels and drawings in its area, in annotations too, and draws its box "
        "and overlay text on the page. A redaction with no colour of its own is drawn in black.",
        before="A name has a red outline and can be read.",
        after="The name is gone, and a box shows where it was.",
    )

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        for mark in page.marks:
            if mark.pending and not mark.for_withheld_term:
                message = "This area is marked for redaction, but the redaction was never applied."
                yield mark_finding(self, page, mark, message, spell(mark.hidden) or None)

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        if marks := [mark for mark in page.marks if mark.pending and not mark.for_withheld_term]:
            plan.apply_redactions(marks)
            plan.note(self.name, f"Applied {counted(len(marks), 'redaction')}.")


RULE = UnappliedRedaction
