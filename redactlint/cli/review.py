"""`redactlint review`."""

from __future__ import annotations

import argparse
import importlib
import tempfile
import threading
import webbrowser
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from redactlint.batch.discovery import discover, expanded
from redactlint.batch.isolation import WorkerPool, can_fork
from redactlint.batch.outputs import plan_outputs
from redactlint.cli import arguments, term_guard
from redactlint.cli.output_files import require_apart
from redactlint.cli.status import PASSED
from redactlint.errors import UsageError
from redactlint.policy import Policy
from redactlint.policy.load import nearest_policy_file
from redactlint.report.escape import printable
from redactlint.review.review import PAGE_WORKERS, Review
from redactlint.review.workspace import Workspace

_HIGHEST_PORT = 65_535


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", metavar="PATH", nargs="+", help="PDFs, or folders to search")
    add("--out", metavar="DIR", help="for the files that may be sent (default: NAME-outgoing, beside the first PATH)")
    add("--decisions", metavar="FILE", help="where decisions are kept (default: NAME-review/decisions.json)")
    add("--port", metavar="N", type=_port, default=0, help="default: any that is free")
    add("--no-browser", action="store_true", help="print the page's address, and do not open it")
    arguments.add_policy_options(parser, fallback="foia")
    arguments.add_reading_options(parser, in_batch=False)


def run(args: argparse.Namespace) -> int:
    def make_policy(name: str, lists: Sequence[Path]) -> Policy:
        chosen = {"policy": name, "withhold": [*(args.withhold or ()), *map(str, lists)]}
        return arguments.policy_from(argparse.Namespace(**vars(args) | chosen))

    paths = expanded(args.paths)
    if missing := [path for path in paths if not Path(path).exists()]:
        raise UsageError(f"{missing[0]}: no such file or folder")
    workspace = Workspace.beside(paths, args.out, args.decisions)
    name = args.policy or workspace.saved_policy() or nearest_policy_file() or "foia"
    policy, password = make_policy(name, workspace.lists), arguments.password_from(args)
    selection = discover(paths, policy, note_others=True, open_archives=False)
    if not selection.inputs:
        raise UsageError("there is no PDF to review")
    require_apart({"--decisions": str(workspace.decisions)}, [each.name for each in selection.inputs])
    plan_outputs(selection.inputs, str(workspace.outgoing))
    term_guard.warn_of_exposure(policy.terms, [*paths, str(workspace.outgoing)])

    with ExitStack() as stack, suppress(KeyboardInterrupt):
        pool = stack.enter_context(closing(WorkerPool()))
        if can_fork():
            importlib.import_module("redactlint.engine.checking")  # Once here, and not again in each worker.
        pool.fork(PAGE_WORKERS)
        from redactlint.review.server import listen, server_for

        listening = stack.enter_context(listen(args.port))
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        review = Review(
            selection, workspace, name, make_policy, password=password, jobs=args.jobs, pool=pool, scratch=scratch
        )
        stack.callback(review.close)
        server, address = server_for(review, listening)
        print(f"The review page is at {address}")
        saved = f"Decisions are saved in {workspace.decisions}. Press Ctrl-C here when you are done."
        print(printable(saved), flush=True)
        if not args.no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.serve_forever()
    return PASSED


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > _HIGHEST_PORT:
        raise argparse.ArgumentTypeError(f"must be a whole number up to {_HIGHEST_PORT}")
    return int(text)
