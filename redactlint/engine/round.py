"""One round of `fix`: check each page and repair it, make the document-wide repairs, then save and verify."""

from __future__ import annotations

import enum
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from redactlint.engine.check import conclude, summarize, within
from redactlint.engine.job import Job, naming
from redactlint.findings import FileReport, Finding, Redaction, Repair
from redactlint.locate.lines.vacated import Vacated
from redactlint.locate.reader import surveyed
from redactlint.locate.survey import DocumentSurvey, PageSummary, PageSurvey
from redactlint.passages import Probes
from redactlint.pdf.parts.attachments import replace_attachment
from redactlint.pdf.reading.document import Document
from redactlint.pdf.writing.edit import DocumentEditor
from redactlint.pdf.writing.save import remove_signatures, saved
from redactlint.repairs.plan import PageChange, PagePlan


class Caution(enum.IntEnum):
    """What to leave undone on a page whose full repair could not be confirmed."""

    NONE = 0
    IN_LINE = 1
    """No word moves to another line."""
    STILL = 2
    """No line is re-set."""
    SPARING = 3
    """Nor are the unseen graphics that lie at no mark removed."""


Cautions = Mapping[int, Caution]
"""By page number."""
Vacancies = Mapping[int, Sequence[Vacated]]
"""Where earlier rounds have moved text from, by page number."""
Repairer = Callable[[Job], tuple[FileReport, bytes]]
"""Repairs an attached PDF in full."""


@dataclass
class Round:
    pages: int
    findings: tuple[Finding, ...]
    repairs: list[Repair] = field(default_factory=list)
    output: bytes | None = None
    parts: set[str] = field(default_factory=set)
    """The names of the attached PDFs."""
    redactions: tuple[Redaction, ...] = ()
    redrawn: set[int] = field(default_factory=set)
    """The pages on which its repairs moved words or drew boxes."""
    vacated: Vacancies = field(default_factory=dict)
    probes: Probes = field(default_factory=Probes)


def run_round(job: Job, cautions: Cautions, repair: Repairer, vacated: Vacancies, *, may_repair: bool) -> Round:
    """Pages are repaired as they are surveyed, so that each is interpreted once and memory stays flat."""
    with job.open() as working, job.open() as pristine:
        editor = DocumentEditor(working.pdf)
        summaries: list[PageSummary] = []
        changes: dict[int, PageChange] = {}
        for index in range(len(working.pages)):
            with surveyed(working, index, job.sought(repairing=may_repair)) as survey:
                if survey:
                    survey.vacated = vacated.get(index + 1, ())
                summaries.append(summary := summarize(job, index, survey))
                wanted = may_repair and (
                    _any_fixable(summary.findings) or (summary.places and (summary.hidden or summary.graphics))
                )
                if (
                    survey
                    and wanted
                    and (change := _repair_page(job, survey, editor, cautions, redacted=bool(summary.places)))
                ):
                    changes[index] = change
            job.page_done(working)
        found = job.survey(pristine, summaries)
        result = Round(len(summaries), conclude(job, found))
        result.redactions = tuple(each for summary in summaries for each in summary.redactions)
        on_pages = {finding for summary in summaries for finding in summary.findings}
        own = _any_fixable(finding for finding in result.findings if finding not in on_pages)
        replaced = _repair_attachments(job, working, result, repair, may_repair=may_repair)
        if may_repair and (changes or own or replaced):
            _repair_other_pages(job, working, editor, cautions, found, result.findings, changes)
            result.redrawn = {index + 1 for index, change in changes.items() if change.redrawn}
            result.vacated = {n + 1: [*vacated.get(n + 1, ()), *each.vacated] for n, each in changes.items()}
            result.vacated = {**vacated, **result.vacated}
            pages = [replace(s, graphics=()) if cautions.get(s.number) is Caution.SPARING else s for s in summaries]
            _finish(job, pristine, job.survey(working, pages, result.findings), editor, changes, result)
        result.probes = job.probes(found) if result.output is None else Probes()
        return result


def _any_fixable(findings: Iterable[Finding]) -> bool:
    return any(finding.fixable for finding in findings)


def _repair_page(
    job: Job, survey: PageSurvey, editor: DocumentEditor, cautions: Cautions, *, redacted: bool, restyle: bool = False
) -> PageChange | None:
    caution = cautions.get(survey.number, Caution.NONE)
    if caution is Caution.SPARING:
        survey = replace(survey, unseen_parts=[], unseen_art=[])
    plan = PagePlan(
        survey, editor, redacted=redacted, still=caution >= Caution.STILL, in_line=caution >= Caution.IN_LINE
    )
    for rule in job.policy.rules:
        if rule.repairs:
            rule.repair_page(survey, plan)
    return plan.apply(restyle=restyle)


def _repair_other_pages(
    job: Job,
    working: Document,
    editor: DocumentEditor,
    cautions: Cautions,
    found: DocumentSurvey,
    findings: Iterable[Finding],
    changes: dict[int, PageChange],
) -> None:
    """Whether what is unseen on a page is to go depends on the rest of the document."""
    wanted = {finding.page for finding in findings if finding.fixable and finding.part is None}
    restyle = any(change.style and change.style.reaches_document for change in changes.values())
    for index, summary in enumerate(found.pages):
        if index not in changes and (restyle or (summary.number in wanted and (summary.hidden or summary.graphics))):
            with surveyed(working, index, job.sought(repairing=True), always=True) as survey:
                if survey and (
                    change := _repair_page(job, survey, editor, cautions, redacted=found.withholds, restyle=restyle)
                ):
                    changes[index] = change


def _repair_attachments(job: Job, working: Document, result: Round, repair: Repairer, *, may_repair: bool) -> bool:
    replaced = False
    for part, stream, attached in job.attachments(working):
        result.parts.add(part)
        with naming(part):
            report, data = repair(attached)
        result.redactions += within(part, report.redactions)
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
    result: Round,
) -> None:
    """Make the document-wide repairs, then save and verify."""
    from redactlint.engine.verify import verify

    result.repairs += [repair for _, change in sorted(changes.items()) for repair in change.repairs]
    survey.fonts = {font for change in changes.values() for font in change.fonts}
    editor.finish()
    for rule in job.policy.rules:
        result.repairs += rule.repair_document(survey) if rule.repairs else ()
    if not result.repairs:
        return
    if count := remove_signatures(survey.pdf):
        message = f"Removed {count} digital signature{'s' * (count > 1)}, which any change breaks. Sign the file again."
        result.repairs.append(Repair("signature", message))
    if any(font.incomplete for font in editor.added_fonts.values()):
        message = "No font here has some letters of a label. They can be copied, but show as question marks."
        result.repairs.append(Repair("label", message))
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
