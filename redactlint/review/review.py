"""One review: its files, its policy and its decisions, and all that the page can do to them."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from redactlint.batch.discovery import Selection
from redactlint.batch.gate import Gate
from redactlint.batch.isolation import WorkerPool
from redactlint.batch.tasks import outcome_of
from redactlint.decisions import Action, Decision
from redactlint.errors import RedactlintError, UsageError
from redactlint.findings import on_grid
from redactlint.policy import Policy
from redactlint.policy.load import built_in_policies
from redactlint.review import page_work
from redactlint.review.checking import BackgroundCheck, ReviewedFile
from redactlint.review.items import UNLABELLED, Item, added_items, items_by_page
from redactlint.review.repairing import BackgroundRepair
from redactlint.review.saved_decisions import SavedDecisions
from redactlint.review.workspace import Workspace

T = TypeVar("T")
PolicyMaker = Callable[[str, Sequence[Path]], Policy]
"""Makes the policy of that name with these further lists of terms, and with the command line's overrides."""

PAGE_WORKERS = 3  # for the page on show, the next one, and a first check of a page


class Review:
    """Requests come on many threads, so whatever changes the decisions or the policy holds `_lock`."""

    def __init__(
        self,
        selection: Selection,
        workspace: Workspace,
        policy_name: str,
        make_policy: PolicyMaker,
        *,
        password: str,
        jobs: int | None,
        pool: WorkerPool,
        scratch: Path,
    ) -> None:
        self.selection, self.workspace, self.policy_name = selection, workspace, policy_name
        self.policy_names = list(dict.fromkeys([policy_name, *built_in_policies()]))
        self.saved = SavedDecisions(workspace.decisions)
        self.repair: BackgroundRepair | None = None
        self.checks_started = 0
        self._make_policy, self._password, self._jobs, self._scratch = make_policy, password, jobs, scratch
        self._pool, self._free_workers = pool, threading.Semaphore(PAGE_WORKERS)
        self._lock, self._checking_a_page = threading.Lock(), threading.Lock()
        self._wanted: tuple[ReviewedFile, int] | None = None
        self._repaired_at: tuple[int, int] | None = None
        self.check = self._started_check()

    @property
    def policy(self) -> Policy:
        return self.check.gate.policy

    @property
    def repair_is_current(self) -> bool:
        return self._repaired_at == (self.checks_started, self.saved.changes)

    def close(self) -> None:
        self.check.stop()
        if self.repair:
            self.repair.stop()

    def in_worker(self, call: Callable[[], T]) -> T:
        with self._free_workers:
            outcome = self._pool.call(partial(outcome_of, call), self.policy.limits)
        if isinstance(outcome, RedactlintError):
            raise outcome
        return outcome

    def decisions_about(self, file: ReviewedFile) -> tuple[Decision, ...] | None:
        """None if they were made about another version of the file."""
        return self.saved.about(file.input.path, file.sha256) if file.sha256 else ()

    def items_on(self, file: ReviewedFile, page: int) -> list[Item]:
        """A page of a file that is still waiting its turn is checked now, as far as one page can be."""
        if not file.checked and page not in file.items:
            self._check_page(file, page)
        found = file.items.get(page, [])
        return [*found, *added_items(page, found, self.decisions_about(file) or ())]

    def _check_page(self, file: ReviewedFile, page: int) -> None:
        """One page at a time, and only the latest that was asked for, so that workers stay free for pictures."""
        early, self._wanted = file.items, (file, page)
        with self._checking_a_page:
            if self._wanted != (file, page):
                raise UsageError("another page has been opened meanwhile")
            if not file.checked and page not in early:
                report = self.in_worker(partial(page_work.check_page, file.task, page))
                report = self.check.gate.waive(report, file.input.path, ())
                early[page] = items_by_page(report, self.policy).get(page, [])

    def alike(self, file: ReviewedFile, item: Item) -> Iterator[tuple[ReviewedFile, Item]]:
        """All the matches of the same term, in every file; or all of one file's redactions that have no code."""
        for each in [file] if item.group == UNLABELLED else self.check.files:
            pages = list(each.items.values()) if item.group else ()
            yield from ((each, other) for items in pages for other in items if other.group == item.group)

    def decide(self, file: ReviewedFile, item: Item, choice: Decision | None, *, for_all: bool) -> None:
        """Give the item `choice`'s action, label and reason; or with None, take its decision back."""
        if choice and choice.action not in item.actions:
            raise UsageError("that cannot be done with this item")
        if for_all and not self.check.finished:
            raise UsageError("wait until all the files are checked, so that no match is missed")
        with self._lock:
            changed: dict[ReviewedFile, list[Decision]] = {}
            for each, other in list(self.alike(file, item)) if for_all and item.group else [(file, item)]:
                own = changed[each] if each in changed else self._changeable(each)
                old = other.decisions_among(own)
                new = (replace(choice, page=other.page, bbox=box) for box in other.boxes) if choice else ()
                changed[each] = [*(decision for decision in own if decision not in old), *new]
            self._save(changed)

    def add(self, file: ReviewedFile, decision: Decision) -> None:
        """A box that is to be redacted is fitted to the words in it. No box is stored off the grid."""
        if decision.bbox is None:
            raise UsageError("draw a box first")
        boxes = [on_grid(decision.bbox)]
        if decision.action is Action.REDACT:
            boxes = self.in_worker(partial(page_work.snapped, file.task, decision.page, boxes[0]))
        with self._lock:
            others = (each for each in self._changeable(file) if each.page != decision.page or each.bbox not in boxes)
            self._save({file: [*others, *(replace(decision, bbox=box) for box in boxes)]})

    def start_afresh(self, file: ReviewedFile) -> None:
        """Discard the decisions about a file that has changed, and check the files as they are now."""
        with self._lock:
            self._save({file: []})
            self._restart_check()

    def undo(self) -> None:
        with self._lock:
            self._require_idle()
            self.saved.undo()

    def choose(self, policy_name: str, lists: Mapping[str, bytes | None]) -> None:
        if policy_name not in self.policy_names:
            raise UsageError("there is no such policy")
        with self._lock:
            self._require_idle()
            self.workspace.save(policy_name, lists)
            self.policy_name = policy_name
            self._restart_check()

    def start_repair(self) -> None:
        with self._lock:
            self._require_idle()
            self.saved.file.require_obeyed(self.policy)
            gate = replace(self.check.gate, decisions=self.saved.file)
            self.repair = BackgroundRepair(
                self.selection, gate, self._password, self.workspace, self._scratch, self._jobs
            )
            self._repaired_at = (self.checks_started, self.saved.changes)

    def _started_check(self) -> BackgroundCheck:
        gate = Gate.load(self._make_policy(self.policy_name, self.workspace.lists))
        self.checks_started += 1
        return BackgroundCheck(self.selection.inputs, gate, self._password, self._jobs)

    def _restart_check(self) -> None:
        old, self.check = self.check, self._started_check()
        old.stop()

    def _changeable(self, file: ReviewedFile) -> list[Decision]:
        if (decisions := self.decisions_about(file)) is None:
            raise UsageError(f"{file.input.within} has changed since its decisions were made; discard those first")
        return list(decisions)

    def _save(self, changed: Mapping[ReviewedFile, Sequence[Decision]]) -> None:
        self._require_idle()
        self.saved.change((file.input.path, file.sha256, tuple(own)) for file, own in changed.items())

    def _require_idle(self) -> None:
        if self.repair and not self.repair.finished:
            raise UsageError("wait until the repair has finished")
