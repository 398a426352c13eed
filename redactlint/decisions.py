"""What a person has decided about places in one file. `batch/decisions_file.py` stores these."""

from __future__ import annotations

import enum
from collections.abc import Iterable
from dataclasses import dataclass

from redactlint.findings import Bbox

LONGEST_LABEL_LETTERS = 40


class Action(enum.StrEnum):
    REDACT = "redact"
    """Remove all that is in the area, and mark it."""
    MARK = "mark"
    """This is a redaction, whatever the classifier thought."""
    LEAVE = "leave"
    """Change nothing visible here, and waive the findings. Covered content is still removed."""


@dataclass(frozen=True)
class Decision:
    page: int
    bbox: Bbox | None
    """None only for `leave`, which is then about the page's findings that have no box."""
    action: Action
    label: str = ""
    reason: str = ""
    follows_words: bool = False
    """During `fix`: whether the box is where a repair has moved a part of a match that was left. It is never stored."""

    def record(self) -> dict[str, object]:
        """As it is stored."""
        place = {"page": self.page, "bbox": self.bbox and list(self.bbox), "action": str(self.action)}
        return place | {key: text for key, text in (("label", self.label), ("reason", self.reason)) if text}


def on_page(decisions: Iterable[Decision], page: int) -> tuple[Decision, ...]:
    return tuple(each for each in decisions if each.page == page)
