"""Carry a person's decisions from one round of `fix` to the next, in which words may have moved."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from redactlint.decisions import Action, Decision
from redactlint.pdf.geometry import Box
from redactlint.repairs.change import PageChange


def after_round(decisions: Sequence[Decision], changes: Mapping[int, PageChange]) -> tuple[Decision, ...]:
    """The decisions that hold for a round's output. `changes` are by page index."""
    return tuple(new for each in decisions for new in _carried(each, changes.get(each.page - 1)))


def _carried(decision: Decision, change: PageChange | None) -> Iterator[Decision]:
    if change is None or decision.bbox is None:
        yield decision
        return
    area = Box(*decision.bbox)
    if decision.action is Action.LEAVE:
        moved = [new for old, new in change.ink if area.holds(old.centre)]
        yield from (replace(decision, bbox=new.grown(1), follows_words=True) for new in moved)
        if not moved:
            yield decision
    elif not any(area.holds(box.centre) or box.holds(area.centre) for each in change.typeset for box in each.places):
        # The box is drawn and labelled by now. Had its line been typeset again, its gap tag would say what it is.
        yield replace(decision, action=Action.MARK, label="")
