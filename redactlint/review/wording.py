"""The review page's sentences about what the repair will do. Its reader has no command line and writes no policy."""

from __future__ import annotations

import re
from collections.abc import Sequence

from redactlint.decisions import Action, Decision
from redactlint.findings import Finding
from redactlint.report.digest import why_not_repaired
from redactlint.report.messages import capitalised
from redactlint.why import Why

ADDED = "You added this box."
DOUBTFUL = ("This may be a redaction, or only part of the design.", "The repair leaves it, unless you confirm it.")
NOT_A_REDACTION = "This is not a redaction."
"""The reason for leaving a mark that keeps it out of the redaction log."""
POLICIES = {
    "foia": "For a release. Removes all that a reader cannot see, and points out personal identifiers.",
    "court": "As foia, and personal identifiers must be decided. Their last four digits may stay.",
    "strict": "As foia, and hides widths best. It also moves words on scans, so look the changes over.",
    "default": "Repairs the redactions, and keeps metadata and comments.",
    "preserve-layout": "Deletes what is hidden and moves nothing, so widths remain.",
}
_HOW_FAR_SEARCHED = frozenset({Why.READ_BY_OCR, Why.TEXT_LAYER_ONLY, Why.NOT_SEARCHED})
_PLAIN_REASONS = {
    r"set `ocr-languages`": "OCR could make out little of it, so read it yourself",
    r"scans: true": "only the strict policy moves words on a scan",
    r"counted, but not to be moved": "it moves such a box only if you confirm it",
    r"`fix: true`|only a policy such as": "this policy does not ask for that",
}


def reason_for(finding: Finding) -> str:
    reason = why_not_repaired(finding)
    return next((plain for said, plain in _PLAIN_REASONS.items() if re.search(said, reason)), reason).replace("`", "")


def plan_for(finding: Finding) -> str:
    if finding.fixable:
        return "The repair removes it."
    if not _HOW_FAR_SEARCHED.isdisjoint(finding.why):
        return f"{capitalised(reason_for(finding))}."
    return f"The repair leaves it, since {reason_for(finding)}." if finding.reason else ""


def problem_at_mark(*, covered: bool, sound: bool, hinted: bool) -> str:
    """`hinted` says that a finding about its width is above low."""
    if covered:
        return "What this box hides is still in the file."
    if sound:
        return f"The text is gone, {'but the width hints at it' if hinted else 'and the width tells little'}."
    return "What this box hides may be known from elsewhere."


def plan_for_mark(*, covered: bool, rounds: bool, left: Sequence[Finding]) -> str:
    steps = {"deletes it": covered, "evens out the width": rounds}
    done = " and ".join(step for step, is_taken in steps.items() if is_taken)
    if not left:
        return f"The repair {done or 'leaves it'}."
    reason = reason_for(max(left, key=lambda each: each.severity))
    return f"The repair {f'{done}, and leaves the rest' if done else 'leaves it'}, since {reason}."


def plan_for_match(finding: Finding) -> str:
    return (
        "The repair redacts it, unless you leave it." if finding.fixable else "It stays readable unless you redact it."
    )


def plan_after(decision: Decision, *, covered: bool) -> str:
    code = f", with the code {decision.label}" if decision.label else ""
    if decision.action is Action.REDACT:
        return f"You chose to redact it{code}. The repair deletes it and draws a box."
    deleted = " What is under the box is deleted." if covered else ""
    if decision.action is Action.MARK:
        return f"You confirmed it as a redaction{code}.{deleted} The repair evens out its width if it can."
    return f"You chose to leave it: {decision.reason.rstrip('.')}.{deleted}"
