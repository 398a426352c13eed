"""The sentences that several formats share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from redactlint.findings import SIGNATURE, Exposure, FileReport, Finding, Repair, Severity
from redactlint.report import odds
from redactlint.report.digest import HEADINGS, TEXT_IS_GONE, Digest, exposure_of, lead_of, place_of, why_not_repaired
from redactlint.report.run import RunReport, doubtful_marks

_MOST_SKIPPED = 5  # that are named, for each reason
_COUNTED = {Exposure.READABLE: "can be read", Exposure.HINT: "hinted at", Exposure.OTHER: "to look at"}
_MOST_NAMED_FILES = 3


def count(number: int, noun: str) -> str:
    """`1 file`, `2 files`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def redactions(sure: int, possible: int) -> str:
    """How many redactions a file has. A zero must be said too, since it may mean that they were not recognised."""
    if not sure:
        return count(possible, "possible redaction") if possible else "no redactions found"
    return f"{count(sure, 'redaction')} found" + (f", and {possible:,} possible" if possible else "")


def place(finding: Finding) -> str:
    """Where the finding is, such as `Page 2` or `Attachment 1, page 3`."""
    if finding.page is None:
        return capitalised(finding.part or "whole file")
    return capitalised(f"{finding.part}, page {finding.page}") if finding.part else f"Page {finding.page}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def places(findings: Sequence[Finding]) -> str:
    """Where several findings are, such as `pages 1-3, 7`."""
    pages = _page_ranges(each.page for each in findings if each.part is None)
    others = dict.fromkeys(place(each).lower() for each in findings if each.page is None or each.part is not None)
    return "; ".join(part for part in (pages, *others) if part)


def _page_ranges(given: Iterable[int | None]) -> str:
    pages = sorted({page for page in given if page is not None})
    runs = [[page for _, page in run] for _, run in groupby(enumerate(pages), lambda pair: pair[1] - pair[0])]
    numbers = ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
    noun = "pages" if len(pages) > 1 else "page"
    return f"{noun} {numbers}" if pages else ""


def by_redaction(digest: Digest) -> list[tuple[str, list[Finding]]]:
    """The findings under headings, worst first: grouped by redaction, with similar redactions listed once."""
    groups: dict[tuple[str, int, int], list[Finding]] = {}
    for finding in digest.report.findings:
        key = (finding.part or "", finding.page or 0, -1 if finding.redaction is None else finding.redaction)
        groups.setdefault(key, []).append(finding)
    alike: dict[object, list[list[Finding]]] = {}
    for _, group in sorted(groups.items()):
        group.sort(key=lambda finding: -finding.severity)
        shown = tuple((each.redaction is None, each.severity, each.rule, each.message, each.hidden) for each in group)
        alike.setdefault((shown, place_of(group[0]) in digest.sound), []).append(group)
    worst = sorted(alike.values(), key=lambda each: (-each[0][0].severity, each[0][0].page is None))
    return [(_heading([group[0] for group in each]), each[0]) for each in worst]


def about_box(findings: Sequence[Finding], digest: Digest) -> str:
    """What is wrong at one redaction. Its findings about the width tell of one leak, so only the worst is given."""
    policy = digest.policy
    hints = [each for each in findings if exposure_of(each, policy) is Exposure.HINT]
    others = dict.fromkeys(each.message for each in findings if each not in hints)
    if place_of(findings[0]) in digest.sound:
        return " ".join([TEXT_IS_GONE, *([lead_of(hints, policy).message] if hints else ()), *others])
    if not others:
        return lead_of(hints, policy).message
    is_serious = any(each.severity > Severity.LOW for each in hints)
    return " ".join([*others, *([lead_of(hints, policy).message] if is_serious else ())])


def exposure_heading(exposure: Exposure, run: RunReport) -> str:
    return HEADINGS[exposure] + (", after the repair" if run.fixing else "")


def _heading(leads: Sequence[Finding]) -> str:
    where = places(leads)
    if leads[0].redaction is not None:
        where += f", redaction {leads[0].redaction}" if len(leads) == 1 else f", {count(len(leads), 'redaction')}"
    return capitalised(where)


