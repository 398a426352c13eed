"""A review as the plain data that the page shows. Hidden text is in none of it."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from redactlint.decisions import Decision
from redactlint.findings import SIGNATURE, Exposure, Finding, Severity
from redactlint.report import messages
from redactlint.report.digest import Digest, entries_of
from redactlint.report.run import doubtful_marks
from redactlint.review import redaction_log, wording
from redactlint.review.checking import ReviewedFile
from redactlint.review.items import Item
from redactlint.review.page_work import PagePicture
from redactlint.review.repairing import BackgroundRepair, RepairedFile, holds_back
from redactlint.review.review import Review
from redactlint.review.workspace import TYPED_LIST

View = dict[str, Any]

_PASSING = {
    Exposure.READABLE: "Something can be read that you may want to withhold",
    Exposure.HINT: "Some widths still hint at what was removed",
    Exposure.OTHER: "Something needs a look",
}
_STATES = {Exposure.READABLE: "Text can be read", Exposure.HINT: "Text can be guessed", Exposure.OTHER: "Needs a look"}


def overview(review: Review) -> View:
    check, repair = review.check, review.repair
    numbered = sorted(enumerate(check.files), key=lambda each: _rank(each[1]), reverse=True)
    return {
        "policy": review.policy_name,
        "terms": review.policy.sought_terms,
        "notices": [*review.policy.left_out, *([f"The check stopped: {check.error}."] if check.error else ())],
        "checks": review.checks_started,
        "checking": not check.finished,
        "pagesChecked": check.runner.tally.count().pages,
        "outdated": repair is not None and not review.repair_is_current,
        "canUndo": review.saved.can_undo,
        "files": [{"id": number} | _listed(review, file) for number, file in numbered],
        "skipped": [f"{each.path}: {each.reason}".replace("`", "") for each in review.selection.skipped],
        "repair": repair and {"running": not repair.finished, "files": repair.runner.tally.count().files},
    }


def settings(review: Review) -> View:
    names = sorted(review.policy_names, key=lambda name: [*wording.POLICIES, name].index(name))
    uploaded = [path.name for path in review.workspace.lists if path.name != TYPED_LIST]
    return {
        "policy": review.policy_name,
        "policies": [{"name": name, "about": wording.POLICIES.get(name, "Your own policy.")} for name in names],
        "typed": review.workspace.typed_terms(),
        "uploaded": next(iter(uploaded), None),
    }


def file_view(review: Review, file: ReviewedFile) -> View:
    decisions, report = review.decisions_about(file) or (), file.checked and file.checked.report
    notes = [_note(each) for each in report.findings if each.part or not each.page] if report else []
    if report and report.signatures_removed:
        notes.append({"severity": "medium", "text": "The repair removes this file's digital signature."})
    if report and report.waived:
        notes.append({"severity": None, "text": f"The policy waives {messages.count(len(report.waived), 'finding')}."})
    pages = {
        page: _undecided(items, decisions) for page, items in list(file.items.items()) if any(map(_is_placed, items))
    }
    return {"notes": notes, "pages": {each.page: 0 for each in decisions} | pages}


def page_view(review: Review, file: ReviewedFile, page: int) -> View:
    items, decisions = review.items_on(file, page), review.decisions_about(file) or ()
    counts = {item.group: item for item in items if item.group}
    alike = {group: sum(1 for _ in review.alike(file, item)) for group, item in counts.items()}
    return {"items": [_item(item, decisions) | {"alike": alike.get(item.group, 1)} for item in items]}


def id_of(item: Item) -> str:
    """The same before and after the whole file is checked, as long as the item is about the same thing."""
    about = item.problem if item.boxes[0] is None or not item.actions else item.group
    return hashlib.sha256(ascii((item.subject, item.boxes, about)).encode()).hexdigest()[:12]


def picture_view(picture: PagePicture) -> View:
    source = f"data:image/jpeg;base64,{base64.b64encode(picture.jpeg).decode()}"
    return {"source": source, "size": (picture.width, picture.height), "matrix": picture.matrix, "pages": picture.pages}


def results(repair: BackgroundRepair) -> View:
    return {
        "error": repair.error,
        "outgoing": str(repair.workspace.outgoing),
        "receipt": str(repair.workspace.receipt),
        "log": redaction_log.NAME,
        "logged": len(repair.logged),
        "uncoded": sum(not each.exemption for each in repair.logged),
        "others": repair.others,
        "files": [{"id": number} | _result(each, repair) for number, each in enumerate(repair.files)],
    }


def _rank(file: ReviewedFile) -> tuple[int, ...]:
    """A file that is still waiting comes after those with a problem, and before those with none."""
    if file.checked is None:
        return (0, 0, 1)
    return (*file.checked.rank, doubtful_marks(file.checked.report))


def _listed(review: Review, file: ReviewedFile) -> View:
    view = {"name": file.input.within, "checked": file.checked is not None, "severity": None, "undecided": 0}
    if (digest := file.checked) is None:
        return view | {"state": "Waiting to be checked"}
    if digest.report.error:
        return view | {"state": "Could not be read", "severity": "critical", "error": digest.report.error}
    decisions, report = review.decisions_about(file), digest.report
    worst = max((entry.key.exposure for entry in digest.entries), default=None)
    return view | {
        "state": _STATES[worst] if worst else "Nothing serious",
        "severity": digest.severity and str(digest.severity),
        "redactions": messages.redactions(len(report.redactions), doubtful_marks(report)),
        "undecided": sum(_undecided(items, decisions or ()) for items in file.items.values()),
        "stale": decisions is None,
    }


def _undecided(items: Sequence[Item], decisions: Sequence[Decision]) -> int:
    return sum(item.needs_decision and not item.decisions_among(decisions) for item in items)


def _is_placed(item: Item) -> bool:
    """Whether it is worth turning to its page. A low note, such as that OCR was used, is on every page of a scan."""
    return item.boxes[0] is not None or (item.severity or Severity.LOW) > Severity.LOW


def _item(item: Item, decisions: Sequence[Decision]) -> View:
    decision = next(iter(item.decisions_among(decisions)), None)
    return {
        "id": id_of(item),
        "subject": item.subject,
        "boxes": [box for box in item.boxes if box],
        "severity": item.severity and str(item.severity),
        "problem": item.problem,
        "plan": wording.plan_after(decision, covered=item.covered) if decision else item.plan,
        "detail": item.detail,
        "actions": item.actions,
        "undecided": item.needs_decision and not decision,
        "decision": decision and {"action": decision.action, "label": decision.label, "reason": decision.reason},
        "exemption": item.exemption,
        "hasHidden": bool(item.hidden),
    }


def _note(finding: Finding) -> View:
    where = f"{messages.place(finding)}: " if finding.part else ""
    return {"severity": str(finding.severity), "text": f"{where}{finding.message} {wording.plan_for(finding)}".strip()}


def _result(file: RepairedFile, repair: BackgroundRepair) -> View:
    report, policy = file.report, repair.gate.policy
    entries = Digest(report, policy).entries
    holding = [each for each in report.findings if holds_back(each, policy)]
    leads = [lead for _, lead in entries_of(holding, replace(policy, fail_on=Severity.LOW))]
    problems = list({each["text"]: each for each in map(_remaining, leads)}.values())
    if report.error:
        problems = [{"page": None, "text": f"It could not be repaired: {report.error}."}]
    if file.shows_secret_of:
        problems.append({"page": None, "text": f"It seems to show words that are redacted in {file.shows_secret_of}."})
    warnings = [each.message for each in report.repairs if each.rule in (SIGNATURE, "label")]
    for exposure, said in _PASSING.items():
        if leads := [lead for key, lead in entries if lead not in holding and key.exposure is exposure]:
            warnings.append(f"{said}, which this policy lets pass: {messages.places(leads)}.")
    if doubtful := redaction_log.unlogged(report):
        warnings.append(f"{messages.count(doubtful, 'possible redaction')} undecided, and so not in the log.")
    return {
        "name": file.input.within,
        "sent": report.output is not None,
        "problems": problems,
        "warnings": list(dict.fromkeys(warnings)),
        "changed": sorted({each.page for each in report.repairs if each.page and each.page <= report.pages}),
    }


def _remaining(finding: Finding) -> View:
    text = f"{messages.place(finding)}: {finding.message} {wording.plan_for(finding)}"
    if finding.lines:
        text = f"{messages.place(finding)}: {finding.message} Redact it or leave it."
    return {"page": None if finding.part else finding.page, "text": text.strip()}
