"""What the rules that search a file have in common: where they look, what they say and how they redact."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import TYPE_CHECKING, ClassVar

from redactlint.checks._common import counted
from redactlint.checks.base import Rule
from redactlint.findings import Bbox, Exposure, Finding, Repair, Severity
from redactlint.repairs.style import WHOLE_CELLS
from redactlint.why import Why
from redactlint.withheld.matches import Finder, Search, Source

if TYPE_CHECKING:
    from redactlint.locate.lines.line import Line
    from redactlint.locate.survey import DocumentSurvey, PageSurvey
    from redactlint.locate.text.labels import WordOptions
    from redactlint.repairs.plan import PagePlan

UNSEARCHED_PAGE, UNSEARCHED_ATTACHMENT = "pages", "attachments"  # the `context` of those findings
LABEL_DOC = "An exemption code, such as (b)(6), to print on each new box."
_DOUBTS = {
    Why.NOT_SEARCHED: "Print on this page has no text, and was not searched for {}s.",
    Why.TEXT_LAYER_ONLY: "Print on this page was searched for {}s only through its OCR layer.",
    Why.READ_BY_OCR: "Print on this page was searched for {}s by OCR.",
}


class SearchRule(Rule):
    fixes_by_default = False
    always_repairs = True
    exposure = Exposure.READABLE
    noun: ClassVar[str]
    """What it seeks, in the singular."""
    found_severity: ClassVar[Severity]

    def subject(self, source: Source) -> str:
        """The start of a finding's message."""
        raise NotImplementedError

    def exposure_of(self, finding: Finding) -> Exposure:
        return Exposure.OTHER if finding.context in (UNSEARCHED_PAGE, UNSEARCHED_ATTACHMENT) else self.exposure

    def word_options(self, options: WordOptions, *, repairing: bool) -> WordOptions:
        if (finder := self.finder) is None:
            return options
        search = Search(self.name, finder, repairing and self.fix, self.options.label or "")
        return options._replace(searches=(*options.searches, search), ocr_languages=self.ocr_languages)

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        from redactlint.locate.survey import digest

        unseen = set(page.unseen_occurrences)
        for each in (each for each in page.occurrences if each.search.rule == self.name):
            where = "is in text that the page does not show" if each in unseen else "can be read on the page"
            reason = None if each in unseen else self._if_visible
            why: tuple[Why, ...] = (Why.READ_BY_OCR,) if each.read_by_ocr else ()
            if each in page.left_occurrences:
                reason, why = "a reviewer left it", (*why, Why.LEFT_BY_REVIEWER)
            finding = self._finding(each.source, where, reason, digest(where), page.number, each.box, why)
            yield finding if each in unseen else replace(finding, lines=page.decision_boxes(each))
        for source in page.unplaced_terms if self.finder is self.terms else ():
            reason = "its letters could not be told apart on the page; redact it by hand"
            yield self._finding(source, "is in the page's text", reason, "", page.number)
        if page.unsearched and self.finder:
            why, remedy = (page.unsearched.why,), page.unsearched.remedy
            failing = Why.NOT_SEARCHED in why
            severity, context = (Severity.HIGH, UNSEARCHED_PAGE) if failing else (Severity.LOW, "")
            message = _DOUBTS[why[0]].format(self.noun)
            yield Finding(self.name, severity, message, page.number, reason=remedy, context=context, why=why)

    def check_document(self, document: DocumentSurvey) -> Iterator[Finding]:
        if (finder := self.finder) is None:
            return
        from redactlint.locate.document.search import off_the_page
        from redactlint.locate.text.labels import WordOptions

        words = self.word_options(WordOptions(), repairing=False)
        for source, where, shown, reason in dict.fromkeys(off_the_page(document.document, words)):
            if source:
                yield self._finding(source, f"is in {where}", self._if_visible if shown else reason, where)
            else:
                message = f"{where.capitalize()} could not be searched in full for {self.noun}s."
                reason, why = "read it, or have `foia` remove it", (Why.NOT_SEARCHED,)
                yield Finding(self.name, Severity.HIGH, message, reason=reason, context=UNSEARCHED_ATTACHMENT, why=why)
        for source, where in dict.fromkeys(_in_path(finder, document.name)):
            yield self._finding(source, f"is in {where}", "rename it", where)

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        if unseen := [each for each in page.unseen_occurrences if each.search.rule == self.name]:
            plan.erase_unseen([glyph for each in unseen for glyph in each.glyphs])
            plan.note(self.name, f"Deleted {counted(len(unseen), self.noun)} from unseen text.")
        if marks := [mark for mark in page.marks if mark.sought_by == self.name]:
            plan.apply_redactions(marks)
            plan.note(self.name, f"Redacted {self.noun}s in {counted(len(marks), 'place')}.")
            plan.style.grid = plan.style.grid or WHOLE_CELLS

            def describe(lines: Sequence[Line]) -> Repair:
                return Repair(self.name, f"Rounded the gaps of {self.noun}s on {counted(len(lines), 'line')}.")

            lines = (page.gap_of[mark][0] for mark in marks if mark in page.gap_of)
            plan.retypeset((line for line in lines if line), describe)

    def repair_document(self, document: DocumentSurvey) -> Iterator[Repair]:
        asked = any(f.rule == self.name and f.fixable and not (f.page or f.part) for f in document.findings)
        if asked and self.finder:
            from redactlint.repairs.remove.strings import strike_matches

            kinds = strike_matches(document.pdf, self.finder, shown=self.fix)
            yield from (Repair(self.name, f"Struck {self.noun}s out of {kind}.") for kind in kinds)
            if not kinds:
                yield Repair(self.name, f"Wrote one fresh revision, without the parts that held {self.noun}s.")

    @property
    def _if_visible(self) -> str | None:
        if self.fix:
            return None
        return f"it can be seen, so the policy must set `fix: true` for {self.name} to have it redacted"

    def _finding(
        self,
        source: Source,
        where: str,
        reason: str | None,
        context: str,
        page: int | None = None,
        bbox: Bbox | None = None,
        why: tuple[Why, ...] = (),
    ) -> Finding:
        message, place = f"{self.subject(source)} {where}.", f"{source} {context}"
        return Finding(
            self.name,
            self.found_severity,
            message,
            page,
            bbox,
            fixable=not reason,
            reason=reason,
            context=place,
            why=why,
        )


def _in_path(finder: Finder, path: str) -> Iterator[tuple[Source, str]]:
    """The folders that hold the working folder too are no part of a release, though a user's name may be among them."""
    folder, name = os.path.split(path)
    own, working = folder.split(os.sep), os.getcwd().split(os.sep)
    shared = len(list(takewhile(lambda pair: pair[0] == pair[1], zip(own, working, strict=False))))
    inner = os.path.join(*own[shared:], name)
    for match in finder.find(inner):
        yield match.source, "the file's name" if match.start >= len(inner) - len(name) else "a folder's name"
