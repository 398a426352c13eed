"""What every format is given: the reports as they arrive, and their totals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from redactlint.findings import Confidence, FileReport, Finding, Severity
from redactlint.report.digest import Digest

if TYPE_CHECKING:
    from redactlint.batch.discovery import Skipped
    from redactlint.checks.base import RuleDoc
    from redactlint.policy import Policy
    from redactlint.report.crops import Crops


def doubtful_marks(report: FileReport) -> int:
    return sum(finding.confidence is Confidence.DOUBTFUL for finding in report.findings)


@dataclass
class Totals:
    """Counts over the reports seen so far."""

    files: int = 0
    failing: int = 0
    errors: int = 0
    repaired: int = 0
    tidied: int = 0  # repaired files in which no leak was removed or lessened
    unsigned: int = 0  # files that lost a digital signature, or would
    waived: int = 0
    redactions: int = 0
    findings: Counter[Severity] = field(default_factory=Counter)

    def add(self, report: FileReport, policy: Policy) -> None:
        self.files += 1
        if report.error is not None:
            self.errors += 1
        elif report.fails(policy.fail_on):
            self.failing += 1
        if report.repairs and report.error is None:
            self.repaired += 1
        if report.repairs and not Digest(report, policy).mended:
            self.tidied += 1
        if report.signatures_removed and report.error is None:
            self.unsigned += 1
        self.redactions += len(report.redactions)
        self.waived += len(report.waived)
        self.findings.update(finding.severity for finding in report.findings)


@dataclass
class RunReport:
    """One run of a command. Iterate over it once; `totals` and `redactions` are complete after that."""

    policy: Policy
    reports: Iterable[FileReport]
    skipped: Sequence[Skipped] = ()
    fixing: bool = False
    dry_run: bool = False
    history: bool = False  # whether the files are versions in a repository
    verbose: bool = False  # whether to list every finding, and not only the groups
    quiet: bool = False  # whether to list only what fails
    in_commit_hook: bool = False
    paths: Sequence[str] = ()  # the files and folders as they were given
    to_file: bool = False  # whether the report is saved, and so will be read without the errors on standard error
    policy_arguments: Sequence[str] = ()  # the options that a suggested command must repeat to use the same policy
    in_lfs: Collection[str | None] = ()  # the blobs that only point into Git LFS
    unpushed: Collection[str | None] = ()  # the blobs that no remote is known to have
    omitted: int = 0  # the findings for which the format had no room
    crops: dict[str, Crops] = field(default_factory=dict)  # for the HTML format, by `FileReport.name`
    totals: Totals = field(default_factory=Totals)
    redactions: dict[str, int] = field(default_factory=dict)  # how many each readable file has, by `FileReport.name`
    possible: dict[str, int] = field(default_factory=dict)  # the same for doubtful marks

    def __iter__(self) -> Iterator[FileReport]:
        for report in self.reports:
            self.totals.add(report, self.policy)
            if report.error is None:
                self.redactions[report.name] = len(report.redactions)
                self.possible[report.name] = doubtful_marks(report)
            yield report

    @property
    def silent(self) -> bool:
        """Whether a finished run has nothing to print."""
        return self.quiet and not (self.totals.failing or self.totals.errors)

    def gates(self, finding: Finding) -> bool:
        """Whether the finding makes the run fail."""
        return finding.severity >= self.policy.fail_on

    def doc(self, rule: str) -> RuleDoc | None:
        return found.doc if (found := self.policy.rule(rule)) else None
