"""Remember the reports of files that passed with no redaction, and give them back in place of a check."""

from __future__ import annotations

import json
import os
import zlib
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from redactlint.batch.cache.folder import CacheFolder
from redactlint.batch.cache.settings import depends_on_path, digest_of_settings
from redactlint.batch.digests import digest_of
from redactlint.batch.inconsistent_redaction import Sought
from redactlint.batch.tasks import Task
from redactlint.errors import ReadError
from redactlint.findings import Confidence, FileReport, Finding, Severity
from redactlint.policy import Policy
from redactlint.word_hashes import Probes, Words


class PassCache:
    """For the tasks of one run, which share a policy and a password. Any thread may call it."""

    def __init__(self, folder: CacheFolder, policy: Policy, password: str) -> None:
        self.folder, self._policy = folder, policy
        self._settings, self._by_path = digest_of_settings(policy, password), depends_on_path(policy)

    def report(self, task: Task, check: Callable[[], FileReport]) -> FileReport:
        """The report that `check` would give."""
        key = None if task.decisions or task.reveal else self._key(b"report", task)
        if key and (stored := self.folder.get(key)):
            return _report_from(json.loads(zlib.decompress(stored)), task.name)
        report = check()
        if key and self._is_plain_pass(report) and key == self._key(b"report", task):  # it may have changed meanwhile
            self.folder.put(key, zlib.compress(json.dumps(_stored(report)).encode()))
        return report

    def words(self, task: Task, sought: Sought, read: Callable[[], Words]) -> Words:
        """What `read` would give; or no words, if the file is known to have none of those that are sought."""
        key = self._key(b"unrelated" + sought.digest, task)
        if key and self.folder.get(key) is not None:
            return Words()
        words = read()
        if key and not any(sought.places_in(words)) and key == self._key(b"unrelated" + sought.digest, task):
            self.folder.put(key, b"")
        return words

    def _key(self, purpose: bytes, task: Task) -> bytes | None:
        try:
            digest = digest_of(task.source)
        except ReadError:
            return None
        return ascii((purpose, self._settings, digest, self._by_path and (task.name, os.getcwd()))).encode()

    def _is_plain_pass(self, report: FileReport) -> bool:
        """Waivers and the baseline play no part. They are applied afterwards, to a remembered report as to any."""
        redacted = report.redactions or report.probes.marks or any(f.leakage or f.elsewhere for f in report.findings)
        return not (report.error or redacted or report.fails(self._policy.fail_on))


def _stored(report: FileReport) -> list[Any]:
    return [report.pages, report.signatures_removed, [asdict(replace(each, hidden=None)) for each in report.findings]]


def _report_from(stored: list[Any], name: str) -> FileReport:
    pages, signatures, findings = stored
    return FileReport(
        name, pages, tuple(map(_finding_from, findings)), probes=Probes(pages), signatures_removed=signatures
    )


def _finding_from(stored: dict[str, Any]) -> Finding:
    typed: dict[str, Any] = {"severity": Severity(stored["severity"]), "confidence": Confidence(stored["confidence"])}
    typed["lines"] = tuple(map(tuple, stored["lines"]))
    return Finding(**stored | typed)
