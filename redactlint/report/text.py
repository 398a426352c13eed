"""The report for people at a terminal: which page, what is wrong, what to run."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TextIO, TypeVar

from redactlint.findings import FileReport, Finding, Severity
from redactlint.report import wording
from redactlint.report.printer import Printer
from redactlint.report.run import Run

K = TypeVar("K")

_STYLES = {Severity.LOW: "cyan", Severity.MEDIUM: "yellow", Severity.HIGH: "red", Severity.CRITICAL: "bold red"}
_MOST_PATHS = 5


def write(run: Run, out: TextIO) -> None:
    page = Printer(out)
    worst: dict[str, Severity] = {}
    repairable = []
    for report in run:
        if report.error is not None:
            if run.to_file:
                page.line(f"{report.path}: {report.error}")
                page.line()
        elif run.fixing or report.findings:
            _file(report, run, page)
            for finding in filter(run.gates, report.findings):
                worst[finding.rule] = max(finding.severity, worst.get(finding.rule, Severity.LOW))
            if not run.fixing and any(finding.fixable for finding in report.findings):
                repairable.append(report.path)
        else:
            page.line(f"{report.path}: {wording.redactions(len(report.redactions))}")
    if run.fixing and run.skipped:
        page.line("Not handled, and not copied", "bold")
        for skipped in run.skipped:
            page.line(f"  {skipped.path}: {skipped.reason}")
        page.line()
    _advice(sorted(worst, key=lambda rule: -worst[rule]), repairable, run, page)
    page.line(wording.summary(run))
    page.line(wording.verdict(run), "bold red" if run.totals.failing or run.totals.errors else "")


def _file(report: FileReport, run: Run, page: Printer) -> None:
    found = wording.redactions(len(report.redactions))
    page.line(f"{report.path}: {wording.outcome(report, run) if run.fixing else found}", "bold")
    if run.fixing:
        page.line(f"  {found.capitalize()}")
    _repairs(report, run, page)
    fails = report.fails(run.policy.fail_on)
    if fails or any(finding.hidden for finding in report.findings):
        _findings_in_full(report, run, page)
    elif report.findings:
        _findings_in_brief(report, run, page)
    if (fails or run.fixing) and (withheld := [finding for finding in report.findings if not finding.fixable]):
        page.line("  Not repaired by fix")
        groups = _pages_by(withheld, lambda each: (each.rule, wording.why_not_repaired(each)))
        for (rule, reason), pages in groups.items():
            page.paragraph(f"{rule} ({pages}): {reason}.", indent=4)
    page.line()


def _repairs(report: FileReport, run: Run, page: Printer) -> None:
    for heading, repairs in wording.repairs_by_page(report.repairs):
        page.line(f"  {heading}")
        for repair in repairs:
            page.entry("would fix" if run.dry_run else "fixed", "green", wording.repair_done(repair), repair.rule)
    for place, text in dict.fromkeys((wording.place(each), each.hidden) for each in report.before or () if each.hidden):
        page.entry("hidden", "magenta", f"{place}: {text}")


def _findings_in_full(report: FileReport, run: Run, page: Printer) -> None:
    for heading, findings in wording.by_redaction(report.findings):
        page.line(f"  {heading}: remains" if run.fixing else f"  {heading}")
        for finding in findings:
            page.entry(str(finding.severity), _STYLES[finding.severity], finding.message, finding.rule)
        notes = [wording.odds(finding.leakage) for finding in findings if finding.leakage]
        notes += [f"Hidden text: {finding.hidden}" for finding in findings if finding.hidden]
        for note in dict.fromkeys(notes):
            page.entry("", "", note)


def _findings_in_brief(report: FileReport, run: Run, page: Printer) -> None:
    """For a file that passes. Most files have some low finding, and in full they would bury what needs attention."""
    if run.fixing:
        page.line(f"  Remains, below {run.policy.fail_on}")
    groups = _pages_by(report.findings, lambda each: (each.severity, each.rule, each.message))
    for (severity, rule, message), pages in groups.items():
        page.entry(str(severity), _STYLES[severity], f"{pages.capitalize()}: {message}", rule)


def _pages_by(findings: Iterable[Finding], key: Callable[[Finding], K]) -> dict[K, str]:
    groups: dict[K, list[Finding]] = {}
    for finding in findings:
        groups.setdefault(key(finding), []).append(finding)
    return {value: wording.places(group) for value, group in groups.items()}


def _advice(rules: list[str], repairable: list[str], run: Run, page: Printer) -> None:
    if rules:
        page.line("Why it matters", "bold")
        for rule in rules:
            if doc := run.doc(rule):
                page.line(f"  {rule}")
                page.paragraph(doc.risk, indent=4)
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
