"""One round of `fix`: check each page and repair it, make the document-wide repairs, then save and verify."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from redactlint.engine.checking import conclude, probes_in, within
from redactlint.engine.fallbacks import Level
from redactlint.engine.job import Job, naming
from redactlint.engine.pages import (
    OldEdgesByPage,
    RoundSettings,
    any_fixable,
    independent,
    merged,
    repair_page,
    work_on_batch,
    work_through,
)
from redactlint.engine.signed import removal_of_signatures
from redactlint.errors import UnconfirmedError
from redactlint.findings import FileReport, Finding, Redaction, Repair
from redactlint.locate.survey import DocumentSurvey
from redactlint.page_batches import BatchMap
from redactlint.pdf.parts.attachments import replace_attachment
from redactlint.pdf.parts.signatures import count_signatures, remove_signatures
from redactlint.pdf.reading.document import Document
from redactlint.pdf.writing.edit import DocumentEditor
from redactlint.pdf.writing.save import saved
from redactlint.pdf.writing.symbols import forget_lost_symbols
from redactlint.repairs.change import PageChange
from redactlint.word_hashes import Probes

if TYPE_CHECKING:
    from redactlint.engine.verify import Refusal

Repairer = Callable[[Job], tuple[FileReport, bytes]]  # repairs an attached PDF in full


@dataclass
class Round:
    pages: int
    findings: tuple[Finding, ...]
    repairs: list[Repair] = field(default_factory=list)
    output: bytes | None = None
    parts: set[str] = field(default_factory=set)  # the names of the attached PDFs
    redactions: tuple[Redaction, ...] = ()
    redrawn: set[int] = field(default_factory=set)  # the pages on which its repairs moved words or drew boxes
    old_edges: OldEdgesByPage = field(default_factory=dict)
    signatures_removed: int = 0
    probes: Probes = field(default_factory=Probes)
    changes: dict[int, PageChange] = field(default_factory=dict)  # to verify the output against, by page index


def run_round(settings: RoundSettings, ranges: Sequence[range], repair: Repairer, map_batches: BatchMap) -> Round:
    """`ranges` are the file's batches of pages. PDFs are opened only within the calls that go to `map_batches`."""
    batches = None
    if len(ranges) > 1:
        batches = independent(map_batches(partial(work_on_batch, settings, pages) for pages in ranges))
    [result] = map_batches([partial(_repaired, settings, batches, repair)])
    if (output := result.output) is None:
        return result
    shares = ([result.changes[index] for index in pages if index in result.changes] for pages in ranges)
    found = map_batches(partial(_problems, settings.job, output, share) for share in shares)
    if refused := {page: problem for each in found for page, problem in each.items()}:
        page = min(refused)
        message = f"page {page}: {refused[page].message}, so the repaired file was not written"
        raise UnconfirmedError(message, {page: problem.blamed for page, problem in refused.items()})
    styles = {index: each.style for index, each in sorted(result.changes.items()) if each.style}
    if dpis := {index: style.raster_dpi for index, style in styles.items() if style.raster_dpi}:
        [result.output] = map_batches([partial(_rasterized, replace(settings.job, source=output), dpis)])
        for index, dpi in dpis.items():
            message = f"Turned the page into a {dpi} dpi picture with searchable text."
            result.repairs.append(Repair(styles[index].raster_rule, message, index + 1))
    return result


