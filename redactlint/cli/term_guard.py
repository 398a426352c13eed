"""Keep the withheld terms themselves from being released as their list."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from redactlint.cli.status import tell
from redactlint.withheld import Terms


def warn_of_exposure(terms: Terms, outgoing: Iterable[str | None]) -> None:
    if not terms:
        return
    from redactlint.batch.git_history import is_tracked

    folders = {Path(name).resolve() for name in outgoing if name}
    for path in terms.paths:
        if not folders.isdisjoint(path.resolve().parents):
            tell(f"warning: the list {path.name} is inside a folder of this release; move it, so that it is not sent")
        if is_tracked(path.resolve()):
            tell(f"warning: the list {path.name} is tracked by Git, so anyone with a clone can read it")
