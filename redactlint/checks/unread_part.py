"""Attached files that are not PDFs, and so were not checked."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from redactlint.checks.base import Rule, RuleDoc
from redactlint.findings import Finding, Severity

if TYPE_CHECKING:
    from redactlint.locate.survey import DocumentSurvey


class UnreadPart(Rule):
    name = "unread-part"
    default_severity = "medium"
    fixes_by_default = False
    doc = RuleDoc(
        summary="An attached file that could not be checked",
        finds="Each part of a portfolio that is not a PDF, and each such attachment to a document with redactions. It "
        "is named by its number and its type, since its file name may be a secret.",
        risk="A spreadsheet or an email that travels with the pages may hold all that they withhold.",
        repair="None. Review it by hand, or take it out. `foia` removes attachments, but keeps a portfolio's parts.",
        before="A portfolio holds a redacted memo, and the spreadsheet that it was made from.",
        after="The report says that attachment 2, a .xlsx file, was not read.",
    )

    def check_document(self, document: DocumentSurvey) -> Iterator[Finding]:
        if not (document.redacted or "/Collection" in document.pdf.Root):
            return
        from redactlint.pdf.parts.attachments import other_attachments

        for number, suffix in other_attachments(document.pdf):
            kind = f", a {suffix} file," if suffix else ""
            message = f"Attachment {number}{kind} is not a PDF and was not read."
            yield Finding(self.name, Severity.MEDIUM, message, reason="a person must review it", context=suffix)


RULE = UnreadPart
