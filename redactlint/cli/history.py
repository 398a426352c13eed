"""`redactlint history`."""

from __future__ import annotations

import argparse
import os

from redactlint.batch.discovery import Selection
from redactlint.batch.git_history import versions
from redactlint.cli.arguments import add_shared_options
from redactlint.cli.check import add_baseline_option, checked
from redactlint.errors import UsageError
from redactlint.policy import Policy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("revisions", metavar="RANGE", nargs="*", help="such as main or v1..v2 (default: every ref)")
    parser.add_argument("--pushed", action="store_true", help="check the commits being pushed (pre-commit's pre-push)")
    add_baseline_option(parser)
    add_shared_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.pushed and args.revisions:
        raise UsageError("--pushed takes its range from pre-commit, so leave RANGE out")

    def select(policy: Policy) -> Selection:
        if not args.pushed:
            return versions(args.revisions, policy)
        # pre-commit gives no range for a branch that shares no commit with the remote.
        start, end = (os.environ.get(f"PRE_COMMIT_{name}_REF") for name in ("FROM", "TO"))
        if start and end:
            return versions([f"{start}..{end}"], policy)
        branch, remote = (os.environ.get(f"PRE_COMMIT_{name}") for name in ("LOCAL_BRANCH", "REMOTE_NAME"))
        return versions([branch or "HEAD"], policy, unpushed_to=remote or "")

    return checked(args, select)
