"""A run as the flat list that CI hosts want, in which an unread file is a problem like any other."""

from __future__ import annotations

import hashlib
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from redactlint.findings import Finding, Severity
from redactlint.report import messages
from redactlint.report.escape import visible
from redactlint.report.run import RunReport

UNREADABLE = "unreadable-file"
"""Stands where a rule's name would, for a file that could not be read or repaired."""


@dataclass(frozen=True)
class Problem:
    """A finding or an error, with what a host needs to place and track it."""

    path: str
    """With forward slashes, and from the current folder if it is inside it."""
    rule: str
    severity: Severity
    score: float
    gates: bool
    message: str
    page: int | None
    fingerprint: str
    """Unique in the run, and the same after edits elsewhere in the file."""


def problems(run: RunReport) -> Iterator[Problem]:
    """Every finding that is not waived, and every error."""
    for report in run:
        path = _host_path(report.path)
        findings = [(finding, messages.one_line(finding)) for finding in report.findings]
        if report.error is not None:
            message = f"The file could not be {'repaired' if run.fixing else 'read'}: {report.error}"
            findings.insert(0, (Finding(UNREADABLE, Severity.CRITICAL, message), message))
        alike: Counter[tuple[str | None, ...]] = Counter()
        for finding, message in findings:
            message = f"In commit {report.commit[:12]}. {message}" if report.commit else message
            key = (path, finding.rule, finding.part, finding.context)
            alike[key] += 1
            yield Problem(
                path=path,
                rule=finding.rule,
                severity=finding.severity,
                score=finding.score,
                gates=run.gates(finding),
                message=visible(message),
                page=finding.page,
                fingerprint=hashlib.sha256(ascii((key, alike[key])).encode()).hexdigest()[:32],
            )


def _host_path(name: str) -> str:
    path = Path(os.path.abspath(name))
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()
