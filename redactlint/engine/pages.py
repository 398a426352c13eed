"""The part of a round of `fix` that takes one page at a time: check it, and repair it."""

from __future__ import annotations

import pickle
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from redactlint.engine.checking import summarize
from redactlint.engine.fallbacks import NO_FALLBACK, Fallbacks, Level, is_at
from redactlint.engine.job import Job
from redactlint.findings import Finding
from redactlint.locate.lines.line import OldEdges
from redactlint.locate.survey import PageSummary, PageSurvey
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.document import Document
from redactlint.pdf.writing.edit import DocumentEditor
from redactlint.pdf.writing.transplant import Edits, Key, Snapshot
from redactlint.repairs.change import PageChange
from redactlint.repairs.plan import PagePlan

OldEdgesByPage = Mapping[int, Sequence[OldEdges]]


@dataclass(frozen=True)
class RoundSettings:
    """What one round is to do."""

    job: Job
    fallbacks: Fallbacks
    old_edges: OldEdgesByPage  # where earlier rounds have moved text from, by page number
    may_repair: bool
    reported: Mapping[int, Sequence[Box]] | None = None
    """After the first round: the redactions and covered content in the input, by page number. Nothing else may move."""


@dataclass
class Pages:
    summaries: list[PageSummary] = field(default_factory=list)
    changes: dict[int, PageChange] = field(default_factory=dict)  # by page index


class Batch(NamedTuple):
    """The work on some pages, done in a copy of the file."""

    edited: frozenset[Key]
    packed: bytes  # its `Pages` and `Edits`, pickled to take half the memory while other batches finish


def any_fixable(findings: Iterable[Finding]) -> bool:
    return any(finding.fixable for finding in findings)


def work_through(settings: RoundSettings, document: Document, editor: DocumentEditor, indices: Iterable[int]) -> Pages:
    """Pages are repaired as they are surveyed, so that each is interpreted once and memory stays flat."""
    job, done = settings.job, Pages()
    for index in indices:
        with job.working_on_page(document):
            summary, change = _work_on_page(settings, document, editor, index)
            done.summaries.append(job.probed(document, summary))
            if change:
                done.changes[index] = change
    return done


def _work_on_page(
    settings: RoundSettings, document: Document, editor: DocumentEditor, index: int
) -> tuple[PageSummary, PageChange | None]:
    with settings.job.surveyed(document, index, repairing=settings.may_repair) as survey:
        if survey:
            survey.old_edges = settings.old_edges.get(index + 1, ())
        summary = summarize(settings.job, index, survey)
        wanted = any_fixable(summary.findings) or (summary.places and (summary.hidden or summary.graphics))
        if survey and wanted and settings.may_repair:
            return summary, repair_page(settings, survey, editor, redacted=bool(summary.places))
        return summary, None


def work_on_batch(settings: RoundSettings, indices: range) -> Batch | None:
    """None if the batch cannot be edited on its own, as when it adds a font, whose glyphs are numbered as used."""
    with settings.job.open() as document:
        editor, snapshot = DocumentEditor(document.pdf, settings.job.policy.fonts), Snapshot(document.pdf)
        done = work_through(settings, document, editor, (index for index in indices if not editor.added_fonts))
        edits = snapshot.edits(editor.replaced) if done.changes else Edits()
        if edits is None or editor.added_fonts:
            return None
        return Batch(frozenset(edits.changed), pickle.dumps((done, edits)))


def independent(batches: Iterable[Batch | None]) -> list[bytes] | None:
    """Each batch's packed work. None if a batch could not be edited on its own, or if two edit the same object."""
    kept, edited = [], set[Key]()
    for batch in batches:
        if batch is None or not edited.isdisjoint(batch.edited):
            return None
        edited |= batch.edited
        kept.append(batch.packed)
    return kept


def merged(batches: Iterable[bytes], editor: DocumentEditor) -> Pages:
    done = Pages()
    for pages, edits in map(pickle.loads, batches):
        editor.replaced += edits.apply(editor.pdf)
        done.summaries += pages.summaries
        done.changes |= pages.changes
    return done


def repair_page(
    settings: RoundSettings, survey: PageSurvey, editor: DocumentEditor, *, redacted: bool, restyle: bool = False
) -> PageChange | None:
    fallback = settings.fallbacks.get(survey.number, NO_FALLBACK)
    if fallback.level is Level.NO_GRAPHICS:
        survey = replace(survey, unseen_parts=[], unseen_paths=[])
    plan = PagePlan(
        survey,
        editor,
        redacted=redacted,
        still=fallback.level >= Level.NO_TYPESETTING,
        in_line=fallback.level >= Level.NO_REFLOW,
    )
    plan.keep_still(mark for mark in survey.marks if fallback.leaves(mark.box))
    plan.keep_in_line(mark for mark in survey.marks if any(is_at(mark.box, box) for box in fallback.in_line))
    if settings.reported is not None:
        reported, unrepaired = settings.reported.get(survey.number, ()), (m for m in survey.marks if not m.gap_tag)
        plan.keep_still(mark for mark in unrepaired if not any(is_at(mark.box, box) for box in reported))
    for rule in settings.job.policy.rules:
        if rule.repairs:
            rule.repair_page(survey, plan)
    return plan.apply(restyle=restyle)
