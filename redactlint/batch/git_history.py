"""Every version of every PDF in a Git repository's history, read from its objects and never from its work tree."""

from __future__ import annotations

import os
import re
import subprocess
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from redactlint.batch.discovery import EXCLUDED, Input, Selection, Skipped, is_zip_name
from redactlint.errors import ReadError, UsageError
from redactlint.policy import Policy

_HEADER_BYTES = 1024  # viewers look this far for a PDF's header
_CHUNK_BYTES = 1 << 20
_FILE_MODES, _SUBMODULE_MODE = (b"100644", b"100755"), b"160000"
_HEADER = re.compile(rb"\A\s*%PDF-|%PDF-\d\.\d[ \t]*[\r\n]+(?:%|\d+ \d+ obj)")  # and not a mention of one in a text
_LFS_POINTER = re.compile(rb"version https://git-lfs.*?\noid sha256:([0-9a-f]{64})\n", re.DOTALL)
_SHALLOW = "the clone is shallow, so its earlier commits were not checked (run `git fetch --unshallow`)"
_NO_LFS = "its content is in Git LFS and has not been fetched (run `git lfs fetch --all`)"
_NO_BLOB = "this partial clone does not hold its content (clone again without `--filter`)"
_OTHERS_MISSING = "this partial clone lacks {:,} other files, which may be PDFs (clone again without `--filter`)"
_SUBMODULE = "a submodule, which has a history of its own; run `redactlint history` in it"
_ARCHIVE = "a ZIP archive, which `history` does not open; run `redactlint check` on it"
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

    It is listed again under each later path that holds a withheld term.
    With no `revisions`, every ref and `HEAD` are searched. `unpushed_to` leaves out what that remote has already.
    """
    store = Path(_line(git("rev-parse", "--git-common-dir"))).absolute()
    bare = _line(git("rev-parse", "--is-inside-work-tree")) != "true"
    root = Path() if bare else Path(_line(git("rev-parse", "--show-cdup")))
    remotes = f"--remotes={unpushed_to}" if unpushed_to else "--remotes"
    not_pushed = [] if unpushed_to is None else ["--not", remotes, "--not"]
    wanted = [*not_pushed, "--end-of-options", *revisions] if revisions else ["--all"]
    commits = git("rev-list", "--topo-order", "--reverse", *wanted, "--")
    names: dict[str, dict[str, str]] = defaultdict(dict)  # for each blob, its paths and the first commit of each
    skipped: dict[str, Skipped] = {}
    for commit, path, blob, mode in (*_changes(commits), *_outside_commits(revisions)):
        name = str(root / path)
        if reason := EXCLUDED if policy.excludes(Path(name)) else _SUBMODULE if mode == _SUBMODULE_MODE else None:
            skipped[name] = Skipped(name, reason)
        elif mode in _FILE_MODES:
            names[blob].setdefault(name, commit)
    inputs, unpushed, missing = [], _unpushed() if unpushed_to is None else None, 0
    for (blob, own), head in zip(names.items(), _heads(list(names)), strict=True):
        name = next(filter(_named_pdf, own), next(iter(own)))
        found, head = _version(Input(name, Path(name).name, None, own[name], blob), head, store)
        if _named_pdf(name) or _HEADER.search(head or b""):
            found = replace(found, unpushed=unpushed is None or unpushed.issuperset(own.values()))
            telling = (other for other in own if other != name and policy.masked(other) != other)
            inputs += [found, *(replace(found, name=other, commit=own[other]) for other in telling)]
        elif is_zip_name(name) or (found.in_lfs and head is None):
            skipped[name] = Skipped(name, _ARCHIVE if is_zip_name(name) else _NO_LFS)
        else:
            missing += found.error is not None
    if missing:
        inputs.append(Input(str(root), "", _OTHERS_MISSING.format(missing)))
    if (store / "shallow").is_file() and not set((store / "shallow").read_bytes().split()).isdisjoint(commits.split()):
        inputs.append(Input(str(root), "", _SHALLOW))
    return Selection(inputs, list(skipped.values()))


def pushed_versions(refs: Sequence[tuple[str, str]], policy: Policy) -> Selection:
    """What a push would send. `refs` has each ref's local and remote object; a name of zeros stands for none."""
    new = [local for local, _ in refs if local.strip("0")]
    known = git("cat-file", "--batch-check", given="".join(f"{remote}\n" for _, remote in refs).encode())
    there = [f"^{line.split()[0]}" for line in known.decode().splitlines() if not line.endswith("missing")]
    if not new:
        return Selection([], [])
    found = versions([*new, *there], policy)
    return Selection([replace(each, unpushed=True) for each in found.inputs], found.skipped)


