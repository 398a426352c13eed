"""A name, a number or a phrase that was to appear nowhere."""

from __future__ import annotations

from dataclasses import dataclass

from redactlint.checks._search import LABEL_DOC, SearchRule
from redactlint.checks.base import RuleDoc, option
from redactlint.findings import Severity
from redactlint.withheld.matches import Finder, Source


class WithheldTerm(SearchRule):
    name = "withheld-term"
    default_severity = "critical; high for what could not be searched"
    noun = "withheld term"
    found_severity = Severity.CRITICAL
    doc = RuleDoc(
        summary="A listed name, number or phrase that is still in the file",
        finds="Any term in the lists that `--withhold` or `withhold:` gives, as whole words: on a page, seen or not, "
        "and in its print by OCR; in any string of the file; in an earlier revision, a deleted page or an attachment; "
        "and in the file's path. What could not be searched is reported too. With no list, it does nothing.",
        risk="A name that was redacted ten times is released all the same if it was missed once.",
        repair="Removes the copies that are not seen on a page. With `fix: true` it also redacts those that are, "
        "leaving a rounded gap in live text and a box on a scan.",
        before="A witness is named on page 212, and in a bookmark.",
        after="Page 212 has a box there, and the bookmark reads “[redacted]”.",
    )

    @dataclass(frozen=True)
    class Options:
        label: str | None = option(None, f"{LABEL_DOC} A list's own `label` column comes first.")

    @property
    def finder(self) -> Finder | None:
        return self.terms or None

    def subject(self, source: Source) -> str:
        return f"The term on {source}"


RULE = WithheldTerm
