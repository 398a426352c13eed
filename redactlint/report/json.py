"""One JSON document for the run."""

from __future__ import annotations

from typing import TextIO

from redactlint.report.escape import to_json
from redactlint.report.records import VERSION, file_record, skipped_records, summary_record
from redactlint.report.run import RunReport


def write(run: RunReport, out: TextIO) -> None:
    document = {
        "version": VERSION,
        "files": [file_record(report, run) for report in run],
        "skipped": skipped_records(run),
        "summary": summary_record(run),
    }
    out.write(to_json(document, indent=2) + "\n")
