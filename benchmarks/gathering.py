"""Reading the list of public PDFs, and getting each one out of its Git repository."""

import argparse
import hashlib
import os
import re
import shutil
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

ORDINARY_SETS = ("mixed", "office")
FITTING = "fitting"  # more ordinary files, for the mark model alone
RECORDS = "records"
BOXED_SETS = ("pages", "held-out")
_LIST = Path(__file__).with_name("accuracy.tsv")
_BOX = r"-?[0-9]+(,-?[0-9]+){3}"
_COLUMNS = {
    "set": "|".join([*ORDINARY_SETS, FITTING, RECORDS, *BOXED_SETS]),
    "repository": r"\w[\w.-]*/\w[\w.-]*",
    "blob": "[0-9a-f]{40}",
    "pages": r"all|[1-9][0-9]*-[1-9][0-9]*",
    "marks": rf"-|[0-9]+|{_BOX}( {_BOX})*",
}


class BenchmarkError(Exception):
    """The benchmark cannot go on. The message is for its user."""


class Entry(NamedTuple):
    set: str
    repository: str
    blob: str
    pages: range | None
    """The pages to use, counted from 1, or None for the whole file."""
    marks: int | None
    """The model-labelled count on the first of those pages, or None if they were not counted."""
    boxes: tuple[tuple[int, ...], ...] = ()
    """Where those marks are, in the sets that say so."""

    def __str__(self) -> str:
        excerpt = f" pages {self.pages[0]}-{self.pages[-1]}" if self.pages else ""
        return f"{self.repository} {self.blob}{excerpt}"


class Gathered(NamedTuple):
    files: dict[Entry, Path]
    missing: dict[Entry, str]
    """Why each could not be had."""


def add_options(parser: argparse.ArgumentParser) -> None:
    """The options that say which files to gather, and from where."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "redactlint-accuracy"
    add = parser.add_argument
    add("--list", type=Path, default=_LIST, metavar="FILE", help="another list of files")
    add("--cache", type=Path, default=cache, metavar="FOLDER", help="where gathered files stay (%(default)s)")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--url", type=_pattern, default="https://github.com/{owner}/{name}", help="where to fetch from (%(default)s)")
    add("--clones", type=_pattern, metavar="PATH", help="read local clones, such as ~/src/{owner}/{name}")


def _pattern(text: str) -> str:
    if "{name}" not in text:
        raise argparse.ArgumentTypeError(f"{text!r} needs {{name}}, and may have {{owner}}, to stand for a repository")
    return text


def read_list(path: Path) -> list[Entry]:
    try:
        lines = path.read_text(encoding="utf-8").splitlines()
    except (OSError, UnicodeDecodeError) as error:
        raise BenchmarkError(f"cannot read the list {path}: {error}") from None
    if len(lines) < 2 or lines[0].split("\t") != list(_COLUMNS):
        raise BenchmarkError(f"{path} needs the tab-separated header '{' '.join(_COLUMNS)}' and at least one row")
    entries: list[Entry] = []
    for number, line in enumerate(lines[1:], 2):
        entry = _entry(line.split("\t"), f"{path}, line {number}")
        if any((entry.blob, entry.pages) == (other.blob, other.pages) for other in entries if _same_use(entry, other)):
            raise BenchmarkError(f"{path}, line {number}: this file is listed already")
        entries.append(entry)
    return entries


def _same_use(one: Entry, other: Entry) -> bool:
    """A record's page may be listed once more, with its boxes."""
    return (one.set in BOXED_SETS) == (other.set in BOXED_SETS)


