"""Repair what the checks found, verify the result, and check it again."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from redactlint.engine.checking import count_pages, examine, in_reading_order
from redactlint.engine.decided import after_round
from redactlint.engine.fallbacks import NO_FALLBACK, Fallback, Fallbacks, Level, is_at
from redactlint.engine.job import Job
from redactlint.engine.pages import RoundSettings
from redactlint.engine.round import Round, run_round
from redactlint.engine.signed import is_kept, with_signatures
from redactlint.errors import UnconfirmedError
from redactlint.findings import BBOX_GRID, FileReport, Finding, Repair, Severity
from redactlint.page_batches import BatchMap, batches, in_this_process
from redactlint.pdf.geometry import Box
from redactlint.pdf.parts.signatures import count_signatures
from redactlint.repairs.change import TypesetText

_MOST_ROUNDS = 3  # deleting text can reveal a gap, which the next round then repairs
_REFUSED = "its repair would have changed or hidden something else on the page"
_MOST_RETRIES = 9
_LINE_RETRIES = 4  # after these, a page that is still refused falls back as a whole


def fix(job: Job, map_batches: BatchMap = in_this_process) -> tuple[FileReport, bytes]:
    """If a repair cannot be confirmed, try again without it, so that the other repairs are not lost."""
    data = job.source if isinstance(job.source, bytes) else job.source.read_bytes()
    if job.policy.keep_signed:
        [kept] = map_batches([partial(_check_if_kept, job, data)])
        if kept:
            digest = hashlib.sha256(data).hexdigest()
            return replace(kept, before=kept.findings, sha256_before=digest, sha256_after=digest), data
    job = replace(job, source=data)
    [pages] = map_batches([partial(count_pages, job)])
    ranges = batches(pages)
    fallbacks: dict[int, Fallback] = {}
    for attempt in range(_MOST_RETRIES):
        try:
            return _rounds(job, fallbacks, ranges, map_batches)
        except UnconfirmedError as error:
            for page, blamed in error.pages.items():
                if (fallback := fallbacks.get(page, NO_FALLBACK)).level is Level.NO_GRAPHICS:
                    raise
                fallbacks[page] = fallback.after(blamed if attempt < _LINE_RETRIES else ())
    return _rounds(job, fallbacks, ranges, map_batches)


def _check_if_kept(job: Job, data: bytes) -> FileReport | None:
    """The report on a signed file that the policy leaves as it is."""
    read = replace(job, source=data)
    with read.open() as document:
        if not count_signatures(document.pdf):
            return None
        report = examine(read)
        return with_signatures(job, document.pdf, report) if is_kept(job, report) else None


def _rounds(job: Job, fallbacks: Fallbacks, ranges: list[range], map_batches: BatchMap) -> tuple[FileReport, bytes]:
    """Each round's check is the re-check of the round before, so the last output has been checked in full."""
    assert isinstance(job.source, bytes)
    data = job.source
    repairs: list[Repair] = []
    signatures = 0
    settings = RoundSettings(job, fallbacks, {}, may_repair=True)
    first = latest = run_round(settings, ranges, fix, map_batches)
    reported: dict[int, list[Box]] = {}
    for page, box in first.probes.marks:
        reported.setdefault(page, []).append(Box(*box))
    for number in range(1, _MOST_ROUNDS + 1):
        if latest.output is None:
            break
        repairs += latest.repairs
        signatures += latest.signatures_removed
        data, previous = latest.output, latest
        repaired = replace(job, source=data, decisions=after_round(settings.job.decisions, latest.changes))
        settings = RoundSettings(repaired, fallbacks, latest.old_edges, number < _MOST_ROUNDS, reported)
        latest = run_round(settings, ranges, fix, map_batches)
        if failed := [finding for finding in latest.findings if _shows_failure(job, finding, latest, previous.redrawn)]:
            message = f"page {failed[0].page}: {failed[0].rule} is still found after the repair"
            raise UnconfirmedError(message, _blamed(failed, previous))
    remaining = [
        replace(f, fixable=False, reason=_why_left(f, fallbacks, reported)) if f.fixable else f for f in latest.findings
    ]
    findings = in_reading_order(
        [*remaining, *_kept_findings(job, first, latest), *_at_lost_marks(first, latest, fallbacks)]
    )
    before, after = (hashlib.sha256(each).hexdigest() for each in (job.source, data))
    report = FileReport(job.name, first.pages, findings, before=first.findings, repairs=tuple(dict.fromkeys(repairs)))
    probes = latest.probes.with_widths_of(first.probes)
    report = replace(report, probes=probes, redactions=latest.redactions, signatures_removed=signatures)
    return replace(report, sha256_before=before, sha256_after=after), data