def _repaired(settings: RoundSettings, batches: Sequence[bytes] | None, repair: Repairer) -> Round:
    """Check and repair the file. The output is not verified yet."""
    job = settings.job
    with job.open() as working, job.open() as pristine:
        editor = DocumentEditor(working.pdf, job.policy.fonts)
        indices = range(len(working.pages))
        pages = merged(batches, editor) if batches else work_through(settings, working, editor, indices)
        summaries, changes = pages.summaries, pages.changes
        found = job.survey(pristine, summaries)
        result = Round(len(summaries), conclude(job, found), changes=changes, probes=probes_in(summaries))
        result.redactions = tuple(each for summary in summaries for each in summary.redactions)
        on_pages = {finding for summary in summaries for finding in summary.findings}
        document_wide = any_fixable(finding for finding in result.findings if finding not in on_pages)
        replaced = _repair_attachments(job, working, result, repair, may_repair=settings.may_repair)
        if settings.may_repair and (changes or document_wide or replaced):
            _repair_other_pages(settings, working, editor, found, result)
            result.redrawn = {index + 1 for index, change in changes.items() if change.redrawn}
            added = {n + 1: [*settings.old_edges.get(n + 1, ()), *each.old_edges] for n, each in changes.items()}
            result.old_edges = {**settings.old_edges, **added}
            # A shared image is overwritten by a document-wide repair, so the fallback must be applied here too.
            spared = {page for page, fallback in settings.fallbacks.items() if fallback.level is Level.NO_GRAPHICS}
            summaries = [replace(each, graphics=()) if each.number in spared else each for each in summaries]
            _finish(job, job.survey(working, summaries, result.findings), pristine, editor, result)
        return result


def _repair_other_pages(
    settings: RoundSettings, working: Document, editor: DocumentEditor, found: DocumentSurvey, result: Round
) -> None:
    """Repair the pages that only the rest of the document shows to need it: for unseen content, or a shared style."""
    changes = result.changes
    wanted = {each.page for each in result.findings if each.fixable and each.part is None}
    restyle = any(change.style and change.style.reaches_document for change in changes.values())
    for index, summary in enumerate(found.pages):
        if index not in changes and (restyle or (summary.number in wanted and (summary.hidden or summary.graphics))):
            with settings.job.surveyed(working, index, repairing=True, always=True) as survey:
                change = survey and repair_page(settings, survey, editor, redacted=found.withholds, restyle=restyle)
                if change:
                    changes[index] = change


def _repair_attachments(job: Job, working: Document, result: Round, repair: Repairer, *, may_repair: bool) -> bool:
    replaced = False
    for part, stream, attached in job.attachments(working):
        result.parts.add(part)
        with naming(part):
            report, data = repair(attached)
        result.redactions += within(part, report.redactions)
        result.findings += within(part, (report.before or ()) if data != attached.source else report.findings)
        if may_repair and data != attached.source:
            replace_attachment(stream, data)
            result.repairs += [replace(each, message=f"In {part}: {each.message}") for each in report.repairs]
            result.signatures_removed += report.signatures_removed
            replaced = True
    return replaced


def _finish(job: Job, survey: DocumentSurvey, pristine: Document, editor: DocumentEditor, result: Round) -> None:
    """Make the document-wide repairs, and save."""
    result.repairs += [repair for _, change in sorted(result.changes.items()) for repair in change.repairs]
    survey.fonts = {font for change in result.changes.values() for font in change.fonts}
    editor.finish()
    for rule in job.policy.rules:
        if rule.repairs:
            result.repairs += rule.repair_document(survey)
    if not result.repairs:
        return
    if count := count_signatures(pristine.pdf):  # a repair may have removed a signed field already
        remove_signatures(survey.pdf)
        result.repairs += removal_of_signatures(pristine.pdf, count)
        result.signatures_removed += count
    if any(font.incomplete for font in editor.added_fonts.values()):
        message = "No font has some letters of a label, so they show as question marks. See the policy key `fonts`."
        result.repairs.append(Repair("label", message))
    forget_lost_symbols(pristine.pdf, survey.pdf, job.policy.limits)
    result.output = saved(survey.pdf)
    result.changes = {index: PageChange(index) for index in survey.restyled} | result.changes


def _problems(job: Job, output: bytes, changes: Sequence[PageChange]) -> dict[int, Refusal]:
    from redactlint.engine.verify import problems

    with job.open() as old, replace(job, source=output).open() as new:
        return problems(old, new, changes)


def _rasterized(job: Job, dpis: dict[int, int]) -> bytes:
    from redactlint.repairs.rasterize import rasterized

    with job.open() as document:
        return rasterized(document, dpis)
