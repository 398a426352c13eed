"""Data that travels with a document but is not on its pages."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from redactlint.checks.base import Rule, RuleDoc, option
from redactlint.findings import Finding, Repair, Severity

if TYPE_CHECKING:
    from redactlint.locate.survey import DocumentSurvey
    from redactlint.pdf.parts.extras import Extra

_KINDS = ("metadata", "attachments", "scripts", "thumbnails", "comments", "application-data")


class HiddenData(Rule):
    name = "hidden-data"
    default_severity = "low"
    fixes_by_default = False
    doc = RuleDoc(
        summary="Metadata, attachments, scripts, thumbnails, comments and application data",
        finds="Each kind of data that the file carries beside its pages. Metadata includes that inside JPEG images, "
        "such as EXIF. Attached PDFs and a portfolio's parts are also checked as documents of their own, down to the "
        "attachment-depth limit.",
        risk="None of it shows on the pages, so it is rarely reviewed. It can name authors and hold drafts or notes.",
        repair="None unless the policy sets `fix: true`, as `foia` does. The title, language, tags and any PDF/A claim "
        "stay. So do a portfolio's parts, and the appearance of stamps, shapes and typed comments.",
        before="The properties name the author, and a sticky note discusses what to withhold.",
        after="The properties give only the title, and the note is gone.",
    )

    @dataclass(frozen=True)
    class Options:
        kinds: tuple[str, ...] = option(_KINDS, "The kinds of data to report and remove.", choices=_KINDS)

    def check_document(self, document: DocumentSurvey) -> Iterator[Finding]:
        for kind, extra in self._present(document):
            yield Finding(self.name, Severity.LOW, f"The file carries {extra.description}.", fixable=True, context=kind)

    def repair_document(self, document: DocumentSurvey) -> Iterator[Repair]:
        for _, extra in self._present(document):
            extra.remove(document.pdf)
            yield Repair(self.name, f"Removed {extra.description}.")

    def _present(self, document: DocumentSurvey) -> list[tuple[str, Extra]]:
        from redactlint.pdf.parts.extras import EXTRAS, Holders

        holders = Holders(document.pdf)
        return [(kind, each) for kind, each in EXTRAS.items() if kind in self.options.kinds and each.present(holders)]


RULE = HiddenData
