"""`redactlint check`."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path

from redactlint.baseline import Baseline
from redactlint.batch.discovery import Input, Selection
from redactlint.cli.arguments import add_decisions_option, add_shared_options
from redactlint.cli.output_files import text_destination
from redactlint.cli.session import Session
from redactlint.cli.status import tell
from redactlint.errors import UsageError
from redactlint.findings import FileReport
from redactlint.policy import Policy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", metavar="PATH", nargs="*", help="PDFs, ZIPs or folders (default: this folder)")
    add_baseline_option(parser)
    add_decisions_option(parser)
    add_shared_options(parser)


def add_baseline_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--write-baseline", metavar="FILE", help="record today's findings, for --baseline to waive")


def run(args: argparse.Namespace) -> int:
    return checked(args, history=None)


def checked(args: argparse.Namespace, history: Callable[[Policy], Selection] | None) -> int:
    if args.write_baseline is not None and args.baseline is not None:
        raise UsageError("--write-baseline records every finding from scratch, so leave --baseline out")
    session = Session(args, fixing=False, destinations={"--write-baseline": args.write_baseline}, history=history)
    if args.write_baseline is None:
        return session.execute()

    baseline = Baseline(Path(args.write_baseline), session.policy)

    def record(each: Input, report: FileReport) -> FileReport:
        baseline.record(report, each.path)
        return baseline.waive(report, each.path)

    status = session.execute(record=record)
    with text_destination(args.write_baseline) as out:
        out.write(baseline.dumps())
    tell(f"wrote the baseline; from now on, check with --baseline {args.write_baseline}, or name it in the policy")
    return status
