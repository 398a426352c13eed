"""`redactlint history`."""

from __future__ import annotations

import argparse
import os
import re
import sys

from redactlint.batch.discovery import Selection
from redactlint.batch.git_history import pushed_versions, versions
from redactlint.cli.arguments import add_shared_options
from redactlint.cli.check import add_baseline_option, checked
from redactlint.errors import UsageError
from redactlint.policy import Policy

_PUSHED_REF = re.compile(r".+ ([0-9a-f]{40,64}) \S+ ([0-9a-f]{40,64})")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("revisions", metavar="RANGE", nargs="*", help="such as main or v1..v2 (default: every ref)")
    parser.add_argument("--pushed", action="store_true", help="check the commits being pushed, as a pre-push hook")
    add_baseline_option(parser)
    add_shared_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.pushed and args.revisions:
        raise UsageError("--pushed takes its range from Git or pre-commit, so leave RANGE out")

    def select(policy: Policy) -> Selection:
        if not args.pushed:
            return versions(args.revisions, policy)
        # pre-commit gives no range for a branch that shares no commit with the remote.
        start, end = (os.environ.get(f"PRE_COMMIT_{name}_REF") for name in ("FROM", "TO"))
        if start and end:
            return versions([f"{start}..{end}"], policy)
        branch, remote = (os.environ.get(f"PRE_COMMIT_{name}") for name in ("LOCAL_BRANCH", "REMOTE_NAME"))
        if branch or remote or (pushed := _refs_from_git()) is None:
            return versions([branch or "HEAD"], policy, unpushed_to=remote or "")
        return pushed_versions(pushed, policy)

    return checked(args, select)


def _refs_from_git() -> list[tuple[str, str]] | None:
    """Each ref's local and remote object, as Git gives them to its pre-push hook. None if there is no input."""
    if sys.stdin is None or sys.stdin.isatty():
        return None
    lines = sys.stdin.buffer.read().decode(errors="replace").splitlines()
    refs = [_PUSHED_REF.fullmatch(line.strip()) for line in lines if line.strip()]
    if None in refs:
        raise UsageError("--pushed expects on standard input the lines that Git gives a pre-push hook")
    return [(each[1], each[2]) for each in refs if each] or None
