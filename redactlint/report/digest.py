"""A run summarised for people: the worst first, one entry for each redaction, and similar entries grouped."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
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


Place = tuple[str | None, int | None, int | None]  # an attachment, a page and a redaction's number
TEXT_IS_GONE = "The text is gone, and only its width remains."
_COVERED_CONTENT_RULES = ("text-under-box", "graphics-under-box", "data-under-box", "unapplied-redaction")


class GroupKey(NamedTuple):
    """Entries with the same key are reported together."""

    exposure: Exposure
    severity: Severity
    rule: str
    text: str
    reason: str  # why `fix` leaves them, if it does


class Entry(NamedTuple):
    """One redaction, by the worst of its findings; or one finding that is about no redaction."""

    key: GroupKey
    lead: Finding


def entries_of(findings: Iterable[Finding], policy: Policy) -> list[Entry]:
    """Entries for the listed findings. One about two places stands alone, since a person must decide on it."""
    least = _least_listed(policy)
    groups: dict[object, list[Entry]] = {}
    for number, finding in enumerate(each for each in findings if each.severity >= least):
        apart = finding.redaction is None or finding.elsewhere is not None
        place = number if apart else place_of(finding)
        groups.setdefault(place, []).append(Entry(_group_key(finding, policy), finding))
    return [max(group, key=_rank) for group in groups.values()]


def exposure_of(finding: Finding, policy: Policy) -> Exposure:
    rule = policy.rule(finding.rule)
    return rule.exposure_of(finding) if rule else Exposure.OTHER


def lead_of(findings: Iterable[Finding], policy: Policy) -> Finding:
    """The finding that stands for a redaction."""
    return max((Entry(_group_key(each, policy), each) for each in findings), key=_rank).lead


def sound_redactions(report: FileReport, policy: Policy) -> set[Place]:
    """The redactions that were searched for covered content, and have none, waived or not."""
    if not all(map(policy.rule, _COVERED_CONTENT_RULES)):
        return set()
    readable = (each for each in (*report.findings, *report.waived) if exposure_of(each, policy) is Exposure.READABLE)
    places: set[Place] = {(each.part, each.page, each.number) for each in report.redactions}
    return places - set(map(place_of, readable))


def place_of(finding: Finding) -> Place:
    return finding.part, finding.page, finding.redaction


def _least_listed(policy: Policy) -> Severity:
    """Low findings are only counted, unless they fail the run."""
    return min(policy.fail_on, Severity.MEDIUM)


def why_not_repaired(finding: Finding) -> str:
    return (finding.reason or "it has no repair").rstrip(".")


def _rank(entry: Entry) -> tuple[object, ...]:
    return entry.key.severity, entry.key.exposure, entry.lead.rule == "redaction-width", entry.lead.score


def _group_key(finding: Finding, policy: Policy) -> GroupKey:
    rule = policy.rule(finding.rule)
    text = f"{rule.doc.summary}." if rule and (finding.leakage or finding.elsewhere) else finding.message
    reason = "" if finding.fixable else why_not_repaired(finding)
    return GroupKey(exposure_of(finding, policy), finding.severity, finding.rule, text, reason)


@dataclass
class Digest:
    report: FileReport
    policy: Policy

    @cached_property
    def entries(self) -> list[Entry]:
        return [self._reassuring(entry) for entry in entries_of(self.report.findings, self.policy)]

    @cached_property
    def sound(self) -> set[Place]:
        return sound_redactions(self.report, self.policy)

    def _reassuring(self, entry: Entry) -> Entry:
        if entry.key.exposure is Exposure.HINT and place_of(entry.lead) in self.sound:
            return Entry(entry.key._replace(text=f"{TEXT_IS_GONE} {entry.key.text}"), entry.lead)
        return entry

    @property
    def low(self) -> int:
        """How many findings are too low to be in an entry."""
        return sum(each.severity < _least_listed(self.policy) for each in self.report.findings)

    @property
    def severity(self) -> Severity | None:
        return max((entry.key.severity for entry in self.entries), default=None)

    @cached_property
    def mended(self) -> int:
        """How many entries `fix` removed or made less severe. If none, its repairs only tidied the file."""
        before = entries_of(self.report.before or (), self.policy) if self.report.repairs else []
        left = entries_of((*self.report.findings, *self.report.waived), self.policy)
        then, now = (Counter((key.exposure, key.severity, key.rule) for key, _ in each) for each in (before, left))
        return (then - now).total()

    @property
    def rank(self) -> tuple[int, ...]:
        worst = max(((key.severity, key.exposure) for key, _ in self.entries), default=(0, 0))
        return (self.report.error is not None, *worst, len(self.entries), self.mended)

    def alike(self) -> dict[GroupKey, list[Finding]]:
        groups: dict[GroupKey, list[Finding]] = {}
        for key, lead in sorted(self.entries, key=lambda entry: (entry.key.exposure, entry.key.severity), reverse=True):
            groups.setdefault(key, []).append(lead)
        return groups


def worst_first(reports: Iterable[FileReport], policy: Policy) -> list[Digest]:
    """Files that rank the same stay in their order."""
    return sorted((Digest(report, policy) for report in reports), key=lambda digest: digest.rank, reverse=True)


def across(digests: Iterable[Digest]) -> list[tuple[GroupKey, list[tuple[FileReport, list[Finding]]]]]:
    """Each kind of entry with the files that have it, in the order of `HEADINGS`."""
    groups: dict[GroupKey, list[tuple[FileReport, list[Finding]]]] = {}
    for digest in digests:
        for key, leads in digest.alike().items():
            groups.setdefault(key, []).append((digest.report, leads))
    return sorted(groups.items(), key=lambda group: (group[0].exposure, group[0].severity), reverse=True)
