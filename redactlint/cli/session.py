"""What `check` and `fix` do alike: load, search, run workers, report and settle the exit status."""

from __future__ import annotations

import argparse
import importlib
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from redactlint.baseline import Baseline
from redactlint.batch.discovery import LINKED_FOLDER, Input, discover
from redactlint.batch.isolation import can_fork
from redactlint.batch.runner import Runner
from redactlint.batch.tasks import Task
from redactlint.cli import options
from redactlint.cli.destinations import require_apart, text_destination
from redactlint.cli.progress import Progress
from redactlint.cli.status import BROKEN, FOUND, PASSED, tell
from redactlint.errors import ReadError, UsageError
from redactlint.findings import FileReport
from redactlint.report import wording, write_report
from redactlint.report.run import Run

Finish = Callable[[Input, FileReport, bytes | None], FileReport]
"""A command's own step for each file, in order and on the main thread, given the repaired bytes if there are any."""


class Session:
    """One run. Making it validates all that was asked for, and opens no PDF."""

    def __init__(self, args: argparse.Namespace, *, fixing: bool, destinations: dict[str, str | None]) -> None:
        if args.reveal and args.format != "text":
            raise UsageError("--reveal works only with --format text, since other reports travel further")
        self.args = args
        self.policy = options.policy_from(args)
        self.baseline = None if args.baseline is None else Baseline.read(Path(args.baseline))
        # Whoever sends a folder out needs to know what else is in it; a repository's keeper does not.
        self.selection = discover(args.paths or ["."], self.policy, note_others=fixing or args.format == "html")
        read = [args.password_file, args.baseline, self.policy.name if Path(self.policy.name).suffix else None]
        read += [*(args.dictionary or ()), *(each.name for each in self.selection.inputs)]
        require_apart({"--output": args.output} | destinations, read)
        self._password = options.password_from(args)
        self.run = Run(
            self.policy,
            reports=(),
            skipped=self.selection.skipped,
            fixing=fixing,
            dry_run=fixing and args.dry_run,
            to_file=args.output is not None,
            policy_arguments=options.policy_arguments(args),
        )

    def execute(self, finish: Finish) -> int:
        """Do every file, write the report and return the exit status."""
        args, run, inputs = self.args, self.run, self.selection.inputs
        with ExitStack() as stack:
            runner = self._start_workers(stack)
            out = stack.enter_context(text_destination(args.output, private=args.reveal)) if run.to_file else sys.stdout
            progress = stack.enter_context(Progress("Fixing" if run.fixing else "Checking", len(inputs)))
            # Repaired files wait their turn in memory, so fewer of them may.
            results = runner.in_order(partial(self._process, runner), inputs, ahead=4 if run.fixing else 64)
            run.reports = self._finished(progress.track(results), finish)
            write_report(args.format, run, out)
        self._say_what_the_report_does_not()
        return BROKEN if run.totals.errors else FOUND if run.totals.failing else PASSED

    def excuse(self, each: Input, report: FileReport) -> FileReport:
        """The report with the waivers and the baseline applied."""
        report = self.policy.waive(report, each.path)
        return self.baseline.waive(report, each.path) if self.baseline else report

    def _start_workers(self, stack: ExitStack) -> Runner:
        if self.args.scheduler is not None:
            from redactlint.batch.cluster import dask_executor

            executor, slots = stack.enter_context(dask_executor(self.args.scheduler))
            return stack.enter_context(Runner(self.args.jobs or slots, executor))
        runner = stack.enter_context(Runner(self.args.jobs))
        workers = min(runner.jobs, len(self.selection.inputs))
        if workers > 1 and can_fork():
            importlib.import_module("redactlint.engine.check")  # Once here, and not again in each worker.
        runner.pool.fork(workers)
        return runner

    def _process(self, runner: Runner, each: Input) -> tuple[Input, FileReport, bytes | None]:
        if each.error is not None:
            return each, FileReport(each.name, error=each.error), None
        task = Task(each.path.absolute(), each.name, self.policy, self._password, self.args.reveal)
        if self.run.fixing:
            report, data = runner.fix(task)
        else:
            report, data = runner.check(task, files=len(self.selection.inputs)), None
        if self.args.format == "html" and report.error is None:
            from redactlint.report.pictures import affected_pages, take_pictures

            with suppress(ReadError):  # The report says that the page could not be drawn.
                if affected_pages(report):
                    call = partial(take_pictures, task, report, data)
                    self.run.pictures[report.path] = runner.call(call, self.policy.limits)
        return each, report, data

    def _finished(
        self, results: Iterable[tuple[Input, FileReport, bytes | None]], finish: Finish
    ) -> Iterator[FileReport]:
        for result in results:
            report = finish(*result)
            if report.error is not None:
                tell(f"{report.path}: {report.error}")
            yield report

    def _say_what_the_report_does_not(self) -> None:
        run = self.run
        listed = run.fixing and self.args.format == "text" and not run.to_file
        for skipped in () if listed else run.skipped:
            if run.fixing or skipped.reason == LINKED_FOLDER:
                tell(f"{skipped.path}: skipped: {skipped.reason}")
        if self.args.format == "gitlab":  # that format has room only for faults
            for path, number in run.redactions.items():
                tell(f"{path}: {wording.redactions(number)}")
        if run.to_file:
            tell(f"{wording.summary(run)} {wording.verdict(run)} The report is in {self.args.output}.")
        elif not run.totals.files and self.args.format != "text":
            tell(wording.verdict(run))
