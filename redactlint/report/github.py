"""GitHub Actions workflow commands, which annotate a run and its pull request."""

from __future__ import annotations

from typing import TextIO

from redactlint.report import messages
from redactlint.report.escape import printable, visible
from redactlint.report.problems import problems
from redactlint.report.run import RunReport


def write(run: RunReport, out: TextIO) -> None:
    # A runner shows only the first ten annotations of each level.
    for problem in sorted(problems(run), key=lambda each: (-each.severity, -each.score)):
        level = "notice" if problem.level == "note" else problem.level
        title = _property(f"{problem.rule} ({problem.severity})")
        # The log shows only the message, so it names the file too.
        message = _data(f"{problem.path}: {problem.message}")
        out.write(f"::{level} file={_property(problem.path)},line=1,title={title}::{message}\n")
    for path, number in run.redactions.items():
        out.write(f"In {printable(path)}: {messages.redactions(number, run.possible[path])}\n")
    out.write(printable(f"{messages.summary(run)} {messages.verdict(run)}") + "\n")


def _data(text: str) -> str:
    """Line breaks need no escape of their own, as `visible` leaves none."""
    return visible(text).replace("%", "%25")


def _property(text: str) -> str:
    return _data(text).replace(":", "%3A").replace(",", "%2C")
