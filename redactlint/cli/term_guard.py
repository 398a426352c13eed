"""Keep the withheld terms themselves from being released, either as their list or in the paths of a report."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from redactlint.cli.status import tell
from redactlint.findings import FileReport, Finding
from redactlint.policy import Policy
from redactlint.withheld import Terms


def warn_of_exposure(terms: Terms, outgoing: Iterable[str | None]) -> None:
    if not terms:
        return
    from redactlint.batch.git_history import is_tracked

    folders = {Path(name).resolve() for name in outgoing if name}
    for path in terms.paths:
        if not folders.isdisjoint(path.resolve().parents):
            tell(f"warning: the list {path.name} is inside a folder of this release; move it, so that it is not sent")
        if is_tracked(path.resolve()):
            tell(f"warning: the list {path.name} is tracked by Git, so anyone with a clone can read it")


def masked(report: FileReport, policy: Policy) -> FileReport:
    def mask(finding: Finding) -> Finding:
        if (other := finding.elsewhere) is None:
            return finding
        path = policy.masked(other.path)
        return replace(finding, message=finding.message.replace(other.path, path), elsewhere=other._replace(path=path))

    output, error = (text and policy.masked(text) for text in (report.output, report.error))
    report = replace(report, findings=tuple(map(mask, report.findings)), waived=tuple(map(mask, report.waived)))
    return replace(report, path=policy.masked(report.path), output=output, error=error)