def _entry(cells: list[str], place: str) -> Entry:
    if len(cells) != len(_COLUMNS):
        raise BenchmarkError(f"{place}: expected {len(_COLUMNS)} tab-separated columns, found {len(cells)}")
    for cell, (column, pattern) in zip(cells, _COLUMNS.items(), strict=True):
        if not re.fullmatch(pattern, cell):
            raise BenchmarkError(f"{place}: {column} is {cell!r}, which does not match {pattern}")
    set_name, repository, blob, excerpt, marks = cells
    pages = None
    if excerpt != "all":
        first, last = map(int, excerpt.split("-"))
        if last < first:
            raise BenchmarkError(f"{place}: pages {excerpt} run backwards")
        pages = range(first, last + 1)
    boxes = tuple(tuple(map(int, box.split(","))) for box in marks.split() if "," in box)
    if set_name in BOXED_SETS and (boxes or marks == "0"):
        return Entry(set_name, repository, blob, pages, len(boxes), boxes)
    if set_name in BOXED_SETS or boxes:
        raise BenchmarkError(f"{place}: marks are boxes, or 0, in the sets {' and '.join(BOXED_SETS)} and in no other")
    return Entry(set_name, repository, blob, pages, None if marks == "-" else int(marks))


def gather(entries: Sequence[Entry], cache: Path, *, url: str, clones: str | None = None) -> Gathered:
    """`url` and `clones` are patterns with {owner} and {name}. With `clones`, nothing is fetched from `url`."""
    cache.mkdir(parents=True, exist_ok=True)
    paths = {entry.blob: cache / f"{entry.blob}.pdf" for entry in entries}
    wanted: dict[str, dict[str, Path]] = defaultdict(dict)
    for entry in entries:
        path = paths[entry.blob]
        if not path.exists() or _blob_id(path.read_bytes()) != entry.blob:
            wanted[entry.repository][entry.blob] = path
    if wanted and not shutil.which("git"):
        raise BenchmarkError("git is needed to gather the files, and is not on PATH")
    failures: dict[str, str] = {}
    for repository, targets in wanted.items():
        if clones:
            failures |= _copy_from_clone(Path(_place_of(repository, clones)).expanduser(), targets)
        else:
            failures |= _fetch(_place_of(repository, url), targets)
    return Gathered(
        files={entry: paths[entry.blob] for entry in entries if entry.blob not in failures},
        missing={entry: failures[entry.blob] for entry in entries if entry.blob in failures},
    )


def _place_of(repository: str, pattern: str) -> str:
    owner, name = repository.split("/")
    return pattern.replace("{owner}", owner).replace("{name}", name)


def _copy_from_clone(clone: Path, targets: dict[str, Path]) -> dict[str, str]:
    """Writes each blob to its target, and returns the reason for each that it could not."""
    if _git("-C", clone, "rev-parse", "--git-dir").returncode:
        return dict.fromkeys(targets, f"no Git clone at {clone}")
    failures = {}
    for blob, target in targets.items():
        read = _git("-C", clone, "cat-file", "blob", blob)
        if read.returncode:
            failures[blob] = "the repository does not have this blob"
        elif _blob_id(read.stdout) != blob:
            failures[blob] = "its content does not match its hash"
        else:
            target.write_bytes(read.stdout)
    return failures


def _fetch(url: str, targets: dict[str, Path]) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as clone:
        cloned = _git("clone", "--quiet", "--bare", "--depth=1", "--filter=blob:none", "--", url, clone)
        if cloned.returncode:
            reason = cloned.stderr.decode(errors="replace").strip().partition("\n")[0]
            return dict.fromkeys(targets, f"cannot clone {url}: {reason}")
        # One request for all. A single lost blob fails it, and Git then fetches each of the others as it is read.
        _git("-C", clone, "-c", "fetch.negotiationAlgorithm=noop", "fetch", "--no-tags", "origin", *targets)
        return _copy_from_clone(Path(clone), targets)


def _git(*arguments: str | Path) -> subprocess.CompletedProcess[bytes]:
    """GitHub asks for a password when a repository is gone, so prompts are off."""
    environment = os.environ | {"GIT_TERMINAL_PROMPT": "0"}
    return subprocess.run(["git", *arguments], stdin=subprocess.DEVNULL, capture_output=True, env=environment)


def _blob_id(data: bytes) -> str:
    return hashlib.sha1(b"blob %d\0" % len(data) + data, usedforsecurity=False).hexdigest()
