"""Group page objects so that one rendering can leave out many, and still tell what each of them changes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from redactlint.pdf.drawing.display_list import PageObject
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex

UNCHANGED_LEVELS = 8  # the most by which a pixel may differ in a page that looks the same


def in_passes(objects: Iterable[PageObject], most: int) -> list[list[PageObject]]:
    """Passes within which no two objects overlap, as far as `most` passes allow.

    Copies of one object go together, since leaving out only one of them changes nothing.
    """
    copies: dict[tuple[object, ...], list[PageObject]] = defaultdict(list)
    for each in objects:
        copies[each.kind, each.colour, *(round(edge, 1) for edge in each.box)].append(each)
    index = BoxIndex((group[0].box, group[0]) for group in copies.values())
    numbers: dict[PageObject, int] = {}
    passes: dict[int, list[PageObject]] = defaultdict(list)
    for group in copies.values():
        box = group[0].box
        taken = {numbers[other] for other in index.near(box) if other in numbers and other.box.meets(box)}
        number = numbers[group[0]] = next((n for n in range(most) if n not in taken), len(numbers) % most)
        passes[number] += group
    return list(passes.values())


def strips(objects: Sequence[PageObject], page: Box, most: int) -> Iterator[tuple[Box, list[PageObject]]]:
    """At most `most` horizontal strips of the page that hold the objects."""
    rows: list[list[PageObject]] = []
    top = -math.inf
    for each in sorted(objects, key=lambda each: each.box.y0):
        if each.box.y0 > top:
            rows.append([])
        rows[-1].append(each)
        top = max(top, each.box.y1)
    together = max(1, math.ceil(len(rows) / most))
    for start in range(0, len(rows), together):
        inside = [each for row in rows[start : start + together] for each in row]
        yield Box.joining(each.box for each in inside).grown(1).clipped(page), inside


def tiles(objects: list[PageObject], page: Box, most_area: float) -> Iterator[tuple[Box, list[PageObject]]]:
    """Split objects into neighbourhoods of about `most_area`, since only a crowded one needs many passes."""
    box = Box.joining(each.box for each in objects).grown(1).clipped(page)
    axis = 0 if box.width > box.height else 1
    # Copies of one object have the same rounded edges, so they stay together.
    is_low = [round(each.box[axis], 1) + round(each.box[axis + 2], 1) < 2 * box.centre[axis] for each in objects]
    if box.area <= most_area or all(is_low) or not any(is_low):
        yield box, objects
        return
    for side in (True, False):
        yield from tiles([each for each, low in zip(objects, is_low, strict=True) if low is side], page, most_area)
