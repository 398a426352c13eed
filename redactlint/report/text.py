"""The report for people at a terminal: which page, what is wrong, what to run."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, TextIO

from redactlint.findings import FileReport, Finding, Severity
from redactlint.report import wording
from redactlint.report.escape import printable
from redactlint.report.run import Run

if TYPE_CHECKING:
    from rich.console import Console

_STYLES = {Severity.LOW: "cyan", Severity.MEDIUM: "yellow", Severity.HIGH: "red", Severity.CRITICAL: "bold red"}
_LABEL_WIDTH = 10
_NARROW = 60
_WIDEST = 110
_MOST_PATHS = 5


def write(run: Run, out: TextIO) -> None:
    page = Printer(out)
    gating_rules: dict[str, None] = {}
    repairable = []
    for report in run:
        if report.error is not None:
            if run.to_file:
                page.line(f"{report.path}: {report.error}")
                page.line()
        elif run.fixing or report.findings:
            _file(report, run, page)
            gating_rules |= dict.fromkeys(finding.rule for finding in report.findings if run.gates(finding))
            if not run.fixing and any(finding.fixable for finding in report.findings):
                repairable.append(report.path)
    if run.fixing and run.skipped:
        page.line("Not handled, and not copied", "bold")
        for skipped in run.skipped:
            page.line(f"  {skipped.path}: {skipped.reason}")
        page.line()
    _advice(list(gating_rules), repairable, run, page)
    page.line(wording.summary(run))
    page.line(wording.verdict(run), "bold red" if run.totals.failing or run.totals.errors else "")


def _file(report: FileReport, run: Run, page: Printer) -> None:
    page.line(f"{report.path}: {wording.outcome(report, run)}" if run.fixing else report.path, "bold")
    for heading, repairs in wording.repairs_by_page(report.repairs):
        page.line(f"  {heading}")
        for repair in repairs:
            label = "would fix" if run.dry_run else "fixed"
            page.entry(label, "green", wording.repair_done(repair), tag=repair.rule)
    for finding in report.before or ():
        if finding.hidden:
            page.entry("hidden", "magenta", f"{wording.place(finding)}: {finding.hidden}", tag=finding.rule)
    for heading, findings in wording.by_redaction(report.findings):
        page.line(f"  {heading}: remains" if run.fixing else f"  {heading}")
        for finding in findings:
            page.entry(str(finding.severity), _STYLES[finding.severity], finding.message, tag=finding.rule)
        for note in dict.fromkeys(note for finding in findings for note in _notes(finding)):
            page.entry("", "", note)
    page.line()


def _notes(finding: Finding) -> list[str]:
    notes = [f"Hidden text: {finding.hidden}"] if finding.hidden else []
    if finding.leakage:
        notes.append(wording.odds(finding.leakage))
    if withheld := wording.withheld(finding):
        notes.append(f"{finding.rule}: {withheld}")
    return notes


def _advice(rules: list[str], repairable: list[str], run: Run, page: Printer) -> None:
    if rules:
        page.line("Why it matters", "bold")
        for rule in rules:
            if doc := run.doc(rule):
                page.paragraph(f"{rule}: {doc.risk}")
        page.line()
    if not (rules or repairable):
        return
    page.line("What to do", "bold")
    if repairable:
        many = len(repairable) > _MOST_PATHS
        page.paragraph(f"Write a repaired copy beside {'each' if len(repairable) > 1 else 'the'} file:")
        page.line(f"    {wording.fix_command(['FILE_OR_FOLDER'] if many else repairable, run)}", "cyan")
    if rules:
        page.paragraph("Read about a rule and its repair:")
        page.line(f"    redactlint rules {rules[0]}", "cyan")
    page.line()


class Printer:
    """Styled, wrapped lines that never read their text as markup. It loads rich only for a line that needs it."""

    def __init__(self, out: TextIO) -> None:
        self._out = out

    @cached_property
    def _console(self) -> Console:
        from rich.console import Console

        return Console(file=self._out, markup=False, highlight=False, emoji=False)

    def line(self, text: str = "", style: str = "") -> None:
        """One unbroken line, so that paths and commands can be copied."""
        if style:
            self._console.print(printable(text), style=style, soft_wrap=True)
        else:
            self._out.write(printable(text) + "\n")

    def paragraph(self, text: str) -> None:
        """Indented prose."""
        self._wrapped("  ", "", text, "")

    def entry(self, label: str, style: str, text: str, tag: str = "") -> None:
        """Text beside a label, or beneath it on a narrow terminal."""
        if self._console.width >= _NARROW:
            self._wrapped(f"    {label:<{_LABEL_WIDTH}}", style, text, tag)
            return
        if label:
            self.line(f"    {label}", style)
        self._wrapped("    ", "", text, tag)

    def _wrapped(self, lead: str, style: str, text: str, tag: str) -> None:
        from rich.text import Text

        body = Text.assemble(printable(text), (f" [{printable(tag)}]" if tag else "", "dim"))
        width = max(min(self._console.width, _WIDEST) - len(lead), 10)
        for line in body.wrap(self._console, width):
            line.rstrip()
            self._console.print(Text.assemble((lead, style), line), soft_wrap=True)
            lead, style = " " * len(lead), ""
