"""One line of JSON for each file, written as its report arrives, so that an archive need not fit in memory."""

from __future__ import annotations

from typing import TextIO

from redactlint.report.escape import to_json
from redactlint.report.records import VERSION, file_record
from redactlint.report.run import RunReport


def write(run: RunReport, out: TextIO) -> None:
    for report in run:
        out.write(to_json({"version": VERSION, "terms": run.policy.sought_terms} | file_record(report, run)) + "\n")
        out.flush()
