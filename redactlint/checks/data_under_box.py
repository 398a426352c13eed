"""Links, fields, notes and replacement text at a redacted place."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from redactlint.checks._common import mark_finding
from redactlint.checks.base import Rule, RuleDoc
from redactlint.findings import Exposure, Finding
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.locate.survey import PageSurvey
    from redactlint.repairs.plan import PagePlan


class DataUnderBox(Rule):
    name = "data-under-box"
    default_severity = "critical"
    exposure = Exposure.READABLE
    removes_content = guards_redrawn_pages = True
    doc = RuleDoc(
        summary="A link, field, note or tag that spells out a redacted place",
        finds="A link's address, a field's value of any type (in XFA too), or a note or stamp at a mark; a value, "
        "comment or /ActualText behind a label such as REDACTED; and /ActualText, /Alt or a highlight's quotation "
        "that has the redacted words in it. A description of the box itself does not count.",
        risk="The page looks redacted, but hovering over the place, exporting the form or a screen reader gives the "
        "secret.",
        repair="Removes the link, the field, the note or the replacement text.",
        before="An address is blacked out, and the link on it still says mailto: and the address.",
        after="There is no link on the box.",
    )

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        for data in {(each.mark, each.what): each for each in page.covered_data}.values():
            subject = "What this mark covers" if data.mark.number else "What the page withholds here"
            message = f"{subject} is still given by {data.what}."
            yield mark_finding(self, page, data.mark, message, data.secret or None, (Why.DIFFERS,))

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        for data in page.covered_data:
            plan.erase_data(data)
        for what in dict.fromkeys(data.what for data in page.covered_data):
            plan.note(self.name, f"Removed {what} from a redacted place.")


RULE = DataUnderBox
