"""The report for people at a terminal: which files, what is wrong, what to run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import TextIO

from redactlint.findings import FileReport, Finding, Severity
from redactlint.report import advice, messages, odds
from redactlint.report.digest import Digest, across, lead_of, place_of, why_not_repaired, worst_first
from redactlint.report.printer import Printer
from redactlint.report.run import RunReport

_STYLES = {Severity.LOW: "cyan", Severity.MEDIUM: "yellow", Severity.HIGH: "red", Severity.CRITICAL: "bold red"}


def write(run: RunReport, out: TextIO) -> None:
    page = Printer(out)
    digests = worst_first(run, run.policy)
    if run.silent:
        return
    if run.quiet:
        failing = (each for each in digests if each.report.error or each.report.fails(run.policy.fail_on))
        digests = [_failing_part(each, run) for each in failing]
    for digest in digests:
        _file(digest, run, page)
        if run.verbose and digest.report.error is None and (digest.report.findings or digest.report.repairs):
            _detail(digest, run, page)
            page.line()
    if digests and not run.verbose:
        page.line()
    if not run.verbose:
        _entries(digests, run, page)
    elif not run.quiet:
        _risks(digests, run, page)
    if run.fixing and run.skipped and not run.quiet:
        page.line("Not handled, and not copied", "bold")
        for skipped in run.skipped:
            page.line(f"  {skipped.path}: {skipped.reason}")
        page.line()
    _advice(digests, run, page)
    page.paragraph(messages.summary(run), indent=0)
    page.line(messages.verdict(run), "bold red" if run.totals.failing or run.totals.errors else "")


def _failing_part(digest: Digest, run: RunReport) -> Digest:
    failing = Digest(replace(digest.report, findings=tuple(filter(run.gates, digest.report.findings))), run.policy)
    failing.sound = digest.sound  # which the findings that pass help to decide
    return failing


def _file(digest: Digest, run: RunReport, page: Printer) -> None:
    report, severity = digest.report, digest.severity
    if report.error is not None:  # the cause is on standard error, so only a saved report repeats it
        cause = report.error if run.to_file else f"could not be {'repaired' if run.fixing else 'read'}"
        page.labelled("error", "bold red", f"{report.name}: {cause}")
        return
    label, style = (str(severity), _STYLES[severity]) if severity else ("ok", "green")
    page.labelled(label, style, f"{report.name}: {messages.state(digest, run)}")


def _entries(digests: Sequence[Digest], run: RunReport, page: Printer) -> None:
    for exposure, groups in groupby(across(digests), lambda group: group[0].exposure):
        page.line(messages.exposure_heading(exposure, run), "bold")
        for key, files in groups:
            note = f" Not repaired by fix: {key.reason}." if key.reason and not run.history else ""
            page.entry(str(key.severity), _STYLES[key.severity], key.text + note, key.rule)
            if whole := [report.name for report, leads in files if not any(f.page or f.part for f in leads)]:
                page.paragraph(", ".join(whole), indent=16)
            for report, leads in (each for each in files if any(f.page or f.part for f in each[1])):
                page.labelled("", "", f"      {report.name}: {messages.summed(leads)}")
        page.line()


def _detail(digest: Digest, run: RunReport, page: Printer) -> None:
    report = digest.report
    for heading, repairs in messages.repairs_by_page(() if run.quiet else report.repairs):
        page.line(f"  {heading}")
        for repair in repairs:
            page.entry("would fix" if run.dry_run else "fixed", "green", messages.repair_done(repair), repair.rule)
    revealed = ((messages.place(each), each.hidden) for each in report.before or () if each.hidden)
    for place, text in dict.fromkeys(revealed):
        page.entry("hidden", "magenta", f"{place}: {text}")
    for heading, findings in messages.by_redaction(digest):
        page.line(f"  {heading}: remains" if run.fixing else f"  {heading}")
        lead = lead_of(findings, run.policy)
        if lead.redaction is None:
            for finding in findings:
                page.entry(str(finding.severity), _STYLES[finding.severity], finding.message, finding.rule)
        else:
            rules = ", ".join(dict.fromkeys(each.rule for each in (lead, *findings)))
            page.entry(str(lead.severity), _STYLES[lead.severity], messages.about_box(findings, digest), rules)
        notes = [odds.in_full(lead)] if lead.leakage else []
        if why := dict.fromkeys((*_why_marked(report, findings[0]), *(name for f in findings for name in f.why))):
            notes.append(f"Why: {', '.join(why)}")
        notes += [f"Hidden text: {finding.hidden}" for finding in findings if finding.hidden]
        for note in dict.fromkeys(notes):
            page.entry("", "", note)
    left: dict[tuple[str, str], list[Finding]] = {}
    for finding in (each for each in report.findings if not each.fixable):
        left.setdefault((finding.rule, why_not_repaired(finding)), []).append(finding)
    if left and not run.history and (run.fixing or report.fails(run.policy.fail_on)):
        page.line("  Not repaired by fix")
        for (rule, reason), findings in left.items():
            page.paragraph(f"{rule} ({messages.places(findings)}): {reason}.", indent=4)


def _why_marked(report: FileReport, finding: Finding) -> list[str]:
    place = place_of(finding)
    return [name for each in report.redactions if (each.part, each.page, each.number) == place for name in each.why]


def _risks(digests: Sequence[Digest], run: RunReport, page: Printer) -> None:
    gating = [lead for d in digests if d.report.error is None for _, lead in d.entries if run.gates(lead)]
    rules = dict.fromkeys(each.rule for each in sorted(gating, key=lambda finding: -finding.severity))
    if rules:
        page.line("Why it matters", "bold")
        for rule, doc in ((rule, doc) for rule in rules if (doc := run.doc(rule))):
            page.line(f"  {rule}")
            page.paragraph(doc.risk, indent=4)
        page.line()


def _advice(digests: Sequence[Digest], run: RunReport, page: Printer) -> None:
    blobs = advice.blobs_to_purge(digests)
    commands = advice.fix_commands(digests, run)
    if not (blobs or commands):
        return
    page.line("What to do", "bold")
    page.paragraph(advice.how_to_purge(blobs, run) if blobs else advice.how_to_fix(run))
    for blob in blobs:
        page.line(f"    {blob}")
    for shell, command in (commands or {"": advice.PURGE_COMMAND}).items():
        if shell:
            page.line(f"  In {shell}:")
        for line in command.split("\n"):
            page.line(f"    {line}", "cyan")
    page.line()
