"""The list of redactions for the requester, as CSV. It says only what the released pages show."""

from __future__ import annotations

import csv
import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from redactlint.decisions import Decision
from redactlint.findings import Bbox, Confidence, FileReport, Finding, Redaction
from redactlint.review.wording import NOT_A_REDACTION

NAME = "redaction-log.csv"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "\uff1d", "\uff0b", "\uff0d", "\uff20")


class Logged(NamedTuple):
    file: str
    page: int
    exemption: str


def logged(name: str, report: FileReport, decisions: Sequence[Decision]) -> Iterator[Logged]:
    """One for each redaction in a repaired file. A code that is printed on the page comes before a decision's."""
    once_sure = (each for each in _doubtful(report) if _was_sure(each, report))
    for each in (*report.redactions, *(Redaction(f.page, 0, f.bbox) for f in once_sure if f.page and f.bbox)):
        here = (d for d in decisions if d.page == each.page and not each.part and _shared(d.bbox, each.bbox))
        decision = max(here, key=lambda d: _shared(d.bbox, each.bbox), default=None)
        if not (decision and decision.reason == NOT_A_REDACTION and decision.bbox == each.bbox):
            code = each.exemption or (decision.label if decision else "")
            yield Logged(f"{name}, {each.part}" if each.part else name, each.page, code)


def unlogged(report: FileReport) -> int:
    """How many doubtful marks nobody decided about."""
    return sum(not _was_sure(each, report) for each in _doubtful(report))


def as_csv(redactions: Iterable[Logged]) -> bytes:
    """It starts with a byte-order mark, without which Excel misreads accents."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(("File", "Page", "Exemption", "Redactions"))
    for (file, page, exemption), count in sorted(Counter(redactions).items()):
        writer.writerow((_as_text(file), page, _as_text(exemption), count))
    return text.getvalue().encode("utf-8-sig", "replace")


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula. Where semicolons part cells, one could start it."""
    parts = (f"'{part}" if part.lstrip(' "').startswith(_FORMULA_STARTS) else part for part in cell.split(";"))
    return ";".join(parts)


def _doubtful(report: FileReport) -> Iterator[Finding]:
    return (each for each in report.findings if each.confidence is Confidence.DOUBTFUL and not each.part)


def _was_sure(doubtful: Finding, report: FileReport) -> bool:
    """A mark that its neighbours vouched for can be doubtful once they are repaired."""
    at_marks = (each for each in report.before or () if each.redaction and each.page == doubtful.page and not each.part)
    return any(doubtful.bbox and _shared(each.bbox, doubtful.bbox) for each in at_marks)


def _shared(area: Bbox | None, box: Bbox) -> float:
    """What an area shares with a box on its line. A repair may have moved the box along that line."""
    if area is None:
        return 0.0
    x0, y0, x1, y1 = area
    across, down = min(x1, box[2]) - max(x0, box[0]), min(y1, box[3]) - max(y0, box[1])
    return across * down if across > 0 and y0 <= (box[1] + box[3]) / 2 <= y1 else 0.0
