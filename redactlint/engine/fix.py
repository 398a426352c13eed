"""Repair what the checks found, verify the result, and check it again."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from redactlint.engine.check import conclude, in_reading_order, summarize, within
from redactlint.engine.job import Job, naming
from redactlint.errors import RepairError
from redactlint.findings import FileReport, Finding, Repair
from redactlint.locate.reader import surveyed
from redactlint.locate.survey import DocumentSurvey, PageSummary, PageSurvey
from redactlint.pdf.parts.attachments import replace_attachment
from redactlint.pdf.reading.document import Document
from redactlint.pdf.writing.edit import DocumentEditor
from redactlint.pdf.writing.save import remove_signatures, saved, withdraw_conformance
from redactlint.repairs.plan import PageChange, PagePlan

_MOST_ROUNDS = 3
"""Deleting text can bring a gap to light, which the next round then rounds."""
_CONTENT_RULES = frozenset({"text-under-box", "unapplied-redaction", "graphics-under-box", "hidden-text"})
"""If one of these finds something after a repair, the repair failed or has itself hidden something."""


@dataclass
class _Round:
    pages: int
    findings: tuple[Finding, ...]
    repairs: list[Repair] = field(default_factory=list)
    output: bytes | None = None
    parts: set[str] = field(default_factory=set)
    """The names of the attached PDFs."""


def fix(job: Job) -> tuple[FileReport, bytes]:
    """Each round's check is the re-check of the round before, so the last output has been checked in full."""
    original = data = job.source if isinstance(job.source, bytes) else job.source.read_bytes()
    first = latest = _round(replace(job, source=data), may_repair=True)
    repairs: list[Repair] = []
    for number in range(1, _MOST_ROUNDS + 1):
        if latest.output is None:
            break
        repairs, data = repairs + latest.repairs, latest.output
        latest = _round(replace(job, source=data), may_repair=number < _MOST_ROUNDS)
        for finding in latest.findings:
            # A wider box may lap over more of a picture, and the next round blanks that too.
            mendable = finding.rule == "graphics-under-box" and latest.output is not None
            if finding.fixable and finding.rule in _CONTENT_RULES and not mendable:
                raise RepairError(f"page {finding.page}: {finding.rule} is still found after the repair")
    reason = "the repair was tried and did not remove it"
    remaining = tuple(replace(f, fixable=False, reason=reason) if f.fixable else f for f in latest.findings)
    remaining = in_reading_order([*remaining, *_standing_echoes(first, latest)])
    digests = [hashlib.sha256(each).hexdigest() for each in (original, data)]
    report = FileReport(job.name, first.pages, remaining, before=first.findings, repairs=tuple(dict.fromkeys(repairs)))
    return replace(report, sha256_before=digests[0], sha256_after=digests[1]), data


def _standing_echoes(first: _Round, latest: _Round) -> Iterator[Finding]:
    """Visible copies of a secret. They outlast the repair, but no check can find them once the secret is deleted."""
    found_again = {(f.part, f.page, f.redaction, f.context) for f in latest.findings if f.rule == "secret-echo"}
    for finding in first.findings:
        kept = finding.part is None or finding.part.split(", ")[0] in latest.parts
        key = (finding.part, finding.page, finding.redaction, finding.context)
        if finding.rule == "secret-echo" and not finding.fixable and kept and key not in found_again:
            yield finding


