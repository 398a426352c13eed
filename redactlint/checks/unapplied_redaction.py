"""A redaction that was marked but never applied."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from redactlint.checks._common import counted, mark_finding
from redactlint.checks.base import Rule, RuleDoc
from redactlint.findings import Exposure, Finding, Severity
from redactlint.locate.text.glyph_text import spell
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.locate.marks.model import Mark
    from redactlint.locate.survey import PageSurvey
    from redactlint.repairs.plan import PagePlan


class UnappliedRedaction(Rule):
    name = "unapplied-redaction"
    default_severity = "critical"
    exposure = Exposure.READABLE
    removes_content = guards_redrawn_pages = True
    doc = RuleDoc(
        summary="A redaction that was marked but not applied",
        finds="A /Redact annotation, which is what Acrobat and others leave between marking and applying; and "
        "an area or an exemption code in a reviewer's decisions that is not on the page yet.",
        risk="Nothing has been removed yet. Most viewers show the text with only an outline around it.",
        repair="Applies it: deletes the text, pixels and drawings in its area, in annotations too, and draws its box "
        "and overlay text on the page. A redaction with no colour of its own is drawn in black.",
        before="A name has a red outline and can be read.",
        after="The name is gone, and a box shows where it was.",
    )

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        for mark in _pending(page):
            message = "This area is marked for redaction, but the redaction was never applied."
            if mark.requested:
                message = "A reviewer has decided that this area is to be redacted, and it is not yet."
            finding = mark_finding(self, page, mark, message, spell(mark.hidden) or None)
            yield replace(finding, fixable=False, why=(Why.LEFT_BY_REVIEWER,)) if mark.left_alone else finding
        for mark in _unlabelled(page):
            finding = mark_finding(self, page, mark, "The exemption code that a reviewer chose is not printed yet.")
            yield replace(finding, severity=Severity.LOW, score=-1)

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        if marks := [mark for mark in _pending(page) if not mark.left_alone]:
            plan.apply_redactions(marks)
            plan.note(self.name, f"Applied {counted(len(marks), 'redaction')}.")
        if marks := _unlabelled(page):
            plan.print_labels(marks)
            plan.note(self.name, f"Printed an exemption code on {counted(len(marks), 'mark')}.")


def _pending(page: PageSurvey) -> list[Mark]:
    return [mark for mark in page.marks if mark.pending and not mark.sought_by]


def _unlabelled(page: PageSurvey) -> list[Mark]:
    return [mark for mark in page.marks if mark.new_label and not (mark.pending or mark.left_alone)]


RULE = UnappliedRedaction
