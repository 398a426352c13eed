"""Earlier revisions and unreachable objects."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from redactlint.checks._common import counted
from redactlint.checks.base import Rule, RuleDoc
from redactlint.findings import Finding, Repair, Severity

if TYPE_CHECKING:
    from redactlint.locate.survey import DocumentSurvey

_HARMLESS = "it holds nothing that is now redacted, and goes whenever the file is repaired for another reason"


class EarlierRevision(Rule):
    name = "earlier-revision"
    default_severity = "critical if it holds what is now redacted, else low"
    doc = RuleDoc(
        summary="An earlier version of the document inside the file",
        finds="Revisions kept by an incremental save, and objects that nothing refers to or draws. Each is compared "
        "with the current pages, so that a signature or fast web view is not taken for a leak.",
        risk="Some programs save by adding to the end of the file. Cutting the addition off brings back the page as "
        "it was before it was redacted.",
        repair="Writes the file as one fresh revision, if the finding is critical or the file is repaired anyway.",
        before="The page is properly redacted, and the first half of the file is the unredacted original.",
        after="The file holds only what its pages show.",
    )

    def check_document(self, document: DocumentSurvey) -> Iterator[Finding]:
        from redactlint.pdf.parts.revisions import revision_ends, unreachable

        ends, strays = revision_ends(document.document), unreachable(document.pdf)
        leaking_ends = leaking_strays = False
        if document.redacted:
            from redactlint.locate.history import revision_leaks, stray_leaks, undrawn

            strays += undrawn(document)
            leaking_ends = any(revision_leaks(document, end) for end in ends)
            leaking_strays = any(stray_leaks(document, stray) for stray in strays)
        if ends:
            yield self._finding("revisions", counted(len(ends), "earlier revision"), leaking_ends)
        if strays:
            yield self._finding("objects", counted(len(strays), "unused object"), leaking_strays)

    def repair_document(self, document: DocumentSurvey) -> Iterator[Repair]:
        # Saving does the work, and this only reports it.
        if any(finding.rule == self.name for finding in document.findings):
            yield Repair(self.name, "Wrote one fresh revision, without earlier ones or unused objects.")

    def _finding(self, kind: str, what: str, leaks: bool) -> Finding:
        if leaks:
            message = f"The file holds {what}, from which redacted content can be recovered."
            return Finding(self.name, Severity.CRITICAL, message, fixable=True, context=f"leaking {kind}")
        return Finding(self.name, Severity.LOW, f"The file holds {what}.", reason=_HARMLESS, context=kind)


RULE = EarlierRevision