def summed(leads: Sequence[Finding]) -> str:
    """Describe a file's similar entries: how many, where, and the worst odds."""
    where = places(leads)
    if leads[0].page is not None:
        where = f"{count(len(leads), 'place' if leads[0].redaction is None else 'redaction')} on {where}"
    elif len(leads) > 1:
        where = count(len(leads), "place")
    others: dict[str, list[int | None]] = {}
    for other in (each.elsewhere for each in leads if each.elsewhere):
        others.setdefault(str(other), []).append(other.page)
    if named := [f"{_page_ranges(pages)} of {name}" for name, pages in others.items()]:
        more = " and more" if len(named) > _MOST_NAMED_FILES else ""
        where += f"; see {', '.join(named[:_MOST_NAMED_FILES])}{more}"
    if measured := [each for each in leads if each.leakage]:
        where += f"; at worst, {odds.in_brief(max(measured, key=lambda each: each.score))}"
    return where


def one_line(finding: Finding) -> str:
    """All that is known of a finding, for formats that cannot point at a page."""
    line = f"{place(finding)}: {finding.message}"
    if finding.leakage is not None:
        line += f" {odds.in_full(finding)}"
    return line if finding.fixable else f"{line} Not repaired by fix: {why_not_repaired(finding)}."


def repair_done(repair: Repair) -> str:
    notes = []
    if repair.bits_before is not None and repair.bits_after is not None:
        notes.append(f"{repair.bits_before:.1f} bits leaked before, {repair.bits_after:.1f} after")
    if repair.moved_at_most:
        notes.append(f"text moved at most {repair.moved_at_most} pt")
    return repair.message + (f" ({'; '.join(notes)})" if notes else "")


def repairs_by_page(repairs: Iterable[Repair]) -> list[tuple[str, list[Repair]]]:
    pages: dict[int, list[Repair]] = {}
    for repair in repairs:
        pages.setdefault(repair.page or 0, []).append(repair)
    return [(f"Page {page}" if page else "Whole file", group) for page, group in sorted(pages.items())]


def repairs_summed(repairs: Iterable[Repair], run: RunReport) -> Iterator[str]:
    """What was done to the whole file, and one line for each rule that changed several pages."""
    by_rule: dict[object, list[Repair]] = {}
    for repair in repairs:
        by_rule.setdefault(repair.rule if repair.page else repair, []).append(repair)
    for first, *rest in by_rule.values():
        doc = run.doc(first.rule)
        pages = _page_ranges(each.page for each in (first, *rest))
        said = f"Repaired: {doc.summary[0].lower()}{doc.summary[1:]}." if doc and rest else first.message
        yield f"{pages.capitalize()}: {said}" if pages else said


def state(digest: Digest, run: RunReport) -> str:
    """Summarise one file in one line."""
    report = digest.report
    counts = Counter(entry.key.exposure for entry in digest.entries if entry.lead.redaction is not None)
    found = [f"{counts[exposure]:,} {said}" for exposure, said in _COUNTED.items() if counts[exposure]]
    if others := sum(entry.lead.redaction is None for entry in digest.entries):
        found.append(count(others, "other finding" if found else "finding"))
    found += [f"{number:,} {said}" for number, said in ((digest.low, "low"), (len(report.waived), "waived")) if number]
    line = redactions(len(report.redactions), doubtful_marks(report))
    if found:
        line += ("; left: " if run.fixing else "; ") + ", ".join(found)
    parts = (_outcome(digest, run) if run.fixing else "", _signatures(report, run), line)
    return "; ".join(part for part in parts if part)


def _signatures(report: FileReport, run: RunReport) -> str:
    if not report.signatures_removed or run.history:
        return ""
    signatures = count(report.signatures_removed, "digital signature")
    if not run.fixing:
        return f"fix would remove {signatures}"
    shown = _page_ranges(each.page for each in report.repairs if each.rule == SIGNATURE)
    removed = f"{signatures} {'would be ' if run.dry_run else ''}removed"
    return f"{removed}, but still shown on {shown}" if shown else removed


