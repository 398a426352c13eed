"""A policy once it has been read and validated."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

from redactlint.checks.base import Rule
from redactlint.findings import FileReport, Finding, Severity
from redactlint.limits import Limits
from redactlint.policy.patterns import PathPattern
from redactlint.withheld import Terms
from redactlint.withheld.matches import masked


@dataclass(frozen=True)
class Waiver:
    """A decision that some findings are acceptable."""

    path: PathPattern
    reason: str
    rule: str | None = None
    page: int | None = None

    def covers(self, finding: Finding) -> bool:
        """Whether the rule and page agree. An attachment's page numbers are not those of the file."""
        on_page = self.page is None or (self.page == finding.page and finding.part is None)
        return on_page and self.rule in (None, finding.rule)


@dataclass(frozen=True)
class Policy:
    """What to check and repair. Make one with `load_policy`."""

    name: str
    """A built-in policy's name, or the file's path."""
    rules: tuple[Rule, ...]
    """The rules that are on, in the order that they repair."""
    fail_on: Severity = Severity.HIGH
    limits: Limits = field(default_factory=Limits)
    exclude: tuple[PathPattern, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    terms: Terms = field(default_factory=Terms)
    """The withheld terms, which must appear nowhere, not even in a report."""
    fonts: tuple[Path, ...] = ()
    """Font files for the letters of a label that the packaged fonts lack."""
    keep_signed: bool = False
    """Whether `fix` copies a signed file unchanged unless it fails."""
    baseline: Path | None = None
    """The file of findings to waive. It is read when a run starts, since `--write-baseline` may be about to make it."""

    def rule(self, name: str) -> Rule | None:
        """The rule called `name`, or None if it is off."""
        return next((rule for rule in self.rules if rule.name == name), None)

    @property
    def sought_terms(self) -> int:
        return self.terms.count if any(rule.finder is self.terms for rule in self.rules) else 0

    @property
    def left_out(self) -> tuple[str, ...]:
        """Sentences that name the lines and columns of the user's lists which are not used."""
        return (*self.terms.left_out, *(each for source in self.rules[0].dictionaries for each in source.left_out))

    def masked(self, text: str, mask: str = "[withheld]") -> str:
        """The text without the withheld terms, whether or not their rule is on, and without identifiers."""
        for finder in (each for rule in self.rules if (each := rule.finder) and each is not self.terms):
            text = masked(finder, text, mask)
        return self.terms.masked(text, mask)

    def excludes(self, path: Path) -> bool:
        return any(pattern.matches(path) for pattern in self.exclude)

    def idle_waivers(self, paths: Collection[Path]) -> list[Waiver]:
        """The waivers that match neither one of `paths` nor any file on the disk."""
        unmet = (each for each in self.waivers if not any(map(each.path.matches, paths)))
        return [each for each in unmet if not each.path.exists()]

    def waive(self, report: FileReport, path: Path) -> FileReport:
        """Move the findings that a waiver covers in the file at `path` from `findings` to `waived`."""
        if not report.findings:
            return report
        waivers = [waiver for waiver in self.waivers if waiver.path.matches(path)]
        return with_waived(report, [any(waiver.covers(finding) for waiver in waivers) for finding in report.findings])


def with_waived(report: FileReport, is_waived: list[bool]) -> FileReport:
    """Move findings to `waived`. `is_waived` has one entry for each of `report.findings`."""
    pairs = list(zip(report.findings, is_waived, strict=True))
    kept = tuple(finding for finding, waived in pairs if not waived)
    return replace(report, findings=kept, waived=(*report.waived, *(finding for finding, waived in pairs if waived)))
