"""Crops of the affected lines, for the HTML report. This runs in a worker.

A crop must not show what the report withholds. A redaction's width shows in its box and in where the rest of its
line falls. So a line that leaks is redrawn from its visible words and the finding's rounded box.
"""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from redactlint.batch.tasks import Task
from redactlint.findings import Confidence, FileReport, Finding, Severity
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.report.sheet import Sheet

_REQUIRED_RULES = {"text-under-box", "graphics-under-box", "redaction-width", "secret-echo"}
"""With one of these rules off, a page may show a secret that no finding locates."""
_MARGIN_PIXELS = 22  # shown above and below a line
_JOIN_PIXELS = 12  # crops that are closer are joined


class CropImage(NamedTuple):
    png: bytes
    width: int
    height: int
    redrawn: bool  # whether a line in it was redrawn


class Crop(NamedTuple):
    """Some lines as they were, and as `fix` left them."""

    page: int
    before: CropImage
    after: CropImage | None


@dataclass(frozen=True)
class Crops:
    crops: Sequence[Crop] = ()
    withheld: bool = False  # whether crops were left out because they might show hidden text


def render_crops(task: Task, report: FileReport, repaired: bytes | None) -> Crops:
    """Render a file's crops. `report` must still hold the findings that will be waived: they are masked too."""
    from redactlint.report.sheet import Sheet

    before = report.findings if report.before is None else report.before
    required = _REQUIRED_RULES | ({"withheld-term"} if task.policy.terms else set())
    if any(map(_is_unlocated, before)) or not {rule.name for rule in task.policy.rules} >= required:
        return Crops(withheld=True)
    versions = [(task.job(), before)]
    if repaired is not None:
        versions.append((replace(task, source=repaired).job(), report.findings))
    crops: list[Crop] = []
    with ExitStack() as stack:
        sides = [(job, stack.enter_context(job.open()), found) for job, found in versions]
        for page in affected_pages(report):
            sheets = [Sheet(job, document, page, _to_mask(page, found)) for job, document, found in sides]
            crops += _crops(page, *sheets)
    return Crops(crops)


def affected_pages(report: FileReport) -> list[int]:
    """The file's own pages that have a repair, a finding above low or a doubtful mark."""
    placed = (each for each in report.findings if each.bbox and each.part is None and _is_shown(each))
    return sorted({page for page in (*(f.page for f in placed), *(r.page for r in report.repairs)) if page})


def _is_shown(finding: Finding) -> bool:
    return finding.severity > Severity.LOW or finding.confidence is Confidence.DOUBTFUL


def _is_unlocated(finding: Finding) -> bool:
    """Whether the finding says that a secret may be visible, without giving a box for every place."""
    if finding.rule in ("withheld-term", "personal-identifier"):
        is_doubt = finding.why and (finding.rule != "withheld-term" or Why.NOT_SEARCHED not in finding.why)
        return finding.page is not None and finding.bbox is None and not is_doubt
    return finding.rule == "secret-echo" and not finding.fixable


def _to_mask(page: int, findings: Iterable[Finding]) -> list[Finding]:
    """A page's findings, less hidden graphics: an image's cropped part is not drawn, and its box may span the page."""
    here = (each for each in findings if each.page == page and each.part is None)
    return [each for each in here if each.bbox is not None and each.rule != "hidden-graphics"]


def _crops(page: int, before: Sheet, after: Sheet | None = None) -> Iterator[Crop]:
    rows = [row for sheet in (before, after) if sheet for row in sheet.rows(filter(_is_shown, sheet.findings))]
    rows += after.rows_unlike(before) if after else ()
    for top, bottom in _joined(rows):
        yield Crop(page, _crop_image(before, top, bottom), _crop_image(after, top, bottom) if after else None)


def _joined(rows: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    spans: list[tuple[int, int]] = []
    for top, bottom in sorted((max(0, top - _MARGIN_PIXELS), bottom + _MARGIN_PIXELS) for top, bottom in rows):
        if spans and top < spans[-1][1] + _JOIN_PIXELS:
            spans[-1] = (spans[-1][0], max(bottom, spans[-1][1]))
        else:
            spans.append((top, bottom))
    return spans


def _crop_image(sheet: Sheet, top: int, bottom: int) -> CropImage:
    image = sheet.masked.crop((0, top, sheet.masked.width, min(bottom, sheet.masked.height)))
    png = io.BytesIO()
    image.quantize(16).save(png, "PNG")
    redrawn = any(start < bottom and top < end for start, end in sheet.redrawn)
    return CropImage(png.getvalue(), image.width, image.height, redrawn)
