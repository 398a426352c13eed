"""The calls that run in a worker. Only these import the engine, and with it the native libraries."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from redactlint.batch.worker import give_back_memory
from redactlint.decisions import Decision
from redactlint.errors import RedactlintError
from redactlint.findings import FileReport
from redactlint.page_batches import LONG_FILE_PAGES, BatchMap, in_this_process
from redactlint.word_hashes import Probes, Words

if TYPE_CHECKING:
    from redactlint.engine import Job
    from redactlint.policy import Policy

T = TypeVar("T")


@dataclass(frozen=True)
class Task:
    """The work on one file. It mirrors `engine.Job`, which the parent process has no need to import."""

    source: Path | bytes
    name: str
    policy: Policy
    password: str = ""
    reveal: bool = False
    decisions: tuple[Decision, ...] = ()

    def check(self) -> FileReport:
        from redactlint import engine

        return engine.check_file(self.job())

    def if_short(self, work: Callable[[], T]) -> T | int:
        """The result of `work` for a short file; for one long enough to split among workers, its page count."""
        from redactlint import engine

        try:
            count = engine.count_pages(self.job())
        except RedactlintError:
            return work()
        return count if count >= LONG_FILE_PAGES else work()

    def survey(self, pages: range) -> bytes:
        """The pages' summaries, pickled so that the parent can pass them on unread."""
        from redactlint import engine

        return pickle.dumps(engine.survey_pages(self.job(), pages))

    def conclude(self, surveys: list[bytes]) -> FileReport:
        """The report, from every batch's survey in page order."""
        from redactlint import engine

        return engine.check_file(self.job(), [summary for survey in surveys for summary in pickle.loads(survey)])

    def words(self, probes: Probes, pages: range) -> Words:
        from redactlint.engine.checking import read_words

        return read_words(self.job(), probes, pages)

    def fix(self, map_batches: BatchMap = in_this_process) -> tuple[FileReport, bytes | None]:
        from redactlint import engine

        return engine.fix_file(self.job(), map_batches)

    def job(self) -> Job:
        from redactlint.engine import Job

        return Job(self.source, self.name, self.policy, self.password, self.reveal, self.decisions)


def outcome_of(call: Callable[[], T]) -> T | RedactlintError:
    """The result of `call`, or the `RedactlintError` that it raised, for the parent to raise again."""
    from redactlint.engine.job import readable

    try:
        with readable():
            return call()
    except RedactlintError as error:
        return error
    finally:
        give_back_memory()
