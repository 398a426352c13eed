"""Every version of every PDF in a Git repository's history, read from its objects and never from its work tree."""

from __future__ import annotations

import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from redactlint.batch.discovery import EXCLUDED, Input, Selection, Skipped
from redactlint.errors import ReadError, UsageError
from redactlint.policy import Policy

_HEAD = 1024
"""Bytes within which viewers look for a PDF's header."""
_FILE_MODES = (b"100644", b"100755")
_POINTER = re.compile(rb"version https://git-lfs.*?\noid sha256:([0-9a-f]{64})\n", re.DOTALL)
_SHALLOW = "the clone is shallow, so its earlier commits were not checked (run `git fetch --unshallow`)"
_NO_LFS = "its content is in Git LFS and has not been fetched (run `git lfs fetch --all`)"
_NO_BLOB = "this partial clone does not hold its content (clone again without `--filter`)"
_QUIET = {"GIT_NO_LAZY_FETCH": "1", "GIT_NO_REPLACE_OBJECTS": "1", "GIT_OPTIONAL_LOCKS": "0"}


def git(*words: str, folder: Path | None = None, given: bytes | None = None) -> bytes:
    """Raises `UsageError` with Git's own complaint."""
    try:
        done = subprocess.run(["git", *words], cwd=folder, input=given, capture_output=True, env=os.environ | _QUIET)
    except OSError as error:
        raise UsageError(f"cannot run git: {error.strerror}") from None
    if done.returncode:
        said = os.fsdecode(done.stderr).strip().partition("\n")[0].removeprefix("fatal: ")
        raise UsageError(f"git: {said}")
    return done.stdout


def is_tracked(path: Path) -> bool:
    try:
        return bool(git("--literal-pathspecs", "ls-files", "--", path.name, folder=path.parent))
    except UsageError:
        return False


def versions(revisions: Sequence[str], policy: Policy, *, unpushed_to: str | None = None) -> Selection:
    """Each blob once, oldest first, under the commit and the path that first held it.

    With no `revisions`, all that any ref or `HEAD` reaches. `unpushed_to` leaves out what that remote has already.
    """
    store = Path(_line(git("rev-parse", "--git-common-dir"))).absolute()
    bare = _line(git("rev-parse", "--is-inside-work-tree")) != "true"
    root = Path() if bare else Path(_line(git("rev-parse", "--show-cdup")))
    others = (
        [] if unpushed_to is None else ["--not", f"--remotes={unpushed_to}" if unpushed_to else "--remotes", "--not"]
    )
    wanted = [*others, "--end-of-options", *revisions] if revisions else ["--all"]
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
        pointer = _POINTER.match(head or b"")
        kept = (
            store / "lfs" / "objects" / os.fsdecode(b"/".join([pointer[1][:2], pointer[1][2:4], pointer[1]]))
            if pointer
            else None
        )
        if kept and kept.is_file():
            with kept.open("rb") as file:
                head = file.read(_HEAD)
        if _named_pdf(name) or (head or b"").lstrip().startswith(b"%PDF-"):
            error = _NO_BLOB if head is None else _NO_LFS if kept and not kept.is_file() else None
            inputs.append(
                Input(name, Path(name).name, error, commit, blob, kept.read_bytes if kept else partial(_content, blob))
            )
    if (store / "shallow").is_file() and not set((store / "shallow").read_bytes().split()).isdisjoint(commits.split()):
        inputs.append(Input(str(root), "", _SHALLOW))
    return Selection(inputs, list(skipped.values()))


def _named_pdf(name: str) -> bool:
    return name.lower().endswith(".pdf") and not Path(name).name.startswith("._")


def _line(output: bytes) -> str:
    return os.fsdecode(output).removesuffix("\n")


def _changes(commits: bytes) -> Iterator[tuple[str, str, str]]:
    """The commit, path and blob of each file that is added or changed. A merge counts for what no parent had."""
    fields = iter(
        git("diff-tree", "--stdin", "-r", "-c", "--root", "--no-renames", "--no-abbrev", "-z", given=commits).split(
            b"\0"
        )
    )
    commit = ""
    for field in filter(None, fields):
        if not field.startswith(b":"):
            commit = field.decode()
            continue
        parents, parts, path = len(field) - len(field.lstrip(b":")), field.lstrip(b":").split(), next(fields)
        if parts[parents] in _FILE_MODES:
            yield commit, os.fsdecode(path), parts[-2].decode()


def _heads(blobs: list[str]) -> Iterator[bytes | None]:
    """The start of each blob, since a PDF may have any name. None for one that the clone lacks."""
    if not blobs:
        return
    listed = git("rev-list", "--objects", "--missing=print", "--no-object-names", "--all")
    missing = {line[1:].decode() for line in listed.split() if line.startswith(b"?")}
    pipe = subprocess.PIPE
    with subprocess.Popen(["git", "cat-file", "--batch"], stdin=pipe, stdout=pipe, env=os.environ | _QUIET) as process:
        assert process.stdin is not None
        assert process.stdout is not None
        for blob in blobs:
            if blob not in missing:
                process.stdin.write(blob.encode() + b"\n")
                process.stdin.flush()
            header = [] if blob in missing else process.stdout.readline().split()
            left = int(header[2]) + 1 if len(header) == 3 else 0
            head = process.stdout.read(min(left, _HEAD)) if left else None
            for done in range(_HEAD, left, 1 << 20):
                process.stdout.read(min(1 << 20, left - done))
            yield head


def _content(blob: str) -> bytes:
    try:
        return git("cat-file", "blob", blob)
    except UsageError as error:
        raise ReadError(str(error)) from None
