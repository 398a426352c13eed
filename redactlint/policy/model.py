"""A policy once it has been read and validated."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path

from redactlint.checks.base import Rule
from redactlint.findings import FileReport, Finding, Severity
from redactlint.limits import Limits
from redactlint.policy.patterns import PathPattern
from redactlint.withheld import Terms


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
    """A built-in's name, or the file's path."""
    rules: tuple[Rule, ...]
    """The rules that are on, in the order that they repair."""
    fail_on: Severity = Severity.HIGH
    limits: Limits = field(default_factory=Limits)
    exclude: tuple[PathPattern, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    terms: Terms = field(default_factory=Terms)
    """What must appear nowhere, not even in a report."""
    fonts: tuple[Path, ...] = ()
    """Font files for the letters of a label that the packaged fonts lack."""

    def rule(self, name: str) -> Rule | None:
        """None if it is off."""
        return next((rule for rule in self.rules if rule.name == name), None)

    def excludes(self, path: Path) -> bool:
        """Whether `path` is to be left unread."""
        return any(pattern.matches(path) for pattern in self.exclude)

    def waive(self, report: FileReport, path: Path) -> FileReport:
        """Move what the waivers excuse in the file at `path` from `findings` to `waived`."""
        if not report.findings:
            return report
        waivers = [waiver for waiver in self.waivers if waiver.path.matches(path)]
        kept: list[Finding] = []
        waived = list(report.waived)
        for finding in report.findings:
            (waived if any(waiver.covers(finding) for waiver in waivers) else kept).append(finding)
        return replace(report, findings=tuple(kept), waived=tuple(waived))
