"""A name, a number or a phrase that was to appear nowhere."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

from redactlint.checks._common import counted
from redactlint.checks.base import Rule, RuleDoc
from redactlint.findings import Exposure, Finding, Repair, Severity
from redactlint.repairs.style import WHOLE_CELLS

if TYPE_CHECKING:
    from redactlint.locate.lines.line import Line
    from redactlint.locate.survey import DocumentSurvey, PageSurvey
    from redactlint.locate.text.labels import WordOptions
    from redactlint.repairs.plan import PagePlan
    from redactlint.withheld import Source

_VISIBLE = "it can be seen, so the policy must set `fix: true` for withheld-term to have it redacted"
_MOST_LISTED_PAGES = 10


class WithheldTerm(Rule):
    name = "withheld-term"
    default_severity = "critical; medium for what could not be searched"
    fixes_by_default = False
    always_repairs = True
    exposure = Exposure.READABLE
    doc = RuleDoc(
        summary="A listed name, number or phrase that is still in the file",
        finds="Any term in the lists that `--withhold` or `withhold:` gives, as whole words: on a page, seen or not; "
        "in any string of the file; in an earlier revision, a deleted page or an attachment; and in the file's name. "
        "Pages and attachments with no text to search are counted. With no list, it does nothing.",
        risk="A name that was redacted ten times is released all the same if it was missed once.",
        repair="Removes the copies that are not seen on a page. With `fix: true` it also redacts those that are, "
        "leaving a rounded gap.",
        before="A witness is named on page 212, and in a bookmark.",
        after="Page 212 has a box there, and the bookmark reads “[redacted]”.",
    )

    def exposure_of(self, finding: Finding) -> Exposure:
        return Exposure.OTHER if finding.context in ("pages", "attachments") else self.exposure

    def word_options(self, options: WordOptions, *, repairing: bool) -> WordOptions:
        return options._replace(terms=self.terms, redacting=repairing and self.fix)

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        from redactlint.locate.survey import digest

        for each in page.occurrences:
            seen = each not in page.unseen_occurrences
            where = "can be read on the page" if seen else "is in text that the page does not show"
            reason = _VISIBLE if seen and not self.fix else None
            yield self._finding(each.source, where, reason, page=page.number, bbox=each.box, context=digest(where))
        for source in page.unplaced_terms:
            reason = "its letters could not be told apart on the page; redact it by hand"
            yield self._finding(source, "is in the page's text", reason, page=page.number)

    def check_document(self, document: DocumentSurvey) -> Iterator[Finding]:
        if not self.terms:
            return
        from redactlint.locate.document.withheld_terms import unsearchable_pages
        from redactlint.pdf.parts.attachment_text import attached_texts

        for (source, where), reason in dict(self._off_the_page(document)).items():
            yield self._finding(source, f"is in {where}", reason, context=where)
        if pages := unsearchable_pages(document.document):
            named = ", ".join(map(str, pages[:_MOST_LISTED_PAGES])) + (", …" if len(pages) > _MOST_LISTED_PAGES else "")
            message = f"{counted(len(pages), 'page')} had no text to search for the withheld terms: {named}."
            yield Finding(self.name, Severity.MEDIUM, message, reason="add OCR text, or read them", context="pages")
        if unread := sum(each.texts is None for each in attached_texts(document.pdf)):
            message = f"{counted(unread, 'attachment')} could not be searched for the withheld terms."
            yield Finding(self.name, Severity.MEDIUM, message, reason="`foia` removes them", context="attachments")

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        if unseen := page.unseen_occurrences:
            plan.erase_unseen([glyph for each in unseen for glyph in each.glyphs])
            plan.note(self.name, f"Deleted {counted(len(unseen), 'withheld term')} from unseen text.")
        if marks := [mark for mark in page.marks if mark.for_withheld_term]:
            plan.apply_redactions(marks)
            plan.note(self.name, f"Redacted withheld terms in {counted(len(marks), 'place')}.")
            plan.style.grid = plan.style.grid or WHOLE_CELLS

            def describe(lines: Sequence[Line]) -> Repair:
                return Repair(self.name, f"Rounded the gaps of withheld terms on {counted(len(lines), 'line')}.")

            lines = (page.gap_of[mark][0] for mark in marks if mark in page.gap_of)
            plan.retypeset((line for line in lines if line), describe)

    def repair_document(self, document: DocumentSurvey) -> Iterator[Repair]:
        if any(each.rule == self.name and each.fixable and not (each.page or each.part) for each in document.findings):
            from redactlint.repairs.remove.strings import strike_terms

            kinds = strike_terms(document.pdf, self.terms, shown=self.fix)
            yield from (Repair(self.name, f"Struck withheld terms out of {kind}.") for kind in kinds)
            if not kinds:
                yield Repair(self.name, "Wrote one fresh revision, without the parts that held withheld terms.")

    def _off_the_page(self, document: DocumentSurvey) -> Iterator[tuple[tuple[Source, str], str | None]]:
        """Each term and the kind of place that it is in, with the reason if `fix` leaves it there."""
        from redactlint.locate.document.withheld_terms import in_orphans
        from redactlint.pdf.parts.attachment_text import attached_texts
        from redactlint.pdf.parts.strings import text_slots

        for string in text_slots(document.pdf):
            reason = _VISIBLE if string.shown and not self.fix else None
            where = f"the text of {string.kind}" if string.shown else string.kind
            yield from (((each.source, where), reason) for text in string.texts for each in self.terms.find(text))
        yield from ((each, None) for each in in_orphans(document.document, self.terms))
        for attached in attached_texts(document.pdf):
            reason = None if attached.plain else "only plain text can be edited; `foia` removes the attachment"
            found = (each for text in attached.texts or () for each in self.terms.find(text))
            yield from (((each.source, f"attachment {attached.number}"), reason) for each in found)
        for each in self.terms.find(PurePath(document.name).name):
            yield (each.source, "the file's name"), "rename the file"

    def _finding(
        self,
        source: Source,
        where: str,
        reason: str | None,
        *,
        page: int | None = None,
        bbox: tuple[float, float, float, float] | None = None,
        context: str = "",
    ) -> Finding:
        message, place = f"The term on {source} {where}.", f"{source} {context}"
        fixable = not reason
        return Finding(self.name, Severity.CRITICAL, message, page, bbox, fixable=fixable, reason=reason, context=place)


RULE = WithheldTerm