def _round(job: Job, *, may_repair: bool) -> _Round:
    """Pages are repaired as they are surveyed, so that each is interpreted once and memory stays flat."""
    with job.open() as working, job.open() as pristine:
        editor = DocumentEditor(working.pdf)
        summaries: list[PageSummary] = []
        changes: dict[int, PageChange] = {}
        for index in range(len(working.pages)):
            with surveyed(working, index, job.placeholders) as survey:
                summaries.append(summary := summarize(job, index, survey))
                wanted = may_repair and (_any_fixable(summary.findings) or (summary.places and summary.hidden))
                if survey and wanted and (change := _repair_page(job, survey, editor, redacted=bool(summary.places))):
                    changes[index] = change
        found = DocumentSurvey(pristine, summaries)
        result = _Round(len(summaries), conclude(job, found))
        on_pages = {finding for summary in summaries for finding in summary.findings}
        own = _any_fixable(finding for finding in result.findings if finding not in on_pages)
        replaced = _repair_attachments(job, working, result, may_repair=may_repair)
        if may_repair and (changes or own or replaced):
            _repair_other_pages(job, working, editor, found, changes)
            _finish(job, pristine, DocumentSurvey(working, summaries, result.findings), editor, changes, result)
        return result


def _any_fixable(findings: Iterable[Finding]) -> bool:
    return any(finding.fixable for finding in findings)


def _repair_page(
    job: Job, survey: PageSurvey, editor: DocumentEditor, *, redacted: bool, restyle: bool = False
) -> PageChange | None:
    plan = PagePlan(survey, editor, redacted=redacted)
    for rule in job.policy.rules:
        if rule.fix:
            rule.repair_page(survey, plan)
    return plan.apply(restyle=restyle)


def _repair_other_pages(
    job: Job, working: Document, editor: DocumentEditor, found: DocumentSurvey, changes: dict[int, PageChange]
) -> None:
    """Some repairs depend on there being a redaction on another page."""
    restyle = any(change.style and change.style.reaches_document for change in changes.values())
    for index, summary in enumerate(found.pages):
        if index not in changes and found.redacted and (restyle or summary.hidden):
            with surveyed(working, index, job.placeholders, always=True) as survey:
                if survey and (change := _repair_page(job, survey, editor, redacted=True, restyle=restyle)):
                    changes[index] = change


def _repair_attachments(job: Job, working: Document, result: _Round, *, may_repair: bool) -> bool:
    replaced = False
    for part, stream, attached in job.attachments(working):
        result.parts.add(part)
        with naming(part):
            report, data = fix(attached)
        result.findings += within(part, report.before or () if data != attached.source else report.findings)
        if may_repair and data != attached.source:
            replace_attachment(stream, data)
            result.repairs += [replace(each, message=f"In {part}: {each.message}") for each in report.repairs]
            replaced = True
    return replaced


def _finish(
    job: Job,
    pristine: Document,
    survey: DocumentSurvey,
    editor: DocumentEditor,
    changes: dict[int, PageChange],
    result: _Round,
) -> None:
    """Make the document-wide repairs, then save and verify."""
    from redactlint.engine.verify import verify

    result.repairs += [repair for _, change in sorted(changes.items()) for repair in change.repairs]
    survey.fonts = {font for change in changes.values() for font in change.fonts}
    editor.finish()
    for rule in job.policy.rules:
        result.repairs += rule.repair_document(survey) if rule.fix else ()
    if not result.repairs:
        return
    if count := remove_signatures(survey.pdf):
        message = f"Removed {count} digital signature{'s' * (count > 1)}, which any change breaks. Sign the file again."
        result.repairs.append(Repair("signature", message))
    if editor.standard_fonts and withdraw_conformance(survey.pdf):
        result.repairs.append(
            Repair("conformance", "Removed the PDF/A or PDF/UA claim: an added font is not embedded.")
        )
    result.output = saved(survey.pdf)
    with replace(job, source=result.output).open() as repaired:
        verify(pristine, repaired, changes.values(), survey.restyled)
        dpis = {index: c.style.raster_dpi for index, c in changes.items() if c.style and c.style.raster_dpi}
        if dpis:
            from redactlint.repairs.raster import rasterized

            result.output = rasterized(repaired, dpis)
            result.repairs += [
                Repair("redaction-width", f"Turned the page into a {dpi} dpi picture with searchable text.", index + 1)
                for index, dpi in sorted(dpis.items())
            ]
