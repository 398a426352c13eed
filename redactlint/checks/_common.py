"""What several rules share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from redactlint.findings import HIGHEST_SCORES, Finding, Severity
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.checks.base import Rule
    from redactlint.leakage.score import Assessment
    from redactlint.locate.lines.line import Gap, Line
    from redactlint.locate.marks.model import Mark
    from redactlint.locate.survey import DocumentSurvey, PageSurvey
    from redactlint.repairs.style import LineStyle

_KEPT = "the document has no redactions, so only a policy such as `foia` removes it"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def mark_finding(
    rule: Rule, page: PageSurvey, mark: Mark, message: str, hidden: str | None = None, why: tuple[Why, ...] = ()
) -> Finding:
    """A critical, fixable finding about what is covered at one place."""
    why = (*why, Why.AT_MARK) if mark.number else (*why, *mark.why)
    place: dict[str, Any] = {"redaction": mark.number, "context": page.context(mark), "why": why}
    return Finding(rule.name, Severity.CRITICAL, message, page.number, mark.box, fixable=True, hidden=hidden, **place)


def gap_finding(
    rule: Rule,
    page: PageSurvey,
    line: Line | None,
    gap: Gap,
    assessment: Assessment,
    message: str,
    reason: str | None = None,
    *,
    most: Severity | None = None,
    movable: bool = False,
) -> Finding:
    """A finding scored by what a gap gives away. `reason` says why `fix` leaves it, if the rule knows of one.

    `most` caps the severity. By default it is medium for a gap on a scan or in a block, whose width is known only
    roughly. `movable` says that the policy typesets such a gap again all the same.
    """
    most = most or (Severity.MEDIUM if gap.unmovable_reason else Severity.CRITICAL)
    score = min(assessment.score, HIGHEST_SCORES.get(most, assessment.score))
    if not (reason or movable):
        reason = gap.unmovable_reason or (line.unmovable_reason if line else None)
    return Finding(
        rule.name,
        Severity.of(score),
        message,
        page.number,
        gap.box,
        score,
        fixable=reason is None,
        leakage=assessment.leakage,
        redaction=gap.mark.number,
        reason=reason,
        context=page.context(gap.mark),
        why=gap.mark.why,
    )


def scan_obstacle(page: PageSurvey, gap: Gap, style: LineStyle, widen: Mapping[Mark, int | None]) -> str | None:
    """Why the line of a gap on a scan cannot be typeset again, if it cannot."""
    from redactlint.repairs.scan.line_layout import why_unmovable

    return why_unmovable(page.scan_lines[gap.mark], style, widen)


def raised_by(rule: Rule, document: DocumentSurvey) -> tuple[Why, ...]:
    """The reason, if any, to rate hidden words high despite an excuse. `rule` must have the option `any_word`."""
    if document.withholds:
        return (Why.REDACTED_DOCUMENT,)
    return (Why.ANY_WORD,) if rule.options.any_word else ()


def unseen_finding(
    rule: Rule,
    document: DocumentSurvey,
    message: str,
    context: str,
    why: tuple[Why, ...] = (),
    *,
    worded: bool = True,
    **place: Any,
) -> Finding:
    """A finding about unseen text or pages that are not covered content. `rule` must have the option `always`."""
    raised = raised_by(rule, document)
    fixable = bool(raised) or rule.options.always
    severity, why = (Severity.HIGH, (*why, *raised)) if raised and worded else (Severity.LOW, why)
    reason = None if fixable else _KEPT
    return Finding(rule.name, severity, message, fixable=fixable, reason=reason, context=context, why=why, **place)
