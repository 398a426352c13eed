"""A file's findings as the numbered items of the page, each with what is wrong and what the repair will do."""

from __future__ import annotations

import enum
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from redactlint.decisions import Action, Decision
from redactlint.findings import Bbox, Confidence, Exposure, FileReport, Finding, Redaction, Severity
from redactlint.policy import Policy
from redactlint.policy.left import may_leave
from redactlint.report import messages
from redactlint.report.digest import TEXT_IS_GONE, Digest, exposure_of, lead_of, place_of
from redactlint.review import wording
from redactlint.why import Why

UNLABELLED = "unlabelled"  # the group of a file's redactions that bear no exemption code


class Subject(enum.StrEnum):
    MARK = "mark"
    DOUBTFUL = "doubtful"
    HIDDEN = "hidden"
    TERM = "term"
    IDENTIFIER = "identifier"
    NOTE = "note"
    ADDED = "added"


@dataclass(frozen=True)
class Item:
    subject: Subject
    page: int
    boxes: tuple[Bbox | None, ...]
    """Those of the decisions about it. None stands for the page's findings that have no box."""
    problem: str
    plan: str
    """What the repair does if nothing is decided."""
    severity: Severity | None = None
    actions: tuple[Action, ...] = ()
    needs_decision: bool = False
    covered: bool = False  # whether it has covered content, which is removed whatever is decided
    group: str = ""  # shared by the items that can be decided at once
    exemption: str = ""
    hidden: str = ""
    detail: str = ""  # shown once it is selected

    def decisions_among(self, decisions: Sequence[Decision]) -> list[Decision]:
        own = (each for each in decisions if each.page == self.page and each.bbox in self.boxes)
        return [each for each in own if each.action in self.actions]


def items_by_page(report: FileReport, policy: Policy) -> dict[int, list[Item]]:
    """Each page's items from the top down. `report` must be of a check that was given no decisions."""
    digest, at_marks = Digest(report, policy), defaultdict(list)
    own = [each for each in report.findings if each.page and not each.part]
    marks = {(None, each.page, each.number): each for each in report.redactions if not each.part}
    for finding in own:
        at_marks[place_of(finding)].append(finding)
    items = [_mark(each, at_marks[place], digest) for place, each in marks.items()]
    items += (_other(each, policy) for each in own if place_of(each) not in marks)
    pages: dict[int, list[Item]] = defaultdict(list)
    for item in sorted(dict.fromkeys(items), key=_reading_order):
        pages[item.page].append(item)
    return dict(pages)


def added_items(page: int, items: Sequence[Item], decisions: Sequence[Decision]) -> Iterator[Item]:
    """An item for each decision on the page that is about none of `items`."""
    taken = {each for item in items for each in item.decisions_among(decisions)}
    for box in dict.fromkeys(each.bbox for each in decisions if each.page == page and each not in taken):
        yield Item(Subject.ADDED, page, (box,), wording.ADDED, "", actions=tuple(Action) if box else (Action.LEAVE,))


def _mark(redaction: Redaction, findings: list[Finding], digest: Digest) -> Item:
    policy = digest.policy
    lead = lead_of(findings, policy) if findings else None
    covered = any(not may_leave(each, policy) for each in findings)
    # Findings about the width go with the worst of them, since rounding the gap lowers them all.
    hints = [each for each in findings if exposure_of(each, policy) is Exposure.HINT]
    separate = [*(each for each in findings if each not in hints), *([lead_of(hints, policy)] if hints else ())]
    left = [each for each in separate if not each.fixable and each.severity > Severity.LOW]
    sound = (None, redaction.page, redaction.number) in digest.sound
    hinted = any(each.severity > Severity.LOW for each in hints)
    return Item(
        Subject.MARK,
        redaction.page,
        (redaction.bbox,),
        problem=wording.problem_at_mark(covered=covered, sound=sound, hinted=hinted),
        plan=wording.plan_for_mark(covered=covered, rounds=any(each.fixable for each in hints), left=left),
        severity=lead.severity if lead else None,
        actions=(Action.MARK, Action.LEAVE),
        needs_decision=any(each.severity >= policy.fail_on for each in left),
        covered=covered,
        group="" if redaction.exemption else UNLABELLED,
        exemption=redaction.exemption,
        detail=messages.about_box(findings, digest).removeprefix(TEXT_IS_GONE).strip() if findings else "",
        hidden=" / ".join(dict.fromkeys(each.hidden for each in findings if each.hidden)),
    )


def _other(finding: Finding, policy: Policy) -> Item:
    assert finding.page is not None
    page, severity, boxes = finding.page, finding.severity, finding.lines or (finding.bbox,)
    if finding.confidence is Confidence.DOUBTFUL:
        actions = (Action.MARK, Action.LEAVE)
        return Item(Subject.DOUBTFUL, page, boxes, *wording.DOUBTFUL, severity, actions, needs_decision=True)
    if finding.lines:
        subject = Subject.TERM if finding.rule == "withheld-term" else Subject.IDENTIFIER
        plan, group = wording.plan_for_match(finding), f"{finding.rule} {finding.context}"
        actions = (Action.REDACT, Action.LEAVE)
        return Item(subject, page, boxes, finding.message, plan, severity, actions, not finding.fixable, group=group)
    is_open = not finding.fixable and (severity >= policy.fail_on or Why.NOT_SEARCHED in finding.why)
    is_hidden = finding.bbox and exposure_of(finding, policy) is Exposure.READABLE
    return Item(
        Subject.HIDDEN if is_hidden else Subject.NOTE,
        page,
        boxes,
        finding.message,
        wording.plan_for(finding),
        severity,
        actions=(Action.LEAVE,) if is_open and may_leave(finding, policy) else (),
        needs_decision=is_open and may_leave(finding, policy),
        hidden=finding.hidden or "",
    )


def _reading_order(item: Item) -> tuple[float, ...]:
    box = item.boxes[0]
    return (1, 0, 0) if box is None else (0, -box[3], box[0])
