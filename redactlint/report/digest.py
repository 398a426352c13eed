"""A run as a person wants it: the worst first, one entry for each redaction, and like entries summed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from redactlint.findings import Exposure, FileReport, Finding, Severity
from redactlint.policy import Policy

HEADINGS = {
    Exposure.READABLE: "Can be read outright",
    Exposure.HINT: "Hinted at, by a width or by what was left around it",
    Exposure.OTHER: "Needs a look",
}


class GroupKey(NamedTuple):
    """What entries that are told together have in common."""

    exposure: Exposure
    severity: Severity
    rule: str
    text: str
    reason: str
    """Why `fix` leaves them, if it does."""


class Entry(NamedTuple):
    """One redaction, by the worst of its findings; or one finding that is about no redaction."""

    likeness: GroupKey
    lead: Finding


def entries_of(findings: Iterable[Finding], policy: Policy) -> list[Entry]:
    """Those above low, or at it if that fails the run. A person's decision is never hidden behind a repair."""
    least = min(policy.fail_on, Severity.MEDIUM)
    groups: dict[object, list[Entry]] = {}
    for number, finding in enumerate(each for each in findings if each.severity >= least):
        apart = finding.redaction is None or finding.elsewhere is not None
        key = number if apart else (finding.part, finding.page, finding.redaction)
        groups.setdefault(key, []).append(Entry(_likeness(finding, policy), finding))
    return [max(group, key=_rank) for group in groups.values()]


def _rank(entry: Entry) -> tuple[object, ...]:
    return entry.likeness.severity, entry.likeness.exposure, entry.lead.rule == "redaction-width", entry.lead.score


def _likeness(finding: Finding, policy: Policy) -> GroupKey:
    rule = policy.rule(finding.rule)
    exposure = rule.exposure_of(finding) if rule else Exposure.OTHER
    text = f"{rule.doc.summary}." if rule and (finding.leakage or finding.elsewhere) else finding.message
    reason = "" if finding.fixable else (finding.reason or "it has no repair").rstrip(".")
    return GroupKey(exposure, finding.severity, finding.rule, text, reason)


@dataclass
class Digest:
    """One file."""

    report: FileReport
    policy: Policy

    @cached_property
    def entries(self) -> list[Entry]:
        return entries_of(self.report.findings, self.policy)

    @property
    def low(self) -> int:
        """The findings that are in no entry."""
        return sum(each.severity < min(self.policy.fail_on, Severity.MEDIUM) for each in self.report.findings)

    @property
    def severity(self) -> Severity | None:
        return max((entry.likeness.severity for entry in self.entries), default=None)

    @cached_property
    def mended(self) -> int:
        """The entries that `fix` took away or made less grave. With none, its repairs were mere tidying."""
        before = entries_of(self.report.before or (), self.policy) if self.report.repairs else []
        left = entries_of((*self.report.findings, *self.report.waived), self.policy)
        then, now = (Counter(entry.likeness[:3] for entry in each) for each in (before, left))
        return (then - now).total()

    @property
    def rank(self) -> tuple[int, ...]:
        worst = max((entry.likeness[1::-1] for entry in self.entries), default=(0, 0))
        return (self.report.error is not None, *worst, len(self.entries), self.mended)

    def alike(self) -> dict[GroupKey, list[Finding]]:
        groups: dict[GroupKey, list[Finding]] = {}
        for likeness, lead in sorted(self.entries, key=lambda entry: entry.likeness[:2], reverse=True):
            groups.setdefault(likeness, []).append(lead)
        return groups


def worst_first(reports: Iterable[FileReport], policy: Policy) -> list[Digest]:
    """Files that rank the same stay in their order."""
    return sorted((Digest(report, policy) for report in reports), key=lambda digest: digest.rank, reverse=True)


def across(digests: Iterable[Digest]) -> Iterator[tuple[GroupKey, list[tuple[FileReport, list[Finding]]]]]:
    """Each kind of entry with the files that have it, in the order of `HEADINGS`."""
    groups: dict[GroupKey, list[tuple[FileReport, list[Finding]]]] = {}
    for digest in digests:
        for likeness, leads in digest.alike().items():
            groups.setdefault(likeness, []).append((digest.report, leads))
    return iter(sorted(groups.items(), key=lambda group: group[0][:2], reverse=True))
