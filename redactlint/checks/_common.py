"""What several rules share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from redactlint.findings import Finding, Severity

if TYPE_CHECKING:
    from redactlint.checks.base import Rule
    from redactlint.leakage.score import Assessment
    from redactlint.locate.lines.line import Gap, Line
    from redactlint.locate.marks.mark import Mark
    from redactlint.locate.survey import PageSurvey

_HIGHEST_MEDIUM = 6.9


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def mark_finding(rule: Rule, page: PageSurvey, mark: Mark, message: str, hidden: str | None = None) -> Finding:
    """A critical finding, with a repair, about what one mark covers."""
    place: dict[str, Any] = {"redaction": mark.number, "context": page.context(mark)}
    return Finding(rule.name, Severity.CRITICAL, message, page.number, mark.box, fixable=True, hidden=hidden, **place)


def gap_finding(
    rule: Rule,
    page: PageSurvey,
    line: Line | None,
    gap: Gap,
    assessment: Assessment,
    message: str,
    done: str | None = None,
) -> Finding:
    """A finding scored by what a gap gives away. `done` says why there is nothing more to repair, if there is not.

    A gap on a scan, in a block or in doubt stops at medium: nothing can move it, and its width is known only roughly.
    """
    score = min(assessment.score, _HIGHEST_MEDIUM) if gap.stuck else assessment.score
    reason = done or gap.stuck or (line.stuck if line else None)
    return Finding(
        *(rule.name, Severity.of(score), message, page.number, gap.box, score, reason is None, assessment.leakage),
        redaction=gap.mark.number,
        reason=reason,
        context=page.context(gap.mark),
    )