def _shows_failure(job: Job, finding: Finding, recheck: Round, redrawn: set[int]) -> bool:
    """Whether a finding in the repaired file means that the repair missed something, or has itself hidden something."""
    rule = job.policy.rule(finding.rule)
    if rule is None or not finding.fixable:
        return False
    if rule.guards_redrawn_pages and finding.page in redrawn:
        return True
    return rule.removes_content and recheck.output is None and finding.severity > Severity.LOW


def _blamed(failed: Sequence[Finding], repairing: Round) -> dict[int, list[TypesetText]]:
    """For each page with such findings, the lines near them that were typeset again."""
    blamed: dict[int, list[TypesetText]] = {}
    for finding in (each for each in failed if not each.part):
        if finding.page:
            change = repairing.changes.get(finding.page - 1)
            near = blamed.setdefault(finding.page, [])
            if change and finding.bbox:
                near += (each for each in change.typeset if each.is_near(Box(*finding.bbox)))
    return blamed


def _why_left(finding: Finding, fallbacks: Fallbacks, reported: Mapping[int, Sequence[Box]]) -> str:
    page = 0 if finding.part else finding.page or 0
    fallback, box = fallbacks.get(page, NO_FALLBACK), Box(*finding.bbox or (0, 0, 0, 0))
    if fallback.leaves(box):
        return _REFUSED
    if page and finding.redaction and not any(map(box.grown(-BBOX_GRID / 2).meets, reported.get(page, ()))):
        return "it was not taken for a redaction in the input, so it was not moved"
    return "the repair was tried and did not remove it"


def _kept_findings(job: Job, first: Round, latest: Round) -> Iterator[Finding]:
    """The input's unfixable findings that the last check lacks, for the rules that set `keeps_findings`."""
    rules = {rule.name for rule in job.policy.rules if rule.keeps_findings}
    found_again = {(f.rule, f.part, f.page, f.redaction, f.context) for f in latest.findings}
    for finding in (each for each in first.findings if each.rule in rules and not each.fixable):
        part_remains = finding.part is None or finding.part.split(", ")[0] in latest.parts
        key = (finding.rule, finding.part, finding.page, finding.redaction, finding.context)
        if part_remains and key not in found_again:
            yield finding


def _at_lost_marks(first: Round, latest: Round, fallbacks: Fallbacks) -> Iterator[Finding]:
    """The width findings of marks that were left as they are, and are doubtful now that like marks are repaired."""
    measured = [each for each in first.findings if each.leakage and not each.part]
    movable = {(each.page, each.redaction) for each in measured if each.fixable}
    for finding in measured:
        box, fallback = Box(*finding.bbox or (0, 0, 0, 0)), fallbacks.get(finding.page or 0, NO_FALLBACK)
        left = fallback.leaves(box) or (finding.page, finding.redaction) not in movable
        now = (Box(*each.bbox) for each in latest.redactions if each.page == finding.page and not each.part)
        if left and finding.severity > Severity.LOW and not any(is_at(box, each) for each in now):
            yield replace(finding, redaction=None, fixable=False, reason=finding.reason or _REFUSED)
