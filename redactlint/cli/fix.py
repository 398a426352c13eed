"""`redactlint fix`."""

from __future__ import annotations

import argparse
from contextlib import nullcontext
from pathlib import Path

from redactlint.batch.discovery import Input
from redactlint.batch.outputs import plan_outputs, write_copy, write_in_place
from redactlint.cli.arguments import add_decisions_option, add_shared_options
from redactlint.cli.output_files import text_destination
from redactlint.cli.session import Session
from redactlint.cli.status import tell
from redactlint.errors import UsageError
from redactlint.findings import FileReport
from redactlint.report.receipt import write_receipt


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", metavar="PATH", nargs="+", help="PDFs, or folders to search")
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--out",
        metavar="FILE|DIR",
        help="a file if it ends in .pdf, else a folder, keeping subfolders (default: NAME.fixed.pdf beside each input)",
    )
    where.add_argument("--in-place", action="store_true", help="replace each input that needs repair")
    parser.add_argument("--dry-run", action="store_true", help="say what would be done, and write no PDF")
    parser.add_argument("--receipt", metavar="FILE", help="write a record of the run for the case file, as JSON")
    add_decisions_option(parser)
    add_shared_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.dry_run and args.receipt is not None:
        raise UsageError("a receipt records files that were written, so it cannot go with --dry-run")
    if args.out == "":
        raise UsageError("--out needs a file or a folder")
    session = Session(args, fixing=True, destinations={"--receipt": args.receipt})
    selection = session.selection
    outputs = {} if args.in_place else plan_outputs(selection.inputs, args.out, (s.path for s in selection.skipped))
    _warn_of_records_in_outgoing_folder(args)

    def write(each: Input, report: FileReport, data: bytes | None) -> FileReport:
        if data is not None and not args.dry_run:
            if args.in_place:
                report = write_in_place(report, data, each.path)
            else:
                report = write_copy(report, data, outputs[each.name], each.path)
        return report

    # The receipt is opened first: after a repair in place, it is too late to find that it cannot be written.
    with nullcontext() if args.receipt is None else text_destination(args.receipt) as receipt:
        status = session.execute(store=write, keep=receipt is not None)
        if receipt is not None:
            write_receipt(session.run, session.kept, receipt)
    return status


def _warn_of_records_in_outgoing_folder(args: argparse.Namespace) -> None:
    for name in (args.receipt, args.output, args.decisions):
        if name and args.out and Path(args.out).resolve() in Path(name).resolve().parents:
            tell(f"warning: {name} is inside the outgoing folder; it describes the originals, so do not release it")
