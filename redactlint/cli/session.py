"""What `check`, `fix` and `history` do alike: load, search, run workers, report and settle the exit status."""

from __future__ import annotations

import argparse
import importlib
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from redactlint.batch.cache.folder import VARIABLE, CacheFolder, usual_place
from redactlint.batch.cache.passes import PassCache
from redactlint.batch.discovery import EXCLUDED, NOT_A_PDF, SIDECAR, Input, Selection, discover, expanded
from redactlint.batch.gate import Gate
from redactlint.batch.inconsistent_redaction import Release, Sought, read_words
from redactlint.batch.isolation import can_fork
from redactlint.batch.runner import Runner
from redactlint.batch.tasks import Task
from redactlint.cli import arguments, term_guard
from redactlint.cli.output_files import require_apart, text_destination
from redactlint.cli.progress import Progress
from redactlint.cli.status import BROKEN, FOUND, PASSED, tell
from redactlint.decisions import Decision
from redactlint.errors import ReadError, UsageError
from redactlint.findings import FileReport
from redactlint.policy import Policy
from redactlint.report import messages, write_report
from redactlint.report.run import RunReport
from redactlint.word_hashes import Probes, Words

Store = Callable[[Input, FileReport, bytes | None], FileReport]
"""Writes a file's repaired bytes, if there are any. Like `Record`, it is called in order and on the main thread."""
Record = Callable[[Input, FileReport], FileReport]
"""A command's last step for each report, once the waivers are applied."""
_PURGE = "it is in the repository's history, from which `git filter-repo --strip-blobs-with-ids` can purge it"
_UNPACK = "it is in a ZIP archive, which must be unpacked first"


