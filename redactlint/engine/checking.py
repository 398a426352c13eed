"""Read a file, locate its redactions and run the policy's checks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from redactlint.checks.base import Rule
from redactlint.engine.job import Job, naming, readable
from redactlint.engine.signed import with_signatures
from redactlint.errors import RedactlintError
from redactlint.findings import Confidence, FileReport, Finding, Redaction, Severity
from redactlint.locate.survey import DocumentSurvey, PageSummary, PageSurvey
from redactlint.pdf.reading.document import Document
from redactlint.why import Why
from redactlint.word_hashes import Probes, Words

R = TypeVar("R", Finding, Redaction)
_NOTICES = frozenset({Why.NOT_MEASURED, Why.READ_BY_OCR, Why.TEXT_LAYER_ONLY})


def check_file(job: Job, summaries: Sequence[PageSummary] | None = None) -> FileReport:
    """Check a file, or finish checking one whose pages have been surveyed. A bad file gives a report with an error."""
    try:
        with readable():
            return examine(job, summaries)
    except RedactlintError as error:
        return FileReport(job.name, error=str(error))


def count_pages(job: Job) -> int:
    with readable(), job.open() as document:
        return len(document.pages)


def read_words(job: Job, probes: Probes, pages: range) -> Words:
    from redactlint.locate.document.context_words import hashed_words

    with readable(), job.open() as document:
        return hashed_words(document, probes.marks, pages)


def survey_pages(job: Job, pages: range) -> list[PageSummary]:
    """Survey some pages, counting from 0, for `check_file` to finish."""
    with readable(), job.open() as document:
        return _survey_pages(job, document, pages)


def examine(job: Job, summaries: Sequence[PageSummary] | None = None) -> FileReport:
    """All findings and redactions, those in attached PDFs too."""
    with job.open() as document:
        if summaries is None:
            summaries = _survey_pages(job, document, range(len(document.pages)))
        if any(summary.places for summary in summaries):
            summaries = [_survey_page(job, document, s.number - 1, in_full=True) if s.spared else s for s in summaries]
        findings = conclude(job, job.survey(document, summaries))
        redactions = tuple(each for summary in summaries for each in summary.redactions)
        signatures = 0
        for part, _, attached in job.attachments(document):
            with naming(part):
                inner = examine(attached)
            findings, redactions = findings + within(part, inner.findings), redactions + within(part, inner.redactions)
            signatures += inner.signatures_removed
        report = FileReport(job.name, len(document.pages), findings, redactions=redactions, probes=probes_in(summaries))
        return with_signatures(job, document.pdf, replace(report, signatures_removed=signatures))


def summarize(job: Job, index: int, survey: PageSurvey | None) -> PageSummary:
    if survey is None:
        return PageSummary(index + 1)
    findings = [each for rule in job.policy.rules for each in _under_policy(job, rule, rule.check_page(survey))]
    return survey.summary(findings)


def conclude(job: Job, survey: DocumentSurvey) -> tuple[Finding, ...]:
    """The pages' findings and the whole document's, in reading order."""
    findings = [finding for page in survey.pages for finding in page.findings]
    for rule in job.policy.rules:
        findings += _under_policy(job, rule, rule.check_document(survey))
    return in_reading_order(findings)


def probes_in(summaries: Sequence[PageSummary]) -> Probes:
    marks = tuple(dict.fromkeys((place.page, place.box) for summary in summaries for place in summary.places))
    return Probes(len(summaries), marks, tuple(probe for summary in summaries for probe in summary.probes))


def in_reading_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Sort by page and redaction. Findings about the whole file follow, and then those in attachments, unsorted."""

    def place(f: Finding) -> tuple[int, ...]:
        return (1,) if f.part else (0, f.page is None, f.page or 0, f.redaction is None, f.redaction or 0)

    return tuple(sorted(findings, key=place))


def within(part: str, records: Iterable[R]) -> tuple[R, ...]:
    """Mark findings or redactions as lying in the attachment `part`."""
    return tuple(replace(each, part=f"{part}, {each.part}" if each.part else part) for each in records)


def _survey_pages(job: Job, document: Document, pages: range) -> list[PageSummary]:
    """Pages are surveyed in full once the file has shown a redaction, or if a rule always wants hidden graphics."""
    summaries, in_full = [], any(rule.wants_hidden_graphics for rule in job.policy.rules)
    for index in pages:
        summaries.append(_survey_page(job, document, index, in_full=in_full))
        in_full |= bool(summaries[-1].places)
    return summaries


def _survey_page(job: Job, document: Document, index: int, *, in_full: bool) -> PageSummary:
    with job.working_on_page(document):
        return job.probed(document, _summary(job, document, index, in_full=in_full))


def _summary(job: Job, document: Document, index: int, *, in_full: bool) -> PageSummary:
    spared: set[int] = set()
    with job.surveyed(document, index, spared=None if in_full else spared) as survey:
        return replace(summarize(job, index, survey), spared=bool(spared))


def _is_notice(finding: Finding) -> bool:
    """Whether it only says how far the check went. A policy's severity is for what the rule finds."""
    return finding.severity is Severity.LOW and not _NOTICES.isdisjoint(finding.why)


def _under_policy(job: Job, rule: Rule, findings: Iterable[Finding]) -> Iterator[Finding]:
    """Apply the policy to a rule's findings, and mask them before any reporter sees them."""
    for finding in findings:
        if rule.severity is not None and finding.confidence is Confidence.SURE and not _is_notice(finding):
            score = finding.score if Severity.of(finding.score) is rule.severity else rule.severity.score
            finding = replace(finding, severity=rule.severity, score=score)
        if finding.fixable and not rule.repairs:
            finding = replace(finding, fixable=False, reason=f"the policy does not set `fix: true` for {rule.name}")
        yield finding if job.reveal else replace(finding, hidden=None)
