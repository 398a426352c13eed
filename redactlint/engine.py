"""One file: read it, locate its redactions and run the policy's checks. `redactlint.fixing` adds the repairs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import pikepdf

from redactlint.checks.base import Rule
from redactlint.errors import ReadError, RedactlintError
from redactlint.findings import FileReport, Finding, Severity
from redactlint.locate.reader import surveyed
from redactlint.locate.survey import DocumentSurvey, PageSummary, PageSurvey
from redactlint.locate.wording import PLACEHOLDERS
from redactlint.pdf.attachments import attached_pdfs
from redactlint.pdf.document import Document

if TYPE_CHECKING:
    from redactlint.policy import Policy


@dataclass(frozen=True)
class Job:
    """A file and how to treat it."""

    source: Path | bytes
    name: str
    policy: Policy
    password: str = ""
    reveal: bool = False
    depth: int = 0
    """How many attachments deep it lies."""

    def open(self) -> Document:
        return Document(self.source, self.password, self.policy.limits)

    @property
    def placeholders(self) -> tuple[str, ...]:
        options = (rule.options for rule in self.policy.rules if rule.name == "text-under-box")
        return next((each.placeholders for each in options), PLACEHOLDERS)

    def attachments(self, document: Document) -> Iterator[tuple[str, pikepdf.Object, Job]]:
        """Each attached PDF's name in reports, its stream and its job. Its file name might be a secret."""
        for number, stream, data in attached_pdfs(document.pdf):
            self.policy.limits.require("attachment_depth", self.depth + 1, "the nesting of attached PDFs")
            yield f"attachment {number}", stream, replace(self, source=data, depth=self.depth + 1)


def check_file(job: Job, summaries: Sequence[PageSummary] | None = None) -> FileReport:
    """Check a file, or finish checking one whose pages have been surveyed. A bad file gives a report with an error."""
    try:
        with readable():
            pages, findings = examine(job, summaries)
    except RedactlintError as error:
        return FileReport(job.name, error=str(error))
    return FileReport(job.name, pages, findings)


def fix_file(job: Job) -> tuple[FileReport, bytes | None]:
    """The report and the verified output: the input itself if nothing needed repair, and None after an error."""
    from redactlint.fixing import fix

    try:
        with readable():
            return fix(job)
    except RedactlintError as error:
        return FileReport(job.name, error=str(error)), None


def count_pages(job: Job) -> int:
    with readable(), job.open() as document:
        return len(document.pages)


def survey_pages(job: Job, pages: range) -> list[PageSummary]:
    """Survey some pages, counting from 0, for `check_file` to finish."""
    with readable(), job.open() as document:
        return [_survey_page(job, document, index) for index in pages]


def examine(job: Job, summaries: Sequence[PageSummary] | None = None) -> tuple[int, tuple[Finding, ...]]:
    """The number of pages and all findings, those in attached PDFs too."""
    with job.open() as document:
        if summaries is None:
            summaries = [_survey_page(job, document, index) for index in range(len(document.pages))]
        findings = conclude(job, DocumentSurvey(document, summaries))
        for part, _, attached in job.attachments(document):
            with naming(part):
                findings += within(part, examine(attached)[1])
        return len(document.pages), findings


def summarize(job: Job, index: int, survey: PageSurvey | None) -> PageSummary:
    if survey is None:
        return PageSummary(index + 1)
    return survey.summary([f for rule in job.policy.rules for f in _governed(job, rule, rule.check_page(survey))])


def conclude(job: Job, survey: DocumentSurvey) -> tuple[Finding, ...]:
    """The pages' findings and the whole document's, in reading order."""
    findings = [finding for page in survey.pages for finding in page.findings]
    for rule in job.policy.rules:
        findings += _governed(job, rule, rule.check_document(survey))
    return in_reading_order(findings)


def in_reading_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """By page and redaction, then those about the whole file. An attachment's come last, as they were given."""

    def place(f: Finding) -> tuple[int, ...]:
        return (1,) if f.part else (0, f.page is None, f.page or 0, f.redaction is None, f.redaction or 0)

    return tuple(sorted(findings, key=place))


def within(part: str, findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(replace(finding, part=", ".join(filter(None, (part, finding.part)))) for finding in findings)


@contextmanager
def naming(part: str) -> Iterator[None]:
    """Say which attachment an error is about."""
    try:
        yield
    except RedactlintError as error:
        raise type(error)(f"{part}: {error}") from None


@contextmanager
def readable() -> Iterator[None]:
    """Turn what a damaged file provokes into our own error. The libraries' messages may quote the document."""
    try:
        yield
    except OSError as error:
        raise ReadError(f"it cannot be read: {(error.strerror or 'input error').lower()}") from None
    except MemoryError:
        raise ReadError("there is not enough memory to read it") from None
    except (pikepdf.PikepdfError, RuntimeError, ArithmeticError) as error:
        raise ReadError(f"the file is damaged and could not be read in full ({type(error).__name__})") from None


def _survey_page(job: Job, document: Document, index: int) -> PageSummary:
    with surveyed(document, index, job.placeholders) as survey:
        return summarize(job, index, survey)


def _governed(job: Job, rule: Rule, findings: Iterable[Finding]) -> Iterator[Finding]:
    """Apply the policy to a rule's findings, and mask them before any reporter sees them."""
    for finding in findings:
        if rule.severity is not None:
            score = finding.score if Severity.of(finding.score) is rule.severity else rule.severity.score
            finding = replace(finding, severity=rule.severity, score=score)
        if finding.fixable and not rule.fix:
            finding = replace(finding, fixable=False, reason=f"the policy does not set `fix: true` for {rule.name}")
        yield finding if job.reveal else replace(finding, hidden=None)
