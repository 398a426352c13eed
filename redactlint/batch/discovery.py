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
ARCHIVE = "a ZIP archive, whose PDFs only `check` reads; unpack it first"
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
    load: Callable[[], bytes] | None = None  # reads it from a repository's history or an archive, in place of `path`
    in_lfs: bool = False
    unpushed: bool = False  # whether no remote is known to have this version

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


def discover(
    paths: Iterable[str | os.PathLike[str]], policy: Policy, *, note_others: bool = False, open_archives: bool = True
) -> Selection:
    """List each file once, in the order given and by name within a folder.

    A file that is named is read whatever its extension. `exclude` still applies, as pre-commit names every file.
    With `note_others`, or if there is nothing to read, a folder's other files are listed as skipped.
    """
    inputs: dict[object, Input] = {}
    skipped: dict[object, Skipped] = {}
    for path in map(Path, paths):
        candidates = _walk(path) if os.path.isdir(path) else [_input(path, path.name)]
        for found in (each for file in candidates for each in _unpacked(file, policy, open_archives=open_archives)):
            if isinstance(found, Skipped) and found.reason == NOT_A_PDF and inputs and not note_others:
                continue
            key = _name_key(Path(found.path))
            if isinstance(found, Skipped):
                skipped.setdefault(key, found)
            elif policy.excludes(found.path):
                skipped.setdefault(key, Skipped(found.name, EXCLUDED))
            else:
                inputs.setdefault(key, found)
    noted = (each for key, each in skipped.items() if key not in inputs)
    return Selection(
        list(inputs.values()), [each for each in noted if note_others or not inputs or each.reason != NOT_A_PDF]
    )


def _unpacked(found: Input | Skipped, policy: Policy, *, open_archives: bool) -> Iterator[Input | Skipped]:
    """The file itself; or for a ZIP archive, its members."""
    if isinstance(found, Skipped) or found.error or not is_zip_name(found.name) or policy.excludes(found.path):
        yield found
    elif not open_archives:
        yield Skipped(found.name, ARCHIVE)
    else:
        from redactlint.batch.archives import members

        for member in members(found.path.absolute(), policy.limits):
            name = os.path.join(found.name, *member.parts)
            if member.load or member.error:
                yield Input(name, os.path.join(found.within, *member.parts), member.error, load=member.load)
            else:
                yield Skipped(name, NOT_A_PDF)


def is_zip_name(name: str) -> bool:
    return name.lower().endswith(".zip")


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
        elif path.name.lower().endswith(".pdf") or is_zip_name(path.name):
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
