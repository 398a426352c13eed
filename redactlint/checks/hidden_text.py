"""Text that cannot be seen though no mark covers it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from redactlint.checks.base import Rule, RuleDoc
from redactlint.findings import Finding, Severity

if TYPE_CHECKING:
    from redactlint.locate.survey import DocumentSurvey, PageSurvey
    from redactlint.repairs.plan import PagePlan


class HiddenText(Rule):
    name = "hidden-text"
    default_severity = "high in a document with redactions, else low"
    doc = RuleDoc(
        summary="Text that is in the file but cannot be seen",
        finds="Text that is cropped or clipped away, in a layer that is off, white on white, invisible with no scan "
        "beneath it, or behind a picture or a shape that is no redaction mark. A sound OCR layer does not count.",
        risk="Whoever reviewed the pages never saw this text, so nobody has decided whether it may be released.",
        repair="Deletes it, in a document with redactions.",
        before="A note in the margin was cropped off, and searching still finds it.",
        after="The page looks the same, and the note is gone.",
    )

    def check_document(self, document: DocumentSurvey) -> Iterator[Finding]:
        redacted = document.redacted
        for hidden in (hidden for page in document.pages for hidden in page.hidden):
            yield Finding(
                *(self.name, Severity.HIGH if redacted else Severity.LOW, f"Some text {hidden.cause}."),
                *(hidden.page, hidden.box),
                fixable=redacted,
                reason=None
                if redacted
                else "the document has no redactions, so this is most likely part of its design",
                context=hidden.cause.name.lower(),
                hidden=hidden.text,
            )

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        for cause, glyphs in page.hidden.items() if plan.redacted else ():
            plan.erase_glyphs(glyphs)
            plan.note(self.name, f"Deleted text that {cause}.")


RULE = HiddenText
