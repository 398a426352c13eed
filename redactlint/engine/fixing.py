"""Repair what the checks found, verify the result, and check it again."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from redactlint.engine.checking import count_pages, in_reading_order
from redactlint.engine.job import Job
from redactlint.engine.pages import Brief, Caution, Cautions
from redactlint.engine.round import Round, run_round
from redactlint.errors import UnconfirmedError
from redactlint.findings import FileReport, Finding, Repair, Severity
from redactlint.page_batches import Spread, batches, here

_MOST_ROUNDS = 3
"""Deleting text can bring a gap to light, which the next round then rounds."""
_MOST_RETREATS = 5
_CONTENT_RULES = frozenset(
    {"text-under-box", "unapplied-redaction", "graphics-under-box", "data-under-box", "hidden-text"}
)
"""If one of these finds something after a repair, the repair failed or has itself hidden something."""


def fix(job: Job, spread: Spread = here) -> tuple[FileReport, bytes]:
    """A page whose repair cannot be confirmed is tried again with less, so that it does not cost the file the rest."""
    job = replace(job, source=job.source if isinstance(job.source, bytes) else job.source.read_bytes())
    [pages] = spread([partial(count_pages, job)])
    parts, cautions = batches(pages), dict[int, Caution]()
    for _ in range(_MOST_RETREATS):
        try:
            return _rounds(job, cautions, parts, spread)
        except UnconfirmedError as error:
            if any(cautions.get(page) is Caution.SPARING for page in error.pages):
                raise
            cautions |= {page: Caution(cautions.get(page, Caution.NONE) + 1) for page in error.pages}
    return _rounds(job, cautions, parts, spread)


def _rounds(job: Job, cautions: Cautions, parts: list[range], spread: Spread) -> tuple[FileReport, bytes]:
    """Each round's check is the re-check of the round before, so the last output has been checked in full."""
    assert isinstance(job.source, bytes)
    data, repairs = job.source, list[Repair]()
    first = latest = run_round(Brief(job, cautions, {}, may_repair=True), parts, fix, spread)
    for number in range(1, _MOST_ROUNDS + 1):
        if latest.output is None:
            break
        repairs, data, redrawn = repairs + latest.repairs, latest.output, latest.redrawn
        brief = Brief(replace(job, source=data), cautions, latest.vacated, may_repair=number < _MOST_ROUNDS)
        latest = run_round(brief, parts, fix, spread)
        if failed := [finding for finding in latest.findings if _shows_failure(finding, latest, redrawn)]:
            message = f"page {failed[0].page}: {failed[0].rule} is still found after the repair"
            raise UnconfirmedError(message, {finding.page for finding in failed if finding.page and not finding.part})
    remaining = [replace(f, fixable=False, reason=_why_left(f, cautions)) if f.fixable else f for f in latest.findings]
    findings = in_reading_order([*remaining, *_standing_echoes(first, latest)])
    digests = [hashlib.sha256(each).hexdigest() for each in (job.source, data)]
    report = FileReport(job.name, first.pages, findings, before=first.findings, repairs=tuple(dict.fromkeys(repairs)))
    report = replace(report, probes=latest.probes)
    return replace(report, sha256_before=digests[0], sha256_after=digests[1], redactions=latest.redactions), data


def _shows_failure(finding: Finding, recheck: Round, redrawn: set[int]) -> bool:
    """Text may not be deleted because a repair came to hide it. A wider box over more of a picture is no harm."""
    if not finding.fixable or finding.rule not in _CONTENT_RULES:
        return False
    if finding.page in redrawn and finding.rule != "graphics-under-box":
        return True
    return recheck.output is None and finding.severity > Severity.LOW


def _why_left(finding: Finding, cautions: Cautions) -> str:
    if cautions.get(finding.page or 0, Caution.NONE) >= Caution.STILL and not finding.part:
        return "its repair would have changed or hidden something else on the page"
    return "the repair was tried and did not remove it"


def _standing_echoes(first: Round, latest: Round) -> Iterator[Finding]:
    """Visible copies of a secret. They outlast the repair, but no check can find them once the secret is deleted."""
    found_again = {(f.part, f.page, f.redaction, f.context) for f in latest.findings if f.rule == "secret-echo"}
    for finding in first.findings:
        kept = finding.part is None or finding.part.split(", ")[0] in latest.parts
        key = (finding.part, finding.page, finding.redaction, finding.context)
        if finding.rule == "secret-echo" and not finding.fixable and kept and key not in found_again:
            yield finding
