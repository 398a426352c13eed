"""The spatial index gives the same answers before and after it builds its grid."""

import random

from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex


def test_it_finds_what_a_full_search_finds():
    chance = random.Random(0)

    def some_box():
        x, y, reach = chance.uniform(-50, 600), chance.uniform(-50, 800), chance.choice([0, 12, 90, 900])
        return Box(x, y, x + chance.uniform(0, reach), y + chance.uniform(0, reach))

    boxes = [some_box() for _ in range(300)]
    index = BoxIndex((box, position) for position, box in enumerate(boxes))
    for asked in [*boxes[:100], *(some_box() for _ in range(100))]:
        assert index.near(asked) == [position for position, box in enumerate(boxes) if not box.clipped(asked).empty]
