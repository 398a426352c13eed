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

UNREADABLE = "unreadable-file"  # takes the place of a rule's name for a file that could not be read or repaired


@dataclass(frozen=True)
class Problem:
    """A finding or an error, with what a host needs to place and track it."""

    path: str  # with forward slashes, and relative to the current folder if it is inside that
    rule: str
    severity: Severity
    score: float
    level: str  # SARIF's: "error" if it fails the run, else "warning" or "note"
    message: str
    page: int | None
    fingerprint: str  # unique in the run, and the same after edits elsewhere in the file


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
            passing_level = "note" if finding.severity is Severity.LOW else "warning"
            yield Problem(
                path=path,
                rule=finding.rule,
                severity=finding.severity,
                score=finding.score,
                level="error" if run.gates(finding) else passing_level,
                message=visible(message),
                page=finding.page,
                fingerprint=hashlib.sha256(ascii((key, alike[key])).encode()).hexdigest()[:32],
            )


def _host_path(name: str) -> str:
    path = Path(os.path.abspath(name))
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()
