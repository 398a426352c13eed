"""Find the line of print for each mark on a scan, and the gap of a mark that has no text beside it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from redactlint.locate.lines.gaps import COUNTED_ONLY, ON_A_SCAN
from redactlint.locate.lines.line import Gap
from redactlint.locate.marks.model import Mark
from redactlint.locate.scan.line import BOX_HEIGHT_EMS, CROSSED, ENTANGLED, ScanLine, Unmovable, line_at
from redactlint.locate.scan.page import Scan
from redactlint.locate.thresholds import SCAN_PAGE_SHARE
from redactlint.pdf.drawing.canvas import Canvas
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.reading.document import upright_frame
from redactlint.pdf.reading.model import Page, Run

_TOO_FINE = "the scan is too large for its lines to be moved"
_IN_NO_LINE = "its mark is only a spot, in no line of print"
_OBLONG_RATIO = 1.2  # of a mark's length to its height
_LOWEST_BOX_POINTS, _TALLEST_BOX_POINTS = 7.0, 30.0  # of a box over one line of print


def scan_lines(
    renderer: Renderer, marks: Sequence[Mark], gaps: Sequence[Gap], live: Collection[Mark], searched: set[Run]
) -> dict[Mark, ScanLine | str]:
    """For the marks of `gaps`, which lie on a scan: each one's line, or why that cannot be moved.

    `live` are the marks whose lines are live text, not print.
    """
    page, movable = renderer.page, [mark for gap in gaps for mark in gap.marks if not mark.counted_only]
    found: dict[Mark, ScanLine | str] = {mark: COUNTED_ONLY for gap in gaps for mark in gap.marks if mark.counted_only}
    in_print = [m for m in marks if m not in live and not (m.immovable or m.counted_only or m.patch.partial)]
    under = (each for mark in movable for each in page.image_index.near(mark.reach) if min(each.pixels) > 1)
    sheets = (each for each in under if not any(mark.reach.contains(each.box) for mark in marks))
    finest = min(sheets, key=lambda each: round(each.box.area / (each.pixels[0] * each.pixels[1]), 3), default=None)
    canvas = Canvas.over(finest, page.box, _direction(page, gaps)) if finest else None
    if canvas is None:
        return dict.fromkeys(movable, _TOO_FINE) | found
    scan = Scan(renderer, canvas, marks)
    others = [box.transformed(canvas.from_page) for box in _drawn_over(page, marks, searched)]
    lines: dict[Mark, ScanLine] = {}
    for mark in movable:
        try:
            if not any(mark in line.marks and line.printed > 2 * line.em for line in lines.values()):
                lines[mark] = line_at(scan, mark, in_print, others)
        except Unmovable as reason:
            found[mark] = str(reason)
    # A stroke that strays from its line may be taken for a line of its own, so those with most print come first.
    for line in sorted(lines.values(), key=lambda line: (-line.printed if line.worded else 0, -len(line.marks))):
        if not any(isinstance(found.get(each), ScanLine) for each in line.marks):
            found |= dict.fromkeys(line.marks, line)
    staying = [mark for mark in marks if not isinstance(found.get(mark), ScanLine) and mark not in live]
    for line in (line for line in lines.values() if found.get(line.marks[0]) is line):
        # A line is only part of a larger mark if it touches an entangled one, or marks that stay: both above and
        # below it if it has words, and above or below it if it has none.
        boxes = [scan.box(mark).grown(line.em / 5) for mark in line.marks]
        met = [(mark, box) for box in boxes for mark in staying if box.meets(scan.box(mark))]
        sides = {scan.box(mark).centre[1] > box.centre[1] for mark, box in met}
        if len(sides) >= (2 if line.worded else 1) or any(found.get(mark) == ENTANGLED for mark, _ in met):
            found |= dict.fromkeys(line.marks, ENTANGLED)
        elif not line.worded and sum(box.width for box in boxes) < _OBLONG_RATIO * boxes[0].height:
            found |= dict.fromkeys(line.marks, _IN_NO_LINE)
    return dict.fromkeys(movable, CROSSED) | found


def _direction(page: Page, gaps: Sequence[Gap]) -> Frame:
    """The direction of the print: that of the OCR text layer; or else upright, unless the marks all stand on end."""
    if read := Counter(gap.run.frame for gap in gaps if gap.run and gap.run.invisible):
        return read.most_common(1)[0][0]
    upright = upright_frame(page.obj)
    boxes = (gap.box.transformed(upright.from_page) for gap in gaps)
    return upright_frame(page.obj, 1) if all(box.height > box.width for box in boxes) else upright


def _drawn_over(page: Page, marks: Sequence[Mark], searched: set[Run]) -> Iterator[Box]:
    """Live text, shapes and annotations, which would not move with the pixels."""
    boxes = [run.box for run in page.runs if not (run in searched or run.invisible or run.empty)]
    boxes += [subpath.box for path in page.paths for subpath in path.subpaths]
    boxes += [each.box for each in page.annotations if each.shown and each.subtype != "/Popup"]
    for box in boxes:
        background = box.area > page.box.area / 4
        if not background and not any(box.share_in(mark.reach) > 0.5 for mark in marks):
            yield box


def scan_pixel(page: Page, mark: Mark) -> float:
    """The size of a pixel in the finest scan under a mark, or 0 if there is none."""
    sizes = [
        math.sqrt(image.box.area / (image.pixels[0] * image.pixels[1]))
        for image in page.image_index.near(mark.box)
        if min(image.pixels) > 1
        and (image.order < mark.patch.order or mark.burned)
        and (mark.burned or max(image.box.width / page.box.width, image.box.height / page.box.height) > SCAN_PAGE_SHARE)
    ]
    return min(sizes, default=0.0)


def lone_gap(renderer: Renderer, mark: Mark) -> Gap | None:
    """The gap under a mark on a scan that has no text to make lines of."""
    own, pixel = mark.patch.within(mark.patch.frame), scan_pixel(renderer.page, mark)
    thickness, length = sorted((own.width, own.height))
    if mark.hidden or not pixel or not _LOWEST_BOX_POINTS <= thickness * renderer.print_unit <= _TALLEST_BOX_POINTS:
        return None
    size, reason = thickness / BOX_HEIGHT_EMS, COUNTED_ONLY if mark.counted_only else ON_A_SCAN
    return Gap([mark], 0, length, None, size, width=length, unmovable_reason=reason, scanned=True, pixel=pixel)
