"""Which lines of text a mark sits on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from redactlint.locate.marks import Mark
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.model import CORE_HEIGHT, Page, Run


@dataclass(frozen=True, eq=False)
class Seat:
    """A mark's place on one baseline."""

    mark: Mark
    frame: Frame
    baseline: float
    size: float
    run: Run | None

    @property
    def box(self) -> Box:
        return self.mark.cover.within(self.frame)


def seats_of(page: Page, mark: Mark) -> Iterator[Seat]:
    if mark.stamp:
        stamp = mark.stamp
        near = _runs_beside(page, mark)
        run = next((run for run in near if abs(run.baseline - stamp.baseline) < 0.25 * stamp.size), None)
        yield Seat(mark, stamp.frame, stamp.baseline, stamp.size, run)
        return
    runs = list(dict.fromkeys(glyph.run for glyph in mark.hidden if not glyph.blank))
    runs.sort(key=lambda run: -run.size)
    seats: list[Seat] = []
    for run in runs if runs and mark.leaks else _runs_beside(page, mark):
        if not any(s.frame != run.frame or abs(s.baseline - run.baseline) < 0.6 * s.size for s in seats):
            seats.append(Seat(mark, run.frame, run.baseline, run.size, run))
    if not seats and mark.cover.dark and (run := _run_above_or_below(page, mark)):
        seats.append(Seat(mark, run.frame, mark.cover.within(run.frame).centre[1] - 0.3 * run.size, run.size, run))
    yield from seats


def _runs_beside(page: Page, mark: Mark) -> list[Run]:
    """The runs whose line passes through a mark, nearest first."""
    label = {glyph.run for glyph in mark.label}
    found = []
    for run in page.run_index.near(mark.box.grown(min(40, 1.5 * min(mark.box.width, mark.box.height)))):
        box, core = mark.cover.within(run.frame), run.baseline + run.size * CORE_HEIGHT
        if run.layer.annotation or run.size < 2 or (run in label and len(run.glyphs) <= len(mark.label)):
            continue
        if box.y0 < run.baseline + 0.12 * run.size and box.y1 > core and (run.jumps or not run.empty):
            apart = max(0.0, min(run.start, run.end) - box.x1, box.x0 - max(run.start, run.end))
            if apart < 1.5 * run.size and box.width > 0.3 * run.size:
                found.append((round(apart / run.size), -run.size, run.order, run))
    return [run for *_, run in sorted(found, key=lambda entry: entry[:3])]


def _run_above_or_below(page: Page, mark: Mark) -> Run | None:
    """Text of the mark's own height on a line close by, which the mark may continue."""
    thickness = min(mark.box.width, mark.box.height)
    near = page.run_index.near(mark.box.grown(3 * thickness)) if thickness < 60 else []
    fitting = [run for run in near if 0.8 < mark.cover.within(run.frame).height / max(run.size, 1) < 1.9]
    return min(fitting, key=lambda run: abs(run.box.x0 - mark.box.x0), default=None)


def rows_of(seats: list[Seat]) -> Iterator[list[Seat]]:
    """Seats that share a baseline."""
    by_frame: dict[Frame, list[Seat]] = defaultdict(list)
    for seat in seats:
        by_frame[seat.frame].append(seat)
    for group in by_frame.values():
        row: list[Seat] = []
        for seat in sorted(group, key=lambda seat: seat.baseline):
            if row and seat.baseline - row[0].baseline > 0.25 * min(seat.size, row[0].size):
                yield row
                row = []
            row.append(seat)
        yield row


def jump_at(page: Page, seat: Seat) -> tuple[float, float, Run] | None:
    """The start and end of a displacement within a run that matches the mark, and that run."""
    box = seat.box
    for run in page.run_index.near(seat.mark.box):
        if run.frame == seat.frame and abs(run.baseline - seat.baseline) < 0.25 * seat.size:
            for start, end in run.jumps:
                if max(abs(start - box.x0), abs(end - box.x1)) < 0.36 * seat.size:
                    return start, end, run
    return None
