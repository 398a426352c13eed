"""What becomes of a signed file: a repair removes its signatures, unless the policy keeps it as it is."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pikepdf

from redactlint.engine.job import Job
from redactlint.findings import SIGNATURE, FileReport, Repair
from redactlint.pdf.parts.signatures import count_signatures, pages_showing_signatures
from redactlint.policy.left import with_left_waived

_KEPT = "the file is signed and passes, and the policy sets `keep-signed`"


def is_kept(job: Job, report: FileReport) -> bool:
    """Whether `fix` copies a signed file with this report unchanged."""
    gated = job.policy.waive(report, job.source) if isinstance(job.source, Path) else report
    gated = with_left_waived(gated, job.decisions, job.policy)
    return job.policy.keep_signed and not gated.fails(job.policy.fail_on)


def with_signatures(job: Job, pdf: pikepdf.Pdf, report: FileReport) -> FileReport:
    """Add to a check's report what `fix` would do to the file's own signatures."""
    if not any(finding.fixable for finding in report.findings) or not (count := count_signatures(pdf)):
        return report
    if is_kept(job, report):
        kept = (replace(each, fixable=False, reason=_KEPT) if each.fixable else each for each in report.findings)
        return replace(report, findings=tuple(kept), signatures_removed=0)
    return replace(report, signatures_removed=report.signatures_removed + count)


def removal_of_signatures(original: pikepdf.Pdf, count: int) -> Iterator[Repair]:
    signatures = "signatures" if count > 1 else "signature"
    yield Repair(SIGNATURE, f"Removed {count} digital {signatures}, which any change breaks. Sign the file again.")
    for page in pages_showing_signatures(original):
        yield Repair(SIGNATURE, "The page still shows the appearance of a signature that has been removed.", page)
