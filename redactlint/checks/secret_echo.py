"""Redacted text that turns up elsewhere in the file."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from redactlint.checks.base import Rule, RuleDoc
from redactlint.findings import Exposure, Finding, Repair, Severity

if TYPE_CHECKING:
    from redactlint.locate.survey import DocumentSurvey


class SecretEcho(Rule):
    name = "secret-echo"
    default_severity = "critical; medium if visible on a page, or if there is no text to compare"
    exposure = Exposure.READABLE
    keeps_findings = True  # a visible copy outlasts the repair, but cannot be found once the secret is deleted
    doc = RuleDoc(
        summary="Redacted text that recurs elsewhere in the file",
        finds="Text from under a mark, in any letter case or encoding, in a bookmark, the properties or XMP, a tag, a "
        "destination, a field, or an attachment's name or text; and any of those that quotes a whole redacted line. "
        "Common words are not taken for secrets. Where the text is gone, a bookmark or destination that leads to the "
        "mark and has words that the page does not show.",
        risk="The name was covered in one place, but can be read in a side panel, the properties or another line.",
        repair="Replaces it with [redacted] and keeps the rest of the text. Where it is visible on a page, a person "
        "must decide.",
        before="A bookmark reads “Interview of” and the name that the page blacks out.",
        after="The bookmark reads “Interview of [redacted]”.",
    )

    def check_document(self, document: DocumentSurvey) -> Iterator[Finding]:
        if not document.redacted:
            return
        from redactlint.locate.document.secret_echoes import find_echoes

        echoes = list(find_echoes(document))
        known = {(echo.place.page, echo.place.redaction, echo.where) for echo in echoes}
        yield from self._bookmark_leaks(document, known)
        for echo in echoes:
            place = echo.place
            reason: str | None
            cover = "this mark" if place.redaction else "this place"
            if echo.visible:
                severity, reason = Severity.MEDIUM, "it is visible, so a person must decide whether to redact it too"
                message = f"Text that {cover} hides can be read {echo.where}."
            else:
                reason = None if echo.editable else "only text can be edited; `foia` removes the attachment"
                severity, message = Severity.CRITICAL, f"What {cover} covers recurs in {echo.where}."
            yield Finding(
                self.name,
                severity,
                message,
                place.page,
                place.box,
                fixable=reason is None,
                redaction=place.redaction,
                reason=reason,
                context=echo.context,
                hidden=echo.text,
            )

    def _bookmark_leaks(self, document: DocumentSurvey, known: set[tuple[int, int, str]]) -> Iterator[Finding]:
        from redactlint.locate.document.bookmarks import find_bookmark_leaks
        from redactlint.locate.survey import digest

        for found in find_bookmark_leaks(document):
            place, words = found.place, found.target.words
            if (place.page, place.redaction, found.kind) not in known:
                shows = "no longer shows" if found.certain else "may no longer show"
                known.add((place.page, place.redaction, found.kind))
                yield Finding(
                    self.name,
                    Severity.CRITICAL if found.certain else Severity.MEDIUM,
                    f"{found.kind.capitalize()} that leads here has words that the page {shows}.",
                    place.page,
                    place.box,
                    fixable=found.certain,
                    redaction=place.redaction,
                    reason=None if found.certain else "a person must compare it with the page",
                    context=digest(found.kind),
                    hidden=" ".join(words[start:end] for start, end in found.spans),
                )

    def repair_document(self, document: DocumentSurvey) -> Iterator[Repair]:
        if document.redacted:
            from redactlint.locate.document.bookmarks import find_bookmark_leaks
            from redactlint.locate.document.secret_echoes import learn_from_context
            from redactlint.repairs.remove.strings import strike_echoes

            learn_from_context(document)
            bookmark_leaks = [found for found in find_bookmark_leaks(document) if found.certain]
            for kind in strike_echoes(document.pdf, document.secrets, bookmark_leaks):
                yield Repair(self.name, f"Struck redacted text out of {kind}.")


RULE = SecretEcho
