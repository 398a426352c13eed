"""SARIF 2.1.0, as GitHub code scanning takes it."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, TextIO
from urllib.parse import quote

from redactlint.findings import Severity
from redactlint.report import messages
from redactlint.report.escape import to_json
from redactlint.report.problems import UNREADABLE, Problem, problems
from redactlint.report.records import summary_record
from redactlint.report.run import RunReport
from redactlint.version import __version__

_SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"
_MOST_RESULTS = 25_000  # GitHub rejects a run that has more


def write(run: RunReport, out: TextIO) -> None:
    found = list(problems(run))
    # GitHub ranks alerts by their rule, so a rule takes the worst severity that it was found with.
    worst: dict[str, Severity] = {}
    for problem in found:
        worst[problem.rule] = max(problem.severity, worst.get(problem.rule, Severity.LOW))
    names = list(dict.fromkeys([*(rule.name for rule in run.policy.rules), *worst]))
    notifications = [
        {"level": "error", "message": _message(problem), "locations": [_location(problem)]}
        for problem in found
        if problem.rule == UNREADABLE
    ]
    successful, run.omitted = not notifications, max(0, len(found) - _MOST_RESULTS)
    if run.omitted:
        found = sorted(found, key=lambda problem: (-problem.severity, -problem.score))[:_MOST_RESULTS]
        notifications.append({"level": "warning", "message": {"text": messages.omitted(run)}})
    rules = [_rule(name, run, worst.get(name)) for name in names]
    sarif_run = {
        "tool": {"driver": {"name": "redactlint", "semanticVersion": __version__, "rules": rules}},
        "invocations": [{"executionSuccessful": successful, "toolExecutionNotifications": notifications}],
        "results": [_result(problem, names.index(problem.rule)) for problem in found],
        "properties": {"summary": summary_record(run), "redactions": run.redactions, "possible": run.possible},
    }
    out.write(to_json({"$schema": _SCHEMA, "version": "2.1.0", "runs": [sarif_run]}, indent=2) + "\n")


def _rule(name: str, run: RunReport, worst: Severity | None) -> dict[str, Any]:
    if doc := run.doc(name):
        summary, full, advice = doc.summary, doc.finds, f"{doc.risk}\n\n{doc.repair}"
    else:
        summary = "A file that could not be read in full"
        full = advice = "A file that was not read in full may leak, so it does not pass."
    return {
        "id": name,
        "shortDescription": {"text": summary},
        "fullDescription": {"text": full},
        "help": {"text": advice},
        "properties": {"tags": ["security"], "security-severity": str((worst or Severity.HIGH).score)},
    }


def _result(problem: Problem, rule_index: int) -> dict[str, Any]:
    return {
        "ruleId": problem.rule,
        "ruleIndex": rule_index,
        "level": problem.level,
        "message": _message(problem),
        "locations": [_location(problem)],
        "partialFingerprints": {"primaryLocationLineHash": problem.fingerprint},
        "properties": {"severity": str(problem.severity), "score": problem.score, "page": problem.page},
    }


def _message(problem: Problem) -> dict[str, str]:
    """In SARIF, brackets make a link unless they are escaped."""
    return {"text": problem.message.replace("[", "\\[").replace("]", "\\]")}


def _location(problem: Problem) -> dict[str, Any]:
    """A PDF has no lines, but GitHub wants one; the message names the page."""
    path = Path(problem.path)
    uri = path.as_uri() if path.is_absolute() else quote(os.fsencode(problem.path))
    region = {"startLine": 1, "startColumn": 1, "endLine": 1, "endColumn": 1}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}
