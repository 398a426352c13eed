"""Every version of every PDF in a Git repository's history, read from its objects and never from its work tree."""

from __future__ import annotations

import os
import re
import subprocess
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from redactlint.batch.discovery import EXCLUDED, Input, Selection, Skipped
from redactlint.errors import ReadError, UsageError
from redactlint.policy import Policy

_HEADER_BYTES = 1024  # viewers look this far for a PDF's header
_CHUNK_BYTES = 1 << 20
_FILE_MODES = (b"100644", b"100755")
_LFS_POINTER = re.compile(rb"version https://git-lfs.*?\noid sha256:([0-9a-f]{64})\n", re.DOTALL)
_SHALLOW = "the clone is shallow, so its earlier commits were not checked (run `git fetch --unshallow`)"
_NO_LFS = "its content is in Git LFS and has not been fetched (run `git lfs fetch --all`)"
_NO_BLOB = "this partial clone does not hold its content (clone again without `--filter`)"
_GIT_ENV = {"GIT_NO_LAZY_FETCH": "1", "GIT_NO_REPLACE_OBJECTS": "1", "GIT_OPTIONAL_LOCKS": "0"}


def git(*words: str, folder: Path | None = None, given: bytes | None = None) -> bytes:
    """Run Git and return its output. Raises `UsageError` with Git's own message."""
    try:
        done = subprocess.run(["git", *words], cwd=folder, input=given, capture_output=True, env=os.environ | _GIT_ENV)
    except OSError as error:
        raise UsageError(f"cannot run git: {error.strerror}") from None
    if done.returncode:
        message = os.fsdecode(done.stderr).strip().partition("\n")[0].removeprefix("fatal: ")
        raise UsageError(f"git: {message}")
    return done.stdout


def is_tracked(path: Path) -> bool:
    try:
        return bool(git("--literal-pathspecs", "ls-files", "--", path.name, folder=path.parent))
    except UsageError:
        return False


def versions(revisions: Sequence[str], policy: Policy, *, unpushed_to: str | None = None) -> Selection:
    """List each PDF blob once, oldest first, under the commit and the path that first held it.

    With no `revisions`, every ref and `HEAD` are searched. `unpushed_to` leaves out what that remote has already.
    """
    store = Path(_line(git("rev-parse", "--git-common-dir"))).absolute()
    bare = _line(git("rev-parse", "--is-inside-work-tree")) != "true"
    root = Path() if bare else Path(_line(git("rev-parse", "--show-cdup")))
    remotes = f"--remotes={unpushed_to}" if unpushed_to else "--remotes"
    not_pushed = [] if unpushed_to is None else ["--not", remotes, "--not"]
    wanted = [*not_pushed, "--end-of-options", *revisions] if revisions else ["--all"]
    commits = git("rev-list", "--topo-order", "--reverse", *wanted, "--")
    first: dict[str, tuple[str, str]] = {}
    skipped: dict[str, Skipped] = {}
    for commit, path, blob in _changes(commits):
        name = str(root / path)
        if policy.excludes(Path(name)):
            skipped[name] = Skipped(name, EXCLUDED)
        elif blob not in first or (_named_pdf(name) and not _named_pdf(first[blob][1])):
            first[blob] = (commit, name)
    inputs = []
    for (blob, (commit, name)), head in zip(first.items(), _heads(list(first)), strict=True):
        error = _NO_BLOB if head is None else None
        load: Callable[[], bytes] = partial(_content, blob)
        if pointer := _LFS_POINTER.match(head or b""):
            oid = pointer[1].decode()
            lfs_file = store / "lfs" / "objects" / oid[:2] / oid[2:4] / oid
            load = lfs_file.read_bytes
            if lfs_file.is_file():
                with lfs_file.open("rb") as file:
                    head = file.read(_HEADER_BYTES)
            else:
                error = _NO_LFS
        if _named_pdf(name) or (head or b"").lstrip().startswith(b"%PDF-"):
            inputs.append(Input(name, Path(name).name, error, commit, blob, load))
    if (store / "shallow").is_file() and not set((store / "shallow").read_bytes().split()).isdisjoint(commits.split()):
        inputs.append(Input(str(root), "", _SHALLOW))
    return Selection(inputs, list(skipped.values()))


def _named_pdf(name: str) -> bool:
    return name.lower().endswith(".pdf") and not Path(name).name.startswith("._")


def _line(output: bytes) -> str:
    return os.fsdecode(output).removesuffix("\n")


def _changes(commits: bytes) -> Iterator[tuple[str, str, str]]:
    """The commit, path and blob of each added or changed file. A merge gives only what differs from every parent."""
    listing = git("diff-tree", "--stdin", "-r", "-c", "--root", "--no-renames", "--no-abbrev", "-z", given=commits)
    fields = iter(listing.split(b"\0"))
    commit = ""
    for field in filter(None, fields):
        if not field.startswith(b":"):
            commit = field.decode()
            continue
        parents = len(field) - len(field.lstrip(b":"))
        parts = field.lstrip(b":").split()  # a mode for each parent, the new mode, the blobs likewise, and a status
        path = next(fields)
        if parts[parents] in _FILE_MODES:
            yield commit, os.fsdecode(path), parts[-2].decode()


def _heads(blobs: list[str]) -> Iterator[bytes | None]:
    """The start of each blob, since a PDF may have any name. None for one that the clone lacks."""
    if not blobs:
        return
    listed = git("rev-list", "--objects", "--missing=print", "--no-object-names", "--all")
    missing = {line[1:].decode() for line in listed.split() if line.startswith(b"?")}
    command = ["git", "cat-file", "--batch"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | _GIT_ENV) as process:
        assert process.stdin is not None
        assert process.stdout is not None
        for blob in blobs:
            if blob not in missing:
                process.stdin.write(blob.encode() + b"\n")
                process.stdin.flush()
            header = [] if blob in missing else process.stdout.readline().split()
            left = int(header[2]) + 1 if len(header) == 3 else 0
            head = process.stdout.read(min(left, _HEADER_BYTES)) if left else None
            for done in range(_HEADER_BYTES, left, _CHUNK_BYTES):
                process.stdout.read(min(_CHUNK_BYTES, left - done))
            yield head


def _content(blob: str) -> bytes:
    try:
        return git("cat-file", "blob", blob)
    except UsageError as error:
        raise ReadError(str(error)) from None
