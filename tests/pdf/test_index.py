"""The spatial index gives the same answers at every size, though it searches in different ways."""

import random

import pytest

from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex


@pytest.mark.parametrize("count", [30, 150, 300, 5000])
def test_it_finds_what_a_full_search_finds(count):
    chance = random.Random(0)

    def some_box():
        x, y, reach = chance.uniform(-50, 600), chance.uniform(-50, 800), chance.choice([0, 12, 90, 900])
        return Box(x, y, x + chance.uniform(0, reach), y + chance.uniform(0, reach))

    boxes = [some_box() for _ in range(count)]
    index = BoxIndex((box, position) for position, box in enumerate(boxes))
    for asked in [*boxes[:100], *(some_box() for _ in range(100))]:
        assert index.near(asked) == [position for position, box in enumerate(boxes) if not box.clipped(asked).empty]
    overlaps = {
        n: [m for m, box in enumerate(boxes) if m != n and box.meets(boxes[n])][:9] for n in range(0, count, 29)
    }
    assert dict(index.overlapping(overlaps, 9)) == {n: others for n, others in overlaps.items() if others}