def _outcome(digest: Digest, run: RunReport) -> str:
    report = digest.report
    show_output = run.verbose and report.output is not None
    if report.sha256_after == report.sha256_before:
        return f"nothing to repair; copied to {report.output}" if show_output else "nothing to repair"
    in_place = report.output == report.path
    done = "repaired" if digest.mended else "changed" if report.signatures_removed else "only tidied"
    done = f"would be {done}" if run.dry_run else done
    if in_place:
        done += " in place"
    if digest.mended:
        done += f" ({count(digest.mended, 'leak')})"
    return f"{done}; written to {report.output}" if show_output and not in_place else done


def summary(run: RunReport) -> str:
    """The totals of a finished run."""
    totals = run.totals
    if run.fixing:
        verb, tidy = ("Would repair", "tidy") if run.dry_run else ("Repaired", "tidied")
        only = "" if totals.unsigned else "only "
        tidied = f", and {only}{tidy} {totals.tidied:,}" if totals.tidied else ""
        sentences = [f"{verb} {totals.repaired - totals.tidied:,} of {count(totals.files, 'file')}{tidied}."]
    else:
        sentences = [f"Checked {count(totals.files - totals.errors, 'file')}."]
    if totals.files > totals.errors:
        possible = f", and {number:,} possible" if (number := sum(run.possible.values())) else ""
        sentences.append(f"{count(totals.redactions, 'redaction')} found{possible}.")
    if totals.findings:
        kinds = ", ".join(f"{number:,} {severity}" for severity, number in sorted(totals.findings.items())[::-1])
        sentences.append(f"{count(totals.findings.total(), 'finding')}{' left' if run.fixing else ''}: {kinds}.")
    elif totals.files > totals.errors:
        sentences.append("No findings left." if run.fixing else "No findings.")
    if totals.unsigned and not run.history:
        verb = "lost" if run.fixing and not run.dry_run else "would lose"
        sentences.append(f"{count(totals.unsigned, 'file')} {verb} a digital signature to the repair.")
    if totals.waived:
        sentences.append(f"{count(totals.waived, 'finding')} waived.")
    if run.skipped:
        sentences.append(f"{len(run.skipped):,} skipped.")
    if run.policy.sought_terms:
        sentences.append(sought(run))
    sentences += run.policy.left_out
    if totals.errors:
        sentences.append(f"{count(totals.errors, 'file')} could not be {'repaired' if run.fixing else 'read'}.")
    return " ".join(sentences)


def sought(run: RunReport) -> str:
    return f"Sought {count(run.policy.sought_terms, 'withheld term')}."


def omitted(run: RunReport) -> str:
    return f"GitHub takes no more results, so the {run.omitted:,} least severe are left out. Other formats give all."


def _what_was_skipped(run: RunReport) -> str:
    by_reason: dict[str, list[str]] = {}
    for each in run.skipped:
        by_reason.setdefault(each.reason, []).append(each.path)
    groups = []
    for reason, paths in by_reason.items():
        more = f" and {len(paths) - _MOST_SKIPPED:,} more" if len(paths) > _MOST_SKIPPED else ""
        groups.append(f"{', '.join(paths[:_MOST_SKIPPED])}{more} ({reason})")
    return f" Skipped: {'; '.join(groups)}." if groups else ""


def verdict(run: RunReport) -> str:
    """Whether a finished run passes, and by what measure."""
    totals = run.totals
    measure = f"at or above {run.policy.fail_on} (policy {run.policy.name})"
    if totals.failing:
        return f"Failed: {count(totals.failing, 'file')} with findings {measure}."
    if totals.errors:
        return f"Failed: a file that was not {'repaired' if run.fixing else 'read in full'} cannot pass."
    if not totals.files:
        return f"There was no PDF to read.{_what_was_skipped(run)}"
    return f"{'Would pass' if run.dry_run else 'Passed'}: nothing {measure}."
