"""What stands between a file's findings and the verdict: a person's decisions, the waivers and the baseline."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

from redactlint.baseline import Baseline
from redactlint.batch.decisions_file import DecisionsFile
from redactlint.batch.digests import digest_of
from redactlint.batch.tasks import Task
from redactlint.decisions import Decision
from redactlint.findings import FileReport, Finding
from redactlint.policy import Policy
from redactlint.policy.left import with_left_waived


@dataclass(frozen=True)
class Gate:
    policy: Policy
    baseline: Baseline | None = None
    decisions: DecisionsFile | None = None

    @classmethod
    def load(cls, policy: Policy, decisions: Path | None = None) -> Gate:
        """Read the policy's baseline, and the decisions. Raises `PolicyError`."""
        read = None if decisions is None else DecisionsFile.read(decisions)
        if read:
            read.require_obeyed(policy)
        return cls(policy, Baseline.read(policy.baseline, policy) if policy.baseline else None, read)

    def decided(self, task: Task, path: Path | None) -> Task:
        """The task with the decisions about its file. Raises `ReadError` if they are about another version."""
        if self.decisions is None:
            return task
        return replace(task, decisions=self.decisions.about(path, digest_of(task.source)))

    def waive(self, report: FileReport, path: Path | None, decisions: tuple[Decision, ...]) -> FileReport:
        """`path` is None for a file that was given as bytes, which no waiver can name."""
        report = with_left_waived(report, decisions, self.policy)
        if path is None:
            return report
        report = self.policy.waive(report, path)
        return self.baseline.waive(report, path) if self.baseline else report

    def masked(self, report: FileReport) -> FileReport:
        """The report with no withheld term or identifier in its paths."""
        masked = self.policy.masked

        def mask(finding: Finding) -> Finding:
            if (other := finding.elsewhere) is None:
                return finding
            path = masked(other.path)
            message = finding.message.replace(other.path, path)
            return replace(finding, message=message, elsewhere=other._replace(path=path))

        output, error = (text and masked(text) for text in (report.output, report.error))
        report = replace(report, findings=tuple(map(mask, report.findings)), waived=tuple(map(mask, report.waived)))
        return replace(report, path=masked(report.path), output=output, error=error)
