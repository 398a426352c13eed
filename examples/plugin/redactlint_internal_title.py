"""An example of a third-party rule: a title that marks the document as not for release."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from redactlint import Finding, Repair, Severity
from redactlint.checks.base import Rule, RuleDoc, option

if TYPE_CHECKING:
    from redactlint.locate.survey import DocumentSurvey


@dataclass(frozen=True)
class TitleOptions:
    words: tuple[str, ...] = option(("draft", "internal"), "Words that a released title must not hold.")


class InternalTitle(Rule):
    name = "internal-title"
    default_severity = "high"
    Options = TitleOptions
    doc = RuleDoc(
        summary="A title that marks the document as not for release",
        finds="A title in the document's properties that holds one of the listed words.",
        risk="Viewers and search engines show the title, though it is on no page.",
        repair="Removes the title.",
        before="The window's title bar reads “Internal draft 3”.",
        after="It shows the file's name.",
    )

    def check_document(self, document: DocumentSurvey) -> Iterator[Finding]:
        if self._is_marked(document):
            # A message never quotes the document.
            yield Finding(self.name, Severity.HIGH, "The title marks the document as internal.", fixable=self.fix)

    def repair_document(self, document: DocumentSurvey) -> Iterator[Repair]:
        if self._is_marked(document):
            del document.pdf.trailer.Info["/Title"]
            yield Repair(self.name, "Removed the title.")

    def _is_marked(self, document: DocumentSurvey) -> bool:
        info = document.pdf.trailer.get("/Info")
        title = "" if info is None else str(info.get("/Title", "")).casefold()
        return any(word.casefold() in title for word in self.options.words)
