"""GitLab's Code Quality report."""

from __future__ import annotations

from typing import TextIO

from redactlint.findings import Severity
from redactlint.report.escape import to_json, visible
from redactlint.report.problems import problems
from redactlint.report.run import RunReport

_SEVERITIES = {Severity.LOW: "minor", Severity.MEDIUM: "major", Severity.HIGH: "critical", Severity.CRITICAL: "blocker"}


def write(run: RunReport, out: TextIO) -> None:
    entries = [
        {
            "type": "issue",
            "check_name": problem.rule,
            "description": problem.message,
            "categories": ["Security"],
            "severity": _SEVERITIES[problem.severity],
            "fingerprint": problem.fingerprint,
            "location": {"path": visible(problem.path), "lines": {"begin": 1}},
        }
        for problem in problems(run)
    ]
    out.write(to_json(entries, indent=2) + "\n")
