"""Crops of the affected lines, for the HTML report. This runs in a worker.

A picture must not give what the report withholds. A redaction's width shows in its box and in where the rest of its
line falls. So a line that leaks is drawn anew, from its visible words and the finding's rounded box.
"""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from redactlint.batch.tasks import Task
from redactlint.findings import FileReport, Finding, Severity

if TYPE_CHECKING:
    from redactlint.report.sheet import Sheet

_GUARDS = {"text-under-box", "graphics-under-box", "redaction-width", "secret-echo"}
"""With one of these rules off, a page may show something that no finding marks."""
_AROUND, _APART = 22, 12
"""Pixels shown on each side of a line, and those between two crops that are not joined."""


class CropImage(NamedTuple):
    png: bytes
    width: int
    height: int
    redrawn: bool
    """Whether a line in it was drawn anew."""


class Crop(NamedTuple):
    """Some lines as they were, and as `fix` left them."""

    page: int
    before: CropImage
    after: CropImage | None


@dataclass(frozen=True)
class Pictures:
    crops: Sequence[Crop] = ()
    withheld: bool = False
    """Whether some were not taken, as they might show hidden text."""


def take_pictures(task: Task, report: FileReport, repaired: bytes | None) -> Pictures:
    """`report` must still hold the findings that will be waived, since they are masked too."""
    from redactlint.report.sheet import Sheet

    before = report.findings if report.before is None else report.before
    guards = _GUARDS | ({"withheld-term"} if task.policy.terms else set())
    if any(map(_anywhere, before)) or not {rule.name for rule in task.policy.rules} >= guards:
        return Pictures(withheld=True)
    jobs = [task.job(), *([] if repaired is None else [replace(task, source=repaired).job()])]
    crops: list[Crop] = []
    with ExitStack() as stack:
        sides = [
            (job, stack.enter_context(job.open()), found)
            for job, found in zip(jobs, (before, report.findings), strict=False)
        ]
        for page in affected_pages(report):
            crops += _crops(page, *(Sheet(job, document, page, _on(page, found)) for job, document, found in sides))
    return Pictures(crops)


def affected_pages(report: FileReport) -> list[int]:
    """The file's own pages that have a repair, or a finding above low."""
    placed = (each for each in report.findings if each.bbox and each.part is None and each.severity > Severity.LOW)
    return sorted({page for page in (*(f.page for f in placed), *(r.page for r in report.repairs)) if page})


def _anywhere(finding: Finding) -> bool:
    """Whether it says that a secret can be seen, and does not mark every place."""
    if finding.rule == "withheld-term":
        return finding.context == "pages" or (finding.page is not None and finding.bbox is None)
    return finding.rule == "secret-echo" and not finding.fixable


def _on(page: int, findings: Iterable[Finding]) -> list[Finding]:
    """The cropped part of a picture is not drawn, and to mask its place would hide the page."""
    here = (each for each in findings if each.page == page and each.part is None)
    return [each for each in here if each.bbox is not None and each.rule != "hidden-graphics"]


def _crops(page: int, before: Sheet, after: Sheet | None = None) -> Iterator[Crop]:
    rows = before.rows() if after is None else [*before.rows(), *after.rows(), *after.rows_unlike(before)]
    for top, bottom in _joined(rows):
        yield Crop(page, _picture(before, top, bottom), _picture(after, top, bottom) if after else None)


def _joined(rows: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    spans: list[tuple[int, int]] = []
    for top, bottom in sorted((max(0, top - _AROUND), bottom + _AROUND) for top, bottom in rows):
        if spans and top < spans[-1][1] + _APART:
            top, bottom = spans[-1][0], max(bottom, spans.pop()[1])
        spans.append((top, bottom))
    return spans


def _picture(sheet: Sheet, top: int, bottom: int) -> CropImage:
    image, png = sheet.masked.crop((0, top, sheet.masked.width, min(bottom, sheet.masked.height))), io.BytesIO()
    image.quantize(16).save(png, "PNG")
    redrawn = any(start < bottom and top < end for start, end in sheet.redrawn)
    return CropImage(png.getvalue(), image.width, image.height, redrawn)
