"""What every format is given: the reports as they arrive, and their totals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from redactlint.findings import FileReport, Finding, Severity
from redactlint.report.digest import Digest

if TYPE_CHECKING:
    from redactlint.batch.discovery import Skipped
    from redactlint.checks.base import RuleDoc
    from redactlint.policy import Policy
    from redactlint.report.crops import Pictures


@dataclass
class Totals:
    """Counts over the reports seen so far."""

    files: int = 0
    failing: int = 0
    errors: int = 0
    repaired: int = 0
    tidied: int = 0
    """Those of the repaired files in which no leak was mended."""
    waived: int = 0
    redactions: int = 0
    findings: Counter[Severity] = field(default_factory=Counter)

    def add(self, report: FileReport, policy: Policy) -> None:
        self.files += 1
        self.failing += report.error is None and report.fails(policy.fail_on)
        self.tidied += bool(report.repairs) and not Digest(report, policy).mended
        self.errors += report.error is not None
        self.repaired += report.error is None and bool(report.repairs)
        self.redactions += len(report.redactions)
        self.waived += len(report.waived)
        self.findings.update(finding.severity for finding in report.findings)


@dataclass
class RunReport:
    """One use of `check` or `fix`. Iterate over it once; `totals` is complete after that."""

    policy: Policy
    reports: Iterable[FileReport]
    skipped: Sequence[Skipped] = ()
    fixing: bool = False
    dry_run: bool = False
    history: bool = False
    """Whether the files are versions in a repository."""
    verbose: bool = False
    """Whether every finding is told, and not only their sums."""
    paths: Sequence[str] = ()
    """The files and folders as they were given."""
    to_file: bool = False
    """Whether the report is saved, and so will be read apart from the errors on standard error."""
    policy_arguments: Sequence[str] = ()
    """The options that a suggested command must repeat to mean the same."""
    pictures: dict[str, Pictures] = field(default_factory=dict)
    """By a report's path, for the HTML format."""
    totals: Totals = field(default_factory=Totals)

    redactions: dict[str, int] = field(default_factory=dict)
    """How many were found in each file that was read, by its path. Complete, as `totals` is, at the end."""

    def __iter__(self) -> Iterator[FileReport]:
        for report in self.reports:
            self.totals.add(report, self.policy)
            if report.error is None:
                self.redactions[report.name] = len(report.redactions)
            yield report

    def gates(self, finding: Finding) -> bool:
        """Whether the finding makes the run fail."""
        return finding.severity >= self.policy.fail_on

    def doc(self, rule: str) -> RuleDoc | None:
        """The rule's entry in the manual."""
        return found.doc if (found := self.policy.rule(rule)) else None