class Session:
    """One run of a command. The constructor validates the arguments, and opens no PDF."""

    def __init__(
        self,
        args: argparse.Namespace,
        *,
        fixing: bool,
        destinations: dict[str, str | None],
        history: Callable[[Policy], Selection] | None = None,
    ) -> None:
        if args.reveal and args.format != "text":
            raise UsageError("--reveal works only with --format text, since other reports tend to be shared")
        if args.quiet and args.verbose:
            raise UsageError("--quiet and --verbose ask for opposite things")
        self.args = args
        self.policy = arguments.policy_from(args)
        if destinations.get("--write-baseline") is not None:
            self.policy = replace(self.policy, baseline=None)
        decisions = None if history else args.decisions
        self._gate = Gate.load(self.policy, None if decisions is None else Path(decisions))
        paths = [] if history else expanded(args.paths) or ["."]
        # Whoever sends a folder out needs to know what else is in it; whoever checks a repository does not.
        others = fixing or args.format == "html"
        find = history or partial(discover, paths, note_others=others, open_archives=not fixing)
        self.selection = find(self.policy)
        read = [args.password_file, decisions, self.policy.name if Path(self.policy.name).suffix else None]
        lists = (*(args.dictionary or ()), *self.policy.terms.paths, self.policy.baseline)
        read += [str(each) for each in lists if each]
        require_apart({"--output": args.output} | destinations, [*read, *(each.name for each in self.selection.inputs)])
        self._password = arguments.password_from(args)
        term_guard.warn_of_exposure(self.policy.terms, [*paths, args.out if fixing else None])
        for waiver in () if history else self.policy.idle_waivers([each.path for each in self.selection.inputs]):
            tell(self.policy.masked(f"warning: the policy has a waiver for {waiver.path}, which matches no file"))
        self._cache = None if fixing or args.no_cache else _cache_for(self.policy, self._password)
        self._decisions: dict[str, tuple[Decision, ...]] = {}  # by the input's name
        self.kept: list[tuple[FileReport, tuple[Decision, ...]]] = []  # for the receipt
        self.run = RunReport(
            self.policy,
            reports=(),
            skipped=[replace(each, path=self.policy.masked(each.path)) for each in self.selection.skipped],
            fixing=fixing,
            dry_run=fixing and args.dry_run,
            history=history is not None,
            verbose=args.verbose or args.reveal or len(self.selection.inputs) == 1,
            quiet=args.quiet,
            in_commit_hook=args.format == "text" and any(map(os.environ.get, ("PRE_COMMIT", "GIT_INDEX_FILE"))),
            paths=[self.policy.masked(path) for path in paths],
            to_file=args.output is not None,
            in_lfs={each.blob for each in self.selection.inputs if each.in_lfs},
            unpushed={each.blob for each in self.selection.inputs if each.unpushed},
            policy_arguments=arguments.policy_arguments(args),
        )

    def execute(self, *, store: Store | None = None, record: Record | None = None, keep: bool = False) -> int:
        """Process every file, write the report and return the exit status."""
        args, run, inputs = self.args, self.run, self.selection.inputs
        with ExitStack() as stack:
            runner = self._start_workers(stack)
            out = stack.enter_context(text_destination(args.output, private=args.reveal)) if run.to_file else sys.stdout
            progress = stack.enter_context(Progress("Fixing" if run.fixing else "Checking", len(inputs), runner.tally))
            # Repaired files wait their turn in memory, so fewer results are held when fixing.
            results = runner.in_order(partial(self._process, runner), inputs, ahead=4 if run.fixing else 64)
            release = Release(self.policy, partial(self._words, runner), versions=run.history)
            compared = release.compared(self._stored(progress.track(results), store), partial(runner.in_order, ahead=4))
            run.reports = (self._finished(each, report, record, keep) for (each, _), report in compared)
            write_report(args.format, run, out)
        if self._cache:
            self._cache.folder.prune()
        self._say_what_the_report_does_not()
        if run.totals.errors:
            return BROKEN
        return FOUND if run.totals.failing else PASSED

    def _start_workers(self, stack: ExitStack) -> Runner:
        if self.args.scheduler is not None:
            from redactlint.batch.cluster import dask_executor

            executor, slots = stack.enter_context(dask_executor(self.args.scheduler, tell))
            return stack.enter_context(Runner(self.args.jobs or slots, executor))
        runner = stack.enter_context(Runner(self.args.jobs))
        workers = min(runner.jobs, len(self.selection.inputs))
        if workers > 1 and can_fork():
            importlib.import_module("redactlint.engine.checking")  # Once here, and not again in each worker.
        runner.pool.fork(workers)
        return runner

    def _task(self, each: Input, output: str | None = None) -> Task:
        source = each.load() if each.load else Path(output or each.name).absolute()
        return Task(source, each.name, self.policy, self._password, self.args.reveal)

    def _process(self, runner: Runner, each: Input) -> tuple[Input, FileReport, bytes | None]:
        try:
            if each.error is not None:
                raise ReadError(each.error)
            task = self._gate.decided(self._task(each), each.path)
        except ReadError as error:
            return each, FileReport(each.name, error=str(error)), None
        files, self._decisions[each.name] = len(self.selection.inputs), task.decisions
        if self.run.fixing:
            report, data = runner.fix(task, files=files)
        else:
            check = partial(runner.check, task, files=files)
            report, data = self._cache.report(task, check) if self._cache else check(), None
        report = replace(report, commit=each.commit)
        if self.args.format == "html" and report.error is None:
            from redactlint.report.crops import affected_pages, render_crops

            with suppress(ReadError):  # The report is complete without its crops.
                if affected_pages(report):
                    crops = runner.call(partial(render_crops, task, report, data), self.policy.limits)
                    self.run.crops[self.policy.masked(report.name)] = crops
        return each, report, data

    def _stored(
        self, results: Iterable[tuple[Input, FileReport, bytes | None]], store: Store | None
    ) -> Iterator[tuple[tuple[Input, str | None], FileReport]]:
        for each, report, data in results:
            report = replace(store(each, report, data) if store else report, commit=each.commit, blob=each.blob)
            if report.error is not None:
                tell(self.policy.masked(f"{report.name}: {report.error}"))
            yield (each, report.output), report

    def _words(self, runner: Runner, file: tuple[Input, str | None], probes: Probes, sought: Sought) -> Words:
        task = self._task(*file)
        read = partial(read_words, runner.map_batches(task), task, probes)
        return self._cache.words(task, sought, read) if self._cache and not probes.marks else read()

    def _finished(self, each: Input, report: FileReport, record: Record | None, keep: bool) -> FileReport:
        if each.blob:  # a baseline then waives this version alone, and not a later one with the same leak
            blob = each.blob[:12]
            past = (replace(f, fixable=False, reason=_PURGE, context=f"{f.context} {blob}") for f in report.findings)
            report = replace(report, findings=tuple(past))
        elif each.load:
            packed = (replace(f, fixable=False, reason=_UNPACK) if f.fixable else f for f in report.findings)
            report = replace(report, findings=tuple(packed))
        decisions = self._decisions.pop(each.name, ())
        report = self._gate.waive(report, each.path, decisions)
        report = self._gate.masked(record(each, report) if record else report)
        if keep:
            self.kept.append((report, decisions))
        return report

    def _say_what_the_report_does_not(self) -> None:
        run = self.run
        is_text = self.args.format == "text"
        listed = run.fixing and is_text and not (run.to_file or run.quiet)
        for name in self._gate.decisions.unused() if self._gate.decisions else ():
            tell(self.policy.masked(f"warning: the decisions about {name} were not used, since there is no such file"))
        for skipped in run.skipped:
            if not listed and (run.fixing or skipped.reason not in (NOT_A_PDF, EXCLUDED, SIDECAR)):
                tell(f"{skipped.path}: skipped: {skipped.reason}")
        if self.args.format == "gitlab":  # that format has room only for findings
            for path, number in run.redactions.items():
                tell(f"{path}: {messages.redactions(number, run.possible[path])}")
        if (self.args.format in ("gitlab", "jsonl", "json", "sarif") and not run.to_file) or run.silent:
            for sentence in run.policy.left_out:
                tell(f"warning: {sentence}")
        if self.args.format == "gitlab" and run.policy.sought_terms and not run.to_file:
            tell(messages.sought(run))
        if run.omitted:
            tell(f"warning: {messages.omitted(run)}")
        if run.to_file and not run.silent:
            tell(f"{messages.summary(run)} {messages.verdict(run)} The report is in {self.args.output}.")
        elif not run.totals.files and (run.quiet or not is_text):
            tell(messages.verdict(run))


def _cache_for(policy: Policy, password: str) -> PassCache | None:
    place = usual_place()
    try:
        return PassCache(CacheFolder(place), policy, password)
    except UsageError as error:
        if os.environ.get(VARIABLE):  # Otherwise nobody asked for one, and a home folder may well be read-only.
            tell(f"warning: the cache in {place} is not used: {error}")
        return None
