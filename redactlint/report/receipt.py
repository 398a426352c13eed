"""The record of a `fix` for the case file."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any, TextIO

from redactlint.checks.base import Rule
from redactlint.findings import FileReport
from redactlint.report.escape import to_json
from redactlint.report.records import file_record, skipped_records, summary_record
from redactlint.report.run import Run
from redactlint.version import __version__

VERSION = 1


def write_receipt(run: Run, reports: Iterable[FileReport], out: TextIO) -> None:
    """Write the receipt of a finished run."""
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
            for report in reports
        ],
        "skipped": skipped_records(run),
    }
    out.write(to_json(receipt, indent=2) + "\n")


def _settings(rule: Rule) -> dict[str, Any]:
    options = {name.replace("_", "-"): value for name, value in dataclasses.asdict(rule.options).items()}
    return {"fix": rule.fix, "severity": None if rule.severity is None else str(rule.severity), **options}
