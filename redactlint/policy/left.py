"""Waive the findings that a person has decided to leave."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from redactlint.decisions import Action, Decision
from redactlint.findings import Bbox, Exposure, FileReport, Finding, on_grid
from redactlint.policy.model import Policy, with_waived
from redactlint.why import Why


def with_left_waived(report: FileReport, decisions: Sequence[Decision], policy: Policy) -> FileReport:
    """Move the findings at `leave` decisions to `waived`, each with the reason that was given."""
    leaving = [each for each in decisions if each.action is Action.LEAVE]
    if not leaving:
        return report
    left = {(each.page, each.number) for each in report.redactions if Why.LEFT_BY_REVIEWER in each.why}

    def decision_for(finding: Finding) -> Decision | None:
        here = [each for each in leaving if each.page == finding.page and not finding.part]
        at_left_mark = (finding.page, finding.redaction) in left
        if Why.LEFT_BY_REVIEWER in finding.why or (at_left_mark and may_leave(finding, policy)):
            return min(here, key=lambda each: _distance(each.bbox, finding.bbox), default=None)
        if finding.redaction or finding.lines or not may_leave(finding, policy):  # the survey has decided these
            return None
        return next((each for each in here if _contains(each.bbox, finding.bbox)), None)

    def as_left(finding: Finding, decision: Decision) -> Finding:
        reason = f"a reviewer left it: {policy.masked(decision.reason)}"
        return replace(finding, fixable=False, reason=reason, why=(*finding.why, Why.LEFT_BY_REVIEWER))

    found = [(finding, decision_for(finding)) for finding in report.findings]
    findings = tuple(as_left(finding, decision) if decision else finding for finding, decision in found)
    return with_waived(replace(report, findings=findings), [decision is not None for _, decision in found])


def may_leave(finding: Finding, policy: Policy) -> bool:
    """Content that a reader cannot see is removed whatever is decided, so it fails the check until then."""
    rule = policy.rule(finding.rule)
    if rule is None or finding.lines:
        return True
    return not (rule.removes_content or (finding.fixable and rule.exposure_of(finding) is Exposure.READABLE))


def _contains(area: Bbox | None, box: Bbox | None) -> bool:
    if area is None or box is None:
        return area is box
    x0, y0, x1, y1 = on_grid(area)
    return x0 <= box[0] and y0 <= box[1] and box[2] <= x1 and box[3] <= y1


def _distance(one: Bbox | None, other: Bbox | None) -> float:
    return math.dist(one, other) if one and other else math.inf
