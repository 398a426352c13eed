"""Text that cannot be seen, and is under no box and in no visible line."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from redactlint.checks._common import counted, unseen_finding
from redactlint.checks.base import Rule, RuleDoc, option
from redactlint.findings import Exposure, Finding, Repair, Severity
from redactlint.pdf.geometry import Box
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.locate.survey import DocumentSurvey, PageSurvey
    from redactlint.repairs.plan import PagePlan

_HARMLESS = {
    Why.WATERMARK: "Part of a watermark is covered.",
    Why.OCR_NOISE: "Some OCR text has no print, and was taken for a misreading of specks, rules or a box.",
    Why.OFF_ITS_PRINT: "Some OCR text has no print in its place, and was taken to be out of line with the scan.",
    Why.NOT_COMPARED: "Some OCR text in a box could not be compared with the ink there, which may be only a label.",
}


class HiddenText(Rule):
    name = "hidden-text"
    default_severity = "critical with no excuse; high in a redacted document, or with `any-word`; else low"
    exposure = Exposure.READABLE
    removes_content = guards_redrawn_pages = True
    doc = RuleDoc(
        summary="Text that is in the file but cannot be seen",
        finds="Text of which the page shows no sign, and without which it looks the same: white, cropped or "
        "invisible text, and OCR text on bare paper. Also the value of a field that no page shows. Filler, "
        "watermarks and OCR noise stay low.",
        risk="Whoever reviewed the pages never saw this text, so nobody has decided whether it may be released.",
        repair="Deletes it if it is above low; with `always`, in any case.",
        before="A note in the margin was cropped off, and searching still finds it.",
        after="The page looks the same, and the note is gone.",
    )

    @dataclass(frozen=True)
    class Options:
        always: bool = option(False, "Delete it from a document with no redaction too, as `foia` does.")
        any_word: bool = option(False, "Make any hidden word high, and delete it, as `foia` does.")

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        for excuse, glyphs in page.harmless.items():
            yield Finding(
                self.name,
                Severity.LOW,
                _HARMLESS[excuse],
                page.number,
                Box.joining(glyph.box for glyph in glyphs),
                reason="it is taken to say nothing that the page does not show",
                context=excuse.value,
                why=(excuse,),
            )

    def check_document(self, document: DocumentSurvey) -> Iterator[Finding]:
        from redactlint.locate.unseen.form_fields import unshown_fields

        for hidden in (hidden for page in document.pages for hidden in page.hidden):
            finding = unseen_finding(
                self,
                document,
                f"Some text {hidden.cause}.",
                context=hidden.cause.name.lower(),
                why=hidden.why,
                worded=hidden.worded,
                page=hidden.page,
                bbox=hidden.box,
                hidden=hidden.text,
            )
            covered = Why.NO_EXCUSE in hidden.why
            yield replace(finding, severity=Severity.CRITICAL, score=-1, why=hidden.why) if covered else finding
        at_marks = [(place.page, place.box) for place in document.places]
        if values := [value for _, value in unshown_fields(document.pdf, at_marks)]:
            message = f"The form holds {counted(len(values), 'value')} that no page shows."
            yield unseen_finding(self, document, message, "field", (Why.NEVER_SHOWN,), hidden=", ".join(values))

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        if plan.redacted or self.options.always or self.options.any_word:
            for cause, glyphs in page.hidden.items():
                plan.erase_unseen(glyphs)
                plan.note(self.name, f"Deleted text that {cause}.")

    def repair_document(self, document: DocumentSurvey) -> Iterator[Repair]:
        from redactlint.locate.unseen.form_fields import unshown_fields
        from redactlint.pdf.parts.fields import empty

        wanted = any(finding.rule == self.name and finding.fixable for finding in document.findings)
        if wanted and (found := list(unshown_fields(document.pdf))):
            for field, _ in found:
                empty(document.pdf, field)
            yield Repair(self.name, f"Emptied {counted(len(found), 'field')} whose value no page shows.")


RULE = HiddenText
