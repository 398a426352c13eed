"""The calls that run in a worker. Only these import the engine, and with it the native libraries."""

from __future__ import annotations

import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from redactlint.errors import RedactlintError
from redactlint.findings import FileReport
from redactlint.passages import Probes, Words

if TYPE_CHECKING:
    from redactlint.engine import Job
    from redactlint.policy import Policy


@dataclass(frozen=True)
class Task:
    """The work on one file. It mirrors `engine.Job`, which the parent process has no need to import."""

    source: Path | bytes
    name: str
    policy: Policy
    password: str = ""
    reveal: bool = False

    def check(self) -> FileReport:
        from redactlint import engine

        return engine.check_file(self.job())

    def check_if_shorter(self, pages: int) -> FileReport | int:
        """The report, or else the number of pages if there are at least `pages`."""
        from redactlint import engine

        try:
            count = engine.count_pages(self.job())
        except RedactlintError:
            return self.check()
        return count if count >= pages else self.check()

    def survey(self, pages: range) -> bytes | None:
        """The pages' summaries, pickled so that the parent can pass them on unread; None if they cannot be made."""
        from redactlint import engine

        try:
            return pickle.dumps(engine.survey_pages(self.job(), pages))
        except RedactlintError:
            return None

    def conclude(self, surveys: list[bytes]) -> FileReport:
        """The report, from every batch's survey in page order."""
        from redactlint import engine

        return engine.check_file(self.job(), [summary for survey in surveys for summary in pickle.loads(survey)])

    def words(self, probes: Probes) -> Words:
        from redactlint.engine.check import read_words

        return read_words(self.job(), probes)

    def fix(self) -> tuple[FileReport, bytes | None]:
        from redactlint import engine

        return engine.fix_file(self.job())

    def job(self) -> Job:
        from redactlint.engine import Job

        return Job(self.source, self.name, self.policy, self.password, self.reveal)
