"""Glyphs that share a place on a line."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph

SAME_SPACE_SHARE = 0.4  # two spaces that start within this share of their width are one space, struck twice
_NO_GAP_EMS = 0.05  # letters this close belong to one word, whatever lies between them
_MOST_COLLISIONS = 3


def without_spare_spaces(row: list[Glyph]) -> list[Glyph]:
    """Leave out the spaces that take no room, which would open a hole if the line were typeset again.

    Text that is struck twice for boldness has each space twice, and InDesign tucks one under each ligature.
    Chrome may draw a zero-width space with the glyph of a space, and start the next glyph in the same place.
    """
    spare = set()
    for position in (position for position, glyph in enumerate(row) if glyph.blank and position):
        previous, space = row[position - 1], row[position]
        if previous.blank:
            letters = (glyph for glyph in row[position + 1 : position + 2] if not glyph.blank)
            nearest = min(abs(space.start - neighbour.start) for neighbour in (previous, *letters))
            takes_room = nearest > SAME_SPACE_SHARE * space.width
        else:
            following = next((glyph for glyph in row[position + 1 : position + 4] if not glyph.blank), None)
            reached = max(glyph.end for glyph in row[max(0, position - 2) : position] if not glyph.blank)
            takes_room = following is None or following.start - reached > _NO_GAP_EMS * space.run.size
        if not (takes_room or space.run.invisible):
            spare.add(space)
    return [glyph for glyph in row if glyph not in spare] if spare else row


def without_filled_blanks(row: list[Glyph], marks: Sequence[Box]) -> list[Glyph]:
    """Leave out the rows of underscores that a form was filled in on. They are rules, and stay where they are."""
    blanks: list[list[Glyph]] = []
    for glyph in (glyph for glyph in row if glyph.text == "_"):
        if not blanks or glyph.start - blanks[-1][-1].end > 0.3 * glyph.run.size:
            blanks.append([])
        blanks[-1].append(glyph)
    ruled: set[Glyph] = set()
    for blank in (blank for blank in blanks if len(blank) > 2):
        low, high = blank[0].start + blank[0].width / 2, blank[-1].end - blank[-1].width / 2
        written_on = any(glyph.text.isalnum() and low < glyph.end and glyph.start < high for glyph in row)
        # Underscores that lie wholly under a mark are a placeholder.
        if written_on or any(low < box.x0 < high or low < box.x1 < high for box in marks):
            ruled.update(blank)
    return [glyph for glyph in row if glyph not in ruled] if ruled else row


def is_overprinted(glyphs: Sequence[Glyph]) -> bool:
    """Whether two different texts are printed on top of each other, as when a page has two Bates stamps."""
    letters = (glyph for glyph in glyphs if glyph.text.isascii() and glyph.text.isalnum())
    collisions = sum(
        one.text != other.text
        and one.run is not other.run
        and abs(one.run.baseline - other.run.baseline) < 0.15 * one.run.size
        and one.end - other.start > 0.5 * max(one.width, other.width)
        for one, other in pairwise(letters)
    )
    return collisions > _MOST_COLLISIONS
