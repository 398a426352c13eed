"""Turn the paths that were given into the list of files to read."""

from __future__ import annotations

import glob
import os
import stat
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from redactlint.policy import Policy
from redactlint.policy.patterns import located

NOT_A_PDF = "not a PDF"
EXCLUDED = "excluded by the policy"
LINKED_FOLDER = "a link to a folder, which is not followed"
SIDECAR = "a macOS sidecar, which holds another file's attributes"

_APPLE_DOUBLE = b"\x00\x05\x16\x07"
_VERSION_CONTROL = {".git", ".hg", ".svn"}


@dataclass(frozen=True, slots=True)
class Input:
    name: str  # its path as reports show it
    within: str  # its path within the folder that was given, or else its bare name
    error: str | None = None  # why it cannot be read, if that is known before it is opened
    commit: str | None = None
    blob: str | None = None
    load: Callable[[], bytes] | None = None  # reads a version from a repository's history, in place of `path`

    @property
    def path(self) -> Path:
        return Path(self.name)


@dataclass(frozen=True, slots=True)
class Skipped:
    path: str
    reason: str


@dataclass(frozen=True)
class Selection:
    inputs: list[Input]
    skipped: list[Skipped]


def discover(paths: Iterable[str | os.PathLike[str]], policy: Policy, *, note_others: bool = False) -> Selection:
    """List each file once, in the order given and by name within a folder.

    A file that is named is read whatever its extension. `exclude` still applies, as pre-commit names every file.
    With `note_others`, a folder's other files are listed as skipped.
    """
    inputs: dict[object, Input] = {}
    skipped: dict[object, Skipped] = {}
    for path in map(Path, paths):
        candidates = _walk(path) if os.path.isdir(path) else [_input(path, path.name)]
        for found in candidates:
            if isinstance(found, Skipped) and found.reason == NOT_A_PDF and not note_others:
                continue
            key = _name_key(Path(found.path))
            if isinstance(found, Skipped):
                skipped.setdefault(key, found)
            elif policy.excludes(found.path):
                skipped.setdefault(key, Skipped(found.name, EXCLUDED))
            else:
                inputs.setdefault(key, found)
    return Selection(list(inputs.values()), [each for key, each in skipped.items() if key not in inputs])


def expanded(paths: Iterable[str]) -> list[str]:
    """Expand wildcards, which no Windows shell does. A pattern that matches nothing is kept, and fails later."""

    def matches(path: str) -> list[str]:
        is_pattern = ("*" in path or "?" in path) and not os.path.lexists(path)
        return sorted(glob.glob(path.replace("[", "[[]"), recursive=True)) if is_pattern else []

    return [match for path in paths for match in matches(path) or [path]]


def _name_key(path: Path) -> object:
    """A key shared by all ways to write one path. Two links to one file differ: a repair in place separates them."""
    try:
        status = path.lstat()
    except OSError:
        return str(located(path))
    real = str(located(path)) if stat.S_ISLNK(status.st_mode) else os.path.realpath(path)
    return (status.st_ino, unicodedata.normalize("NFC", real).casefold()) if status.st_ino else os.path.normcase(real)


def _walk(root: Path) -> Iterator[Input | Skipped]:
    pending = [(root, True)]
    while pending:
        path, is_folder = pending.pop()
        within = str(path.relative_to(root))
        if is_folder:
            try:
                with os.scandir(path) as listing:
                    entries = [(entry.name, entry.is_dir(follow_symlinks=False)) for entry in listing]
            except OSError as error:
                yield Input(str(path), within, f"cannot list the folder: {error.strerror}")
                continue
            entries.sort(reverse=True)
            pending += [(path / name, is_dir) for name, is_dir in entries if name not in _VERSION_CONTROL]
        elif os.path.isdir(path):
            yield Skipped(str(path), LINKED_FOLDER)
        elif path.name.lower().endswith(".pdf"):
            yield _input(path, within)
        else:
            yield Skipped(str(path), NOT_A_PDF)


def _input(path: Path, within: str) -> Input | Skipped:
    try:
        # Opening a pipe or a device could wait for ever.
        error = None if stat.S_ISREG(path.stat().st_mode) else "not a regular file"
        if error is None and path.name.startswith("._"):
            with path.open("rb") as file:
                if file.read(len(_APPLE_DOUBLE)) == _APPLE_DOUBLE:
                    return Skipped(str(path), SIDECAR)
    except FileNotFoundError:
        error = "no such file or folder"
    except OSError as failure:
        error = f"cannot be read: {failure.strerror}"
    return Input(str(path), within, error)