def _version(found: Input, head: bytes | None, store: Path) -> tuple[Input, bytes | None]:
    """Add how a blob is read, or why it cannot be. Also the start of its content, which Git LFS may hold."""
    assert found.blob is not None
    if head is None or (pointer := _LFS_POINTER.match(head)) is None:
        return replace(found, error=_NO_BLOB if head is None else None, load=partial(_content, found.blob)), head
    oid = pointer[1].decode()
    path = store / "lfs" / "objects" / oid[:2] / oid[2:4] / oid
    if not path.is_file():
        return replace(found, error=_NO_LFS if _named_pdf(found.name) else None, in_lfs=True), None
    with path.open("rb") as file:
        return replace(found, load=path.read_bytes, in_lfs=True), file.read(_HEADER_BYTES)


def _unpushed() -> set[str]:
    """The commits that no remote's branch reaches. None can be told in a repository that tracks no remote branch."""
    has_remotes = git("for-each-ref", "--count=1", "refs/remotes")
    return set(git("rev-list", "--all", "--not", "--remotes").decode().split()) if has_remotes else set()


def _outside_commits(revisions: Sequence[str]) -> Iterator[tuple[str, str, str, bytes]]:
    """As `_changes`, for the revisions, or else the refs, that lead to a tree or a blob, as a tag may."""
    refs = [each for each in revisions if ".." not in each and not each.startswith("^")]
    refs = refs if revisions else os.fsdecode(git("for-each-ref", "--format=%(refname)")).splitlines()
    peeled = git("cat-file", "--batch-check", given=os.fsencode("".join(f"{ref}^{{}}\n" for ref in refs)))
    for ref, line in zip(refs, os.fsdecode(peeled).splitlines(), strict=True):
        target, kind = line.split()[:2]
        if kind == "blob":
            yield target, ref.rpartition("/")[2], target, _FILE_MODES[0]
        listing = git("ls-tree", "-r", "-z", "--full-tree", target) if kind == "tree" else b""
        for entry in filter(None, listing.split(b"\0")):
            about, _, path = entry.partition(b"\t")
            mode, _, blob = about.split()
            yield target, os.fsdecode(path), blob.decode(), mode


def _named_pdf(name: str) -> bool:
    return name.lower().endswith(".pdf") and not Path(name).name.startswith("._")


def _line(output: bytes) -> str:
    return os.fsdecode(output).removesuffix("\n")


def _changes(commits: bytes) -> Iterator[tuple[str, str, str, bytes]]:
    """The commit, path, blob and mode of each changed file. A merge gives only what differs from every parent."""
    listing = git("diff-tree", "--stdin", "-r", "-c", "--root", "--no-renames", "--no-abbrev", "-z", given=commits)
    fields = iter(listing.split(b"\0"))
    commit = ""
    for field in filter(None, fields):
        if not field.startswith(b":"):
            commit = field.decode()
            continue
        parents = len(field) - len(field.lstrip(b":"))
        parts = field.lstrip(b":").split()  # a mode for each parent, the new mode, the blobs likewise, and a status
        yield commit, os.fsdecode(next(fields)), parts[-2].decode(), parts[parents]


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
