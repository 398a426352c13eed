"""The one command to run after a check, ready to paste."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from redactlint.findings import Severity
from redactlint.report.digest import Digest
from redactlint.report.run import RunReport

_PURGE = (
    "Anyone with a clone can read these versions. To purge them, list these blobs in a file, run the command on a "
    "fresh clone and force-push. Then have every other clone replaced, and ask the host to drop its cached copies."
)
_PURGE_UNPUSHED = (
    "No remote is known to have these versions, so do not push them. Amend or drop the commits that added them, as "
    "with `git rebase -i`; or list these blobs in a file, run the command on a copy of the repository, and push that."
)
_PURGE_LFS = (
    "Git LFS holds some of these PDFs, and their blobs only point to them. Such a PDF stays in .git/lfs/objects and, "
    "once pushed, in the host's LFS store. Delete it from the first, and ask the host to delete it from the second."
)
PURGE_COMMAND = "git filter-repo --strip-blobs-with-ids FILE"

_PLAIN_ON_WINDOWS = re.compile(r"[\w.:\\/-]+")
_EXPANDED_ON_WINDOWS = re.compile(r"[$`\u201c-\u201e]|%.+%")


def blobs_to_purge(digests: Sequence[Digest]) -> list[str]:
    return [each.report.blob for each in digests if each.report.blob and each.entries]


def how_to_purge(blobs: Sequence[str], run: RunReport) -> str:
    purge = _PURGE_UNPUSHED if all(blob in run.unpushed for blob in blobs) else _PURGE
    return f"{purge} {_PURGE_LFS}" if any(blob in run.in_lfs for blob in blobs) else purge


def how_to_fix(run: RunReport) -> str:
    if run.in_commit_hook:
        return "Repair and stage the files, then commit again. This replaces them, so first copy any that you need:"
    return "Write repaired copies, and see what is left for a person to decide:"


def fix_commands(digests: Sequence[Digest], run: RunReport) -> dict[str, str]:
    """The `fix` command by shell name, or under "" if all shells agree. Empty if `fix` would repair nothing.

    Under a commit hook a copy would leave the commit blocked, so the files are replaced, and a second line stages them.
    """
    least = min(run.policy.fail_on, Severity.LOW if run.verbose else Severity.MEDIUM)
    paths = [d.report.path for d in digests if any(f.fixable and f.severity >= least for f in d.report.findings)]
    if run.fixing or run.history or not paths:
        return {}
    if any(map(os.path.isdir, run.paths)) and not run.in_commit_hook:
        paths = list(run.paths)
    words = [os.path.join(".", path) if path.startswith("-") else path for path in (str(Path(each)) for each in paths)]
    if run.in_commit_hook:
        fixing, staging = ["redactlint", "fix", "--in-place", *words, *run.policy_arguments], ["git", "add", *words]
        added = quoted(staging)
        return {shell: f"{line}\n{added.get(shell) or added['']}" for shell, line in quoted(fixing).items()}
    if out := _output_folder(paths):
        words += ["--out", out]
    return quoted(["redactlint", "fix", *words, *run.policy_arguments])


def _output_folder(paths: Sequence[str]) -> str | None:
    """A new folder beside that of the inputs. None for one file or for clashing names: copies go beside inputs."""
    absolute = [Path(os.path.abspath(path)) for path in paths]
    if (len(absolute) == 1 and not absolute[0].is_dir()) or len({path.name for path in absolute}) < len(absolute):
        return None
    folders = [path if path.is_dir() else path.parent for path in absolute]
    outermost = next(folder for folder in folders if not any(other in folder.parents for other in folders))
    names = (f"{outermost.name}-fixed" + (f"-{number}" if number > 1 else "") for number in count(1))
    out = next(path for name in names if not (path := outermost.parent / name).exists())
    if os.path.isabs(paths[0]) or not out.is_relative_to(Path.cwd().parent):
        return str(out)
    return os.path.join(".", os.path.relpath(out)) if out.name.startswith("-") else os.path.relpath(out)


def quoted(words: Sequence[str], *, windows: bool = os.name == "nt") -> dict[str, str]:
    if not windows:
        return {"": shlex.join(words)}

    def line(quote: str, escapes: dict[str, str]) -> str:
        table = str.maketrans(escapes)
        return " ".join(w if _PLAIN_ON_WINDOWS.fullmatch(w) else quote + w.translate(table) + quote for w in words)

    if not any(map(_EXPANDED_ON_WINDOWS.search, words)):
        return {"": line('"', {})}
    return {"cmd": line('"', {"%": '"^%"'}), "PowerShell": line("'", {each: each * 2 for each in "'\u2018\u2019"})}
