"""Which lines of text a mark sits on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Set
from dataclasses import dataclass

from redactlint.locate.excuses.for_text import is_watermark
from redactlint.locate.marks.model import Mark
from redactlint.locate.thresholds import SAME_BASELINE_EMS, SAME_JUMP_EMS
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.reading.model import CORE_HEIGHT_EMS, Page, Run


@dataclass(frozen=True, eq=False)
class Placement:
    """A mark's place on one baseline."""

    mark: Mark
    frame: Frame
    baseline: float
    size: float
    run: Run | None

    @property
    def box(self) -> Box:
        return self.mark.patch.within(self.frame)


def placements_of(page: Page, mark: Mark, labels: Set[Run]) -> Iterator[Placement]:
    """`labels` are the runs that are printed on the page's marks."""
    if gap_tag := mark.gap_tag:
        slack = SAME_BASELINE_EMS * gap_tag.size
        run = next((run for run in _runs_beside(page, mark) if abs(run.baseline - gap_tag.baseline) < slack), None)
        yield Placement(mark, gap_tag.frame, gap_tag.baseline, gap_tag.size, run)
        return
    runs = list(dict.fromkeys(glyph.run for glyph in mark.hidden if not glyph.blank))
    runs.sort(key=lambda run: (run.invisible, -run.size))
    placements: list[Placement] = []
    for run in runs if runs and mark.leaks else _runs_beside(page, mark):
        if not any(s.frame != run.frame or abs(s.baseline - run.baseline) < 0.6 * s.size for s in placements):
            placements.append(Placement(mark, run.frame, run.baseline, run.size, run))
    if not placements and (mark.patch.dark or not mark.burned) and (run := _run_above_or_below(page, mark, labels)):
        baseline = mark.patch.within(run.frame).centre[1] - 0.3 * run.size
        placements.append(Placement(mark, run.frame, baseline, run.size, run))
    yield from placements


def _runs_beside(page: Page, mark: Mark) -> list[Run]:
    """The runs whose line passes through a mark, nearest first. With no image there, invisible text is only a copy."""
    label, bare = {glyph.run for glyph in mark.label}, not page.image_index.near(mark.box)
    found = []
    for run in page.run_index.near(mark.box.grown(min(40, 1.5 * min(mark.box.width, mark.box.height)))):
        box, core = mark.patch.within(run.frame), run.baseline + run.size * CORE_HEIGHT_EMS
        if run.stream.annotation or run.size * page.unit < 2 or (run in label and len(run.glyphs) <= len(mark.label)):
            continue
        if is_watermark(page, run):
            continue
        if box.y0 < run.baseline + 0.12 * run.size and box.y1 > core and (run.jumps or not run.empty):
            apart = max(0.0, min(run.start, run.end) - box.x1, box.x0 - max(run.start, run.end))
            if apart < 1.5 * run.size and box.width > 0.3 * run.size:
                found.append((bare and run.invisible, round(apart / run.size), -run.size, run.order, run))
    return [run for *_, run in sorted(found, key=lambda entry: entry[:4])]


def _run_above_or_below(page: Page, mark: Mark, labels: Set[Run]) -> Run | None:
    """A run whose size suits the mark's height: on a line close by, anywhere on the page, or last on another mark."""
    thickness, label = min(mark.box.width, mark.box.height), {glyph.run for glyph in mark.label}
    if thickness >= 60:
        return None
    anywhere = [] if mark.burned else [run for run in page.runs if not (run.invisible or run.stream.annotation)]
    close = page.run_index.near(mark.box.grown(3 * thickness))
    for runs, left_out in ((close, labels), (anywhere, labels), (close, label), (anywhere, label)):
        fitting = [
            r for r in runs if r not in left_out and 0.8 < mark.patch.within(r.frame).height / max(r.size, 1) < 1.9
        ]
        if fitting:
            return min(fitting, key=lambda run: abs(run.box.x0 - mark.box.x0))
    return None


def rows_of(placements: list[Placement]) -> Iterator[list[Placement]]:
    """Group the placements that share a baseline."""
    by_frame: dict[Frame, list[Placement]] = defaultdict(list)
    for placement in placements:
        by_frame[placement.frame].append(placement)
    for group in by_frame.values():
        row: list[Placement] = []
        for placement in sorted(group, key=lambda placement: placement.baseline):
            if row and placement.baseline - row[0].baseline > SAME_BASELINE_EMS * min(placement.size, row[0].size):
                yield row
                row = []
            row.append(placement)
        yield row


def jump_at(page: Page, placement: Placement) -> tuple[float, float, Run] | None:
    """The start and end of a displacement within a run that matches the mark, and that run."""
    box = placement.box
    for run in page.run_index.near(placement.mark.box):
        if run.frame == placement.frame and abs(run.baseline - placement.baseline) < SAME_BASELINE_EMS * placement.size:
            for start, end in run.jumps:
                if max(abs(start - box.x0), abs(end - box.x1)) < SAME_JUMP_EMS * placement.size:
                    return start, end, run
    return None
