"""A review's decisions. Each change is written at once, and can be undone."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from redactlint.batch.decisions_file import DecidedFile, DecisionsFile, StaleDecisionsError
from redactlint.decisions import Decision
from redactlint.errors import UsageError


class SavedDecisions:
    def __init__(self, path: Path) -> None:
        self.file = DecisionsFile.read(path) if path.exists() else DecisionsFile(path)
        self.changes = 0  # how often they were changed or undone
        self._earlier: list[dict[str, DecidedFile]] = []
        self._on_disk = self._read()

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    def about(self, path: Path, sha256: str) -> tuple[Decision, ...] | None:
        """None if the decisions are about another version of the file."""
        try:
            return self.file.about(path, sha256)
        except StaleDecisionsError:
            return None

    def change(self, files: Iterable[tuple[Path, str, tuple[Decision, ...]]]) -> None:
        """Give each of these files its digest and all its decisions, as one step."""
        before, after = self.file.files, dict(self.file.files)
        for path, sha256, decisions in files:
            after.pop(self.file.entry_for(path, sha256) or "", None)
            if decisions:
                after[self.file.name_of(path)] = DecidedFile(sha256, decisions)
        if after != before:
            self._store(after)
            self._earlier.append(before)

    def undo(self) -> None:
        if not self._earlier:
            raise UsageError("there is nothing to undo")
        self._store(self._earlier[-1])
        self._earlier.pop()

    def _store(self, files: dict[str, DecidedFile]) -> None:
        """The decisions change only once they are saved."""
        if self._read() != self._on_disk:
            raise UsageError(f"something else has changed {self.file.path.name}, so start the review again")
        changed = DecisionsFile(self.file.path)
        changed.files = files
        changed.write()
        self.file, self._on_disk = changed, self._read()
        self.changes += 1

    def _read(self) -> bytes | None:
        return self.file.path.read_bytes() if self.file.path.is_file() else None
