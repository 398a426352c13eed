"""The record of a `fix` for the case file."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Any, TextIO

from redactlint.checks.base import Rule
from redactlint.decisions import Decision
from redactlint.findings import FileReport, on_grid
from redactlint.report.escape import to_json
from redactlint.report.records import file_record, skipped_records, summary_record
from redactlint.report.run import RunReport
from redactlint.version import __version__

VERSION = 1
_ONE_LINE_INDENT_COLUMNS = 6  # a value that is indented this far stays on one line


def write_receipt(run: RunReport, reports: Iterable[tuple[FileReport, Sequence[Decision]]], out: TextIO) -> None:
    policy = run.policy
    receipt = {
        "version": VERSION,
        "redactlint": __version__,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        # A name alone would not say what was done, since a policy file can be edited later.
        "policy": {
            "name": policy.name,
            "fail_on": str(policy.fail_on),
            "rules": {rule.name: _settings(rule) for rule in policy.rules},
        },
        "summary": summary_record(run),
        "files": [
            {"path": report.path, "sha256_before": report.sha256_before, "sha256_after": report.sha256_after}
            | file_record(report, run)
            | {"decisions": [_decision(each, run) for each in decisions]}
            for report, decisions in reports
        ],
        "skipped": skipped_records(run),
    }
    out.write(_compact(receipt) + "\n")


def _decision(decision: Decision, run: RunReport) -> dict[str, object]:
    """The box is rounded outward, since one that was written by hand may give an exact width."""
    label, reason = (run.policy.masked(text) for text in (decision.label, decision.reason))
    bbox = decision.bbox and on_grid(decision.bbox)
    return dataclasses.replace(decision, bbox=bbox, label=label, reason=reason).record()


def _compact(value: object, indent: str = "") -> str:
    """JSON with one line for each key of a file's entry."""
    inner = indent + "  "
    if isinstance(value, list) and value and len(indent) < _ONE_LINE_INDENT_COLUMNS:
        return "[\n" + ",\n".join(inner + _compact(each, inner) for each in value) + f"\n{indent}]"
    if isinstance(value, dict) and len(indent) < _ONE_LINE_INDENT_COLUMNS:
        lines = (f"{inner}{to_json(key)}: {_compact(each, inner)}" for key, each in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    return to_json(value, compact=True)


def _settings(rule: Rule) -> dict[str, Any]:
    options = {name.replace("_", "-"): value for name, value in dataclasses.asdict(rule.options).items()}
    return {"fix": rule.fix, "severity": None if rule.severity is None else str(rule.severity), **options}
