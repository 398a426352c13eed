"""Pictures of affected pages for the HTML report. This runs in a worker.

A picture must not give what the report withholds. A redaction's width shows in its box and in where the rest of its
line falls, so the whole line is blanked and only the finding's rounded box is drawn.
"""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from redactlint.batch.tasks import Task
from redactlint.findings import FileReport, Finding

_DPI = 72
_BLANK = (228, 231, 235)
_BOX = (40, 44, 52)
_GUARDS = {"text-under-box", "graphics-under-box", "redaction-width", "secret-echo"}
"""With one of these rules off, a page may show something that no finding marks."""


@dataclass(frozen=True)
class Picture:
    """A masked page."""

    png: bytes
    width: int
    height: int
    boxes: dict[tuple[float, float, float, float], tuple[int, int, int, int]]
    """Where each finding's `bbox` falls, in pixels."""
    blanked: bool
    """Whether all of the page is withheld."""


@dataclass(frozen=True)
class PagePictures:
    """One page as it was, and as `fix` left it."""

    page: int
    before: Picture
    after: Picture | None


def affected_pages(report: FileReport) -> list[int]:
    """The file's own pages that have a finding or a repair."""
    findings = (*report.findings, *(report.before or ()))
    pages = {finding.page for finding in findings if finding.part is None} | {each.page for each in report.repairs}
    return sorted(page for page in pages if page is not None)


def take_pictures(task: Task, report: FileReport, repaired: bytes | None) -> list[PagePictures]:
    """The affected pages. `report` must still hold the findings that will be waived, since they are masked too."""
    before = report.findings if report.before is None else report.before
    # An echo that stays on a page is the hidden text itself, and may be on more pages than its finding names.
    echoed = any(finding.rule == "secret-echo" and not finding.fixable for finding in before)
    blanked = echoed or not {rule.name for rule in task.policy.rules} >= _GUARDS
    return [
        PagePictures(
            page,
            _picture(task.source, page, before, task.password, blanked),
            None if repaired is None else _picture(repaired, page, report.findings, task.password, blanked),
        )
        for page in affected_pages(report)
    ]


def _picture(source: Path | bytes, page: int, findings: Sequence[Finding], password: str, blanked: bool) -> Picture:
    from PIL import ImageDraw

    from redactlint.pdf.drawing.raster import render_page

    here = [each for each in findings if each.page == page and each.part is None]
    bboxes = [each.bbox for each in here if each.bbox is not None]
    # A rounded gap's width is public already, and the reviewer needs to see how its line came out.
    leaking = [each for each in here if each.leakage is None or each.leakage.scheme != "quantized"]
    image, to_pixels = render_page(source, page, password=password, dpi=_DPI, paint_over=bboxes)
    boxes = {bbox: to_pixels(bbox) for bbox in bboxes}
    draw = ImageDraw.Draw(image)
    if blanked:
        draw.rectangle((0, 0, *image.size), fill=_BLANK)
    for left, top, right, bottom in (boxes[each.bbox] for each in leaking if each.bbox is not None):
        draw.rectangle((0, top - 2, image.width, bottom + 2), fill=_BLANK)
        if bottom - top > right - left:  # The line may run down the page.
            draw.rectangle((left - 2, 0, right + 2, image.height), fill=_BLANK)
    for box in boxes.values():
        draw.rectangle(box, fill=_BOX)
    png = io.BytesIO()
    image.quantize(64).save(png, "PNG")
    return Picture(png.getvalue(), image.width, image.height, boxes, blanked)
