"""The output formats: one module each, with a `write(run, out)` that consumes the run's reports as they come."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from redactlint.report.run import RunReport

FORMATS = ("text", "json", "jsonl", "sarif", "github", "gitlab", "html")


def write_report(name: str, run: RunReport, out: TextIO) -> None:
    importlib.import_module(f"{__name__}.{name}").write(run, out)
