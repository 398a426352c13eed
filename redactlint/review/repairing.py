"""Repair a review's files in the background. Only those that then pass are put in the outgoing folder."""

from __future__ import annotations

import io
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from redactlint.batch.atomic import atomic_write
from redactlint.batch.discovery import Input, Selection
from redactlint.batch.gate import Gate
from redactlint.batch.inconsistent_redaction import Release, Sought, read_words
from redactlint.batch.outputs import plan_outputs, write_copy
from redactlint.batch.runner import Runner
from redactlint.batch.tasks import Task
from redactlint.errors import ReadError, said_of
from redactlint.findings import FileReport, Finding
from redactlint.policy import Policy
from redactlint.report.receipt import write_receipt
from redactlint.report.run import RunReport
from redactlint.review import redaction_log
from redactlint.review.workspace import Workspace, write_private
from redactlint.why import Why
from redactlint.word_hashes import Probes, Words


@dataclass(eq=False)
class RepairedFile:
    input: Input
    task: Task
    report: FileReport
    copy: Path | None = None  # the repaired file, in the scratch folder
    shows_secret_of: str | None = None  # another file, which redacts what can be read in this one


def holds_back(finding: Finding, policy: Policy) -> bool:
    """A match, or a page that was not searched, waits for a decision even if the policy would let it pass."""
    is_undecided = bool(finding.lines) or (Why.NOT_SEARCHED in finding.why and finding.page is not None)
    return finding.severity >= policy.fail_on or (is_undecided and not finding.part)


class BackgroundRepair:
    def __init__(
        self, selection: Selection, gate: Gate, password: str, workspace: Workspace, scratch: Path, jobs: int | None
    ) -> None:
        self._selection, self._password, self._scratch = selection, password, scratch
        self._outputs = plan_outputs(selection.inputs, str(workspace.outgoing), (s.path for s in selection.skipped))
        self.gate, self.workspace, self.runner = gate, workspace, Runner(jobs)
        self.files: list[RepairedFile] = []
        self.logged: list[redaction_log.Logged] = []
        self.others: list[str] = []  # what else is in the outgoing folder
        self.finished = False
        self.error: str | None = None
        threading.Thread(target=self._run, daemon=True).start()

    def stop(self) -> None:
        self.runner.close()

    def _run(self) -> None:
        try:
            files = self._repaired()
            self._send(files)
            self._write_records(files)
            self.files = files
        except Exception as error:  # This includes whatever `stop` causes.
            self.error = said_of(error)
        finally:
            self.finished = True
            self.stop()

    def _repaired(self) -> list[RepairedFile]:
        results = self.runner.in_order(self._repair, list(enumerate(self._selection.inputs)), ahead=4)
        release = Release[RepairedFile](self.gate.policy, self._words)
        files = {}
        for file, report in release.compared(results, partial(self.runner.in_order, ahead=4)):
            file.report = self.gate.waive(report, file.input.path, file.task.decisions)
            files[file.input.name] = file
        for name, file in files.items():
            failing = (each for each in file.report.findings if each.severity >= self.gate.policy.fail_on)
            for other in (each.elsewhere.path for each in failing if each.elsewhere and each.elsewhere.path != name):
                files[other].shows_secret_of = name
        return list(files.values())

    def _repair(self, numbered: tuple[int, Input]) -> tuple[RepairedFile, FileReport]:
        number, each = numbered
        task, copy = Task(each.path.absolute(), each.name, self.gate.policy, self._password), None
        try:
            if each.error:
                raise ReadError(each.error)
            task = self.gate.decided(task, each.path)
            report, data = self.runner.fix(task, files=len(self._selection.inputs))
        except ReadError as error:
            report, data = FileReport(each.name, error=str(error)), None
        if data is not None:
            (copy := self._scratch / f"{number}.pdf").write_bytes(data)
        return RepairedFile(each, task, report, copy), report

    def _words(self, file: RepairedFile, probes: Probes, _: Sought) -> Words:
        task = replace(file.task, source=file.copy or file.task.source, decisions=())
        return read_words(self.runner.map_batches(task), task, probes)

    def _send(self, files: Sequence[RepairedFile]) -> None:
        """A copy that an earlier repair wrote is taken out again if its file no longer passes."""
        self.workspace.outgoing.mkdir(parents=True, exist_ok=True)
        for file in files:
            output = self._outputs.get(file.input.name, self.workspace.outgoing / file.input.within)
            is_held = file.shows_secret_of or any(holds_back(each, self.gate.policy) for each in file.report.findings)
            if file.copy and not is_held:
                file.report = write_copy(file.report, file.copy.read_bytes(), output, file.input.path)
            elif output.is_file():
                output.unlink()

    def _write_records(self, files: Sequence[RepairedFile]) -> None:
        sent = [each for each in files if each.report.output]
        for file in sent:
            self.logged += redaction_log.logged(Path(file.input.within).as_posix(), file.report, file.task.decisions)
        log = self.workspace.outgoing / redaction_log.NAME
        with atomic_write(log) as out:
            out.write(redaction_log.as_csv(self.logged))
        self.others = sorted(self._others({log, *(Path(each.report.output or "") for each in sent)}))

        policy, reports = self.gate.policy, [self.gate.masked(each.report) for each in files]
        skipped = [replace(each, path=policy.masked(each.path)) for each in self._selection.skipped]
        run, receipt = RunReport(policy, reports, skipped, fixing=True), io.StringIO()
        write_receipt(run, list(zip(run, (each.task.decisions for each in files), strict=True)), receipt)
        write_private(self.workspace.receipt, receipt.getvalue().encode())

    def _others(self, written: set[Path]) -> Iterator[str]:
        present = (path for path in self.workspace.outgoing.rglob("*") if not path.is_dir())
        return (str(path.relative_to(self.workspace.outgoing)) for path in present if path not in written)
