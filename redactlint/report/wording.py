"""The sentences that several formats share."""

from __future__ import annotations

import os
import shlex
import subprocess
from collections.abc import Iterable, Sequence
from itertools import groupby

from redactlint.findings import FileReport, Finding, Leakage, Repair
from redactlint.report.run import Run


def count(number: int, noun: str) -> str:
    """`1 file`, `2 files`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def redactions(number: int) -> str:
    """How many redactions a file has. A zero must be said too, since it may mean that they were not recognised."""
    return f"{count(number, 'redaction') if number else 'no redactions'} found"


def place(finding: Finding) -> str:
    """Where the finding is, such as `Page 2` or `Attachment 1, page 3`."""
    parts = [finding.part, None if finding.page is None else f"page {finding.page}"]
    text = ", ".join(filter(None, parts)) or "whole file"
    return text[0].upper() + text[1:]


def places(findings: Sequence[Finding]) -> str:
    """Where several findings are, such as `pages 1-3, 7`."""
    pages = sorted({each.page for each in findings if each.page is not None and each.part is None})
    runs = [[page for _, page in run] for _, run in groupby(enumerate(pages), lambda pair: pair[1] - pair[0])]
    numbers = ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
    others = dict.fromkeys(place(each).lower() for each in findings if each.page is None or each.part is not None)
    return "; ".join([f"page{'s' * (len(pages) > 1)} {numbers}", *others] if pages else others)


def by_redaction(findings: Iterable[Finding]) -> list[tuple[str, list[Finding]]]:
    """The findings under headings, in page order, with those of one redaction together and the worst first."""
    groups: dict[tuple[str, int, int], list[Finding]] = {}
    for finding in findings:
        key = (finding.part or "", finding.page or 0, -1 if finding.redaction is None else finding.redaction)
        groups.setdefault(key, []).append(finding)
    headed = []
    numbers: dict[str, int] = {}
    for _, group in sorted(groups.items()):
        heading = place(group[0])
        if group[0].redaction is not None:
            numbers[heading] = numbers.get(heading, 0) + 1
            heading += f", redaction {numbers[heading]}"
        headed.append((heading, sorted(group, key=lambda finding: -finding.severity)))
    return headed


def odds(leakage: Leakage) -> str:
    """The measurement in plain words."""
    chance = "under 1%" if leakage.guess_probability < 0.01 else f"{leakage.guess_probability:.0%}"
    return f"A reader's best guess from the list “{leakage.dictionary}” would be right {chance} of the time."


def notes(finding: Finding) -> list[str]:
    """The sentences that follow a finding's message."""
    sentences = [] if finding.leakage is None else [odds(finding.leakage)]
    if not finding.fixable:
        sentences.append(f"Not repaired by fix: {why_not_repaired(finding)}.")
    return sentences


def why_not_repaired(finding: Finding) -> str:
    """A clause, without its full stop."""
    return (finding.reason or "it has no repair").rstrip(".")


def one_line(finding: Finding) -> str:
    """All that is known of a finding, for formats that cannot point at a page."""
    return " ".join([f"{place(finding)}: {finding.message}", *notes(finding)])


def repair_done(repair: Repair) -> str:
    """What a repair did, and what it measured."""
    notes = []
    if repair.bits_before is not None and repair.bits_after is not None:
        notes.append(f"{repair.bits_before:.1f} bits leaked before, {repair.bits_after:.1f} after")
    if repair.moved_at_most:
        notes.append(f"text moved at most {repair.moved_at_most} pt")
    return repair.message + (f" ({'; '.join(notes)})" if notes else "")


def repairs_by_page(repairs: Iterable[Repair]) -> list[tuple[str, list[Repair]]]:
    """The repairs under headings, in page order."""
    pages: dict[int, list[Repair]] = {}
    for repair in repairs:
        pages.setdefault(repair.page or 0, []).append(repair)
    return [(f"Page {page}" if page else "Whole file", group) for page, group in sorted(pages.items())]


def outcome(report: FileReport, run: Run) -> str:
    """What `fix` did with the file."""
    changed = report.sha256_after != report.sha256_before
    if run.dry_run:
        return "would be repaired" if changed else "nothing to repair"
    if report.output is None:
        return "nothing to repair"
    if not changed:
        return f"nothing to repair; copied to {report.output}"
    return "repaired in place" if report.output == report.path else f"repaired; written to {report.output}"


def fix_command(paths: Sequence[str], run: Run) -> str:
    """The command that repairs `paths`, ready to paste."""
    safe = [os.path.join(".", path) if path.startswith("-") else path for path in paths]
    words = ["redactlint", "fix", *safe, *run.policy_arguments]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def summary(run: Run) -> str:
    """The totals of a finished run."""
    totals = run.totals
    if run.fixing:
        verb = "Would repair" if run.dry_run else "Repaired"
        sentences = [f"{verb} {totals.repaired:,} of {count(totals.files, 'file')}."]
    else:
        sentences = [f"Checked {count(totals.files - totals.errors, 'file')}."]
    if totals.files > totals.errors:
        sentences.append(f"{count(totals.redactions, 'redaction')} found.")
    if totals.findings:
        kinds = ", ".join(f"{number:,} {severity}" for severity, number in sorted(totals.findings.items())[::-1])
        sentences.append(f"{count(totals.findings.total(), 'finding')}{' left' if run.fixing else ''}: {kinds}.")
    elif totals.files > totals.errors:
        sentences.append("No findings left." if run.fixing else "No findings.")
    if totals.waived:
        sentences.append(f"{count(totals.waived, 'finding')} waived.")
    if run.skipped:
        sentences.append(f"{len(run.skipped):,} skipped.")
    if totals.errors:
        sentences.append(f"{count(totals.errors, 'file')} could not be {'repaired' if run.fixing else 'read'}.")
    return " ".join(sentences)


def verdict(run: Run) -> str:
    """Whether a finished run passes, and by what measure."""
    totals = run.totals
    measure = f"at or above {run.policy.fail_on} (policy {run.policy.name})"
    if totals.failing:
        return f"Failed: {count(totals.failing, 'file')} with findings {measure}."
    if totals.errors:
        return "Failed: a file that was not read in full cannot pass."
    return (
        f"{'Would pass' if run.dry_run else 'Passed'}: nothing {measure}."
        if totals.files
        else "There was no PDF to read."
    )
