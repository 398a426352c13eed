"""Text that cannot be seen though no mark covers it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from redactlint.checks._common import counted, unseen_finding
from redactlint.checks.base import Rule, RuleDoc, option
from redactlint.findings import Exposure, Finding, Repair

if TYPE_CHECKING:
    from redactlint.locate.survey import DocumentSurvey, PageSurvey
    from redactlint.repairs.plan import PagePlan


class HiddenText(Rule):
    name = "hidden-text"
    default_severity = "high in a document with redactions or a withheld page, else low"
    exposure = Exposure.READABLE
    doc = RuleDoc(
        summary="Text that is in the file but cannot be seen",
        finds="Any text that the page looks the same without, whatever hides it, and the value of a field that no page "
        "shows. OCR and search text do not count while the print that they stand for is there.",
        risk="Whoever reviewed the pages never saw this text, so nobody has decided whether it may be released.",
        repair="Deletes it, in a document with redactions or a withheld page; with `always`, in any.",
        before="A note in the margin was cropped off, and searching still finds it.",
        after="The page looks the same, and the note is gone.",
    )

    @dataclass(frozen=True)
    class Options:
        always: bool = option(False, "Delete it from a document with no redaction too, as `foia` does.")

    def check_document(self, document: DocumentSurvey) -> Iterator[Finding]:
        from redactlint.locate.unseen.fields import unshown_fields

        for hidden in (hidden for page in document.pages for hidden in page.hidden):
            yield unseen_finding(
                *(self, document, f"Some text {hidden.cause}.", hidden.cause.name.lower()),
                page=hidden.page,
                bbox=hidden.box,
                hidden=hidden.text,
            )
        at_marks = [(place.page, place.box) for place in document.places]
        if values := [value for _, value in unshown_fields(document.pdf, at_marks)]:
            message = f"The form holds {counted(len(values), 'value')} that no page shows."
            yield unseen_finding(self, document, message, "field", hidden=", ".join(values))

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        for cause, glyphs in page.hidden.items() if plan.redacted or self.options.always else ():
            plan.erase_unseen(glyphs)
            plan.note(self.name, f"Deleted text that {cause}.")

    def repair_document(self, document: DocumentSurvey) -> Iterator[Repair]:
        from redactlint.locate.unseen.fields import unshown_fields
        from redactlint.pdf.parts.fields import empty

        wanted = any(finding.rule == self.name and finding.fixable for finding in document.findings)
        if wanted and (found := list(unshown_fields(document.pdf))):
            for field, _ in found:
                empty(document.pdf, field)
            yield Repair(self.name, f"Emptied {counted(len(found), 'field')} whose value no page shows.")


RULE = HiddenText
