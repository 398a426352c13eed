"""Break a paragraph into its lines anew, from its visible words and its gaps' new widths."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from redactlint.leakage.vocabulary import is_common_word
from redactlint.locate.lines.line import Gap, Item, Line, word_gaps
from redactlint.locate.lines.paragraphs import is_right_to_left
from redactlint.locate.text.glyph_text import spell
from redactlint.pdf.reading.model import Glyph
from redactlint.repairs.shared.alignment import Align
from redactlint.repairs.text.anchor import Anchor
from redactlint.repairs.text.line_layout import SQUEEZE_STEP, TIGHTEST_SPACE, Typesetter, length_of
from redactlint.repairs.text.model import Layout, PlacedItem
from redactlint.repairs.text.spaces import Spaces

_HARDEST_SQUEEZE = 0.7
_ONE_NAME = 25.0
"""Ems. Marks side by side that are shorter than this together become one, which hides where the line broke in them."""
_UNSPACED = 20.0
"""Ems. A longer word is a line of a script that has no spaces."""
_SOFT_HYPHEN, _HYPHENS = "\N{SOFT HYPHEN}", ("-", "\N{HYPHEN}")
_JOINERS = (*_HYPHENS, "\N{EN DASH}", "\N{EM DASH}", "/")


class _Unsure(Exception):
    """A hyphen at a line's end may be the word's own, or only the break's."""


@dataclass
class _Word:
    slots: list[PlacedItem]
    space: PlacedItem | None = None
    """The character after it, if the page has one."""

    @property
    def text(self) -> str:
        return "".join(slot.item.text if isinstance(slot.item, Glyph) else "\N{FULL BLOCK}" for slot in self.slots)


def reflowed(lines: Sequence[Line], anchors: Sequence[Anchor], setter: Typesetter, spaces: Spaces) -> list[Layout]:
    """At most as many lines as there were, each held by its anchor; or none, if that cannot be done safely."""
    if is_right_to_left(setter.line) or any(glyph.run.font.vertical for glyph in setter.line.glyphs):
        return []
    try:
        words = list(_merged(_words(lines, setter), setter))
    except _Unsure:
        return []
    if any(length_of(word.slots) > _UNSPACED * setter.size and len(word.slots) > _UNSPACED for word in words):
        return []
    for word, following in pairwise(words):
        if space := spaces.between(word.slots[-1].item, following.slots[0].item):
            host = word.slots[-1] if space.run is word.slots[-1].item.run else following.slots[0]
            word.space = setter.slots([space], host.was[0].line)[0]
        setter.part(following.slots[0], spaced=word.space is not None)
    for steps in range(round((1 - _HARDEST_SQUEEZE) / SQUEEZE_STEP) + 1):
        squeeze = 1 - steps * SQUEEZE_STEP
        if rows := _broken(words, [anchor.room / squeeze for anchor in anchors], setter):
            held = [*anchors[: len(rows) - 1], replace(anchors[len(rows) - 1], align=Align.LEFT)]
            placed = zip(rows, held, lines, strict=False)
            layouts = [setter.layout(row, anchor, line.baseline, squeeze) for row, anchor, line in placed]
            return [layout for layout in layouts if layout] if all(layouts) else []
    return []


def _words(lines: Sequence[Line], setter: Typesetter) -> list[_Word]:
    words: list[_Word] = []
    for line in lines:
        position = {item: index for index, item in enumerate(line.inked)}
        edges = [0, *(position[right] for _, _, right in word_gaps(line.items)), len(line.inked)]
        own = [_Word(setter.slots(line.inked[start:end], line)) for start, end in pairwise(edges)]
        if words and len(words[-1].slots) > 1 and words[-1].text.endswith((_SOFT_HYPHEN, *_JOINERS)):
            head, tail = words.pop(), own[0]
            tail.slots[0].lead = setter.tracking
            own[0] = _Word([*head.slots[: len(head.slots) - _only_breaks(head.text, tail.text)], *tail.slots])
        words += own
    return words


def _only_breaks(head: str, tail: str) -> bool:
    """Whether the last character before a line's end is there for the break alone."""
    before, after = re.search(r"([^\W\d_]+).$", head), re.match(r"[^\W\d_]+", tail)
    if not (head.endswith(_HYPHENS) and before and after and after[0][0].islower()):
        return head.endswith(_SOFT_HYPHEN)
    parts = (before[1].lower(), after[0])
    one_word, two_words = is_common_word("".join(parts)), all(map(is_common_word, parts))
    if one_word == two_words:
        raise _Unsure
    return one_word


def _merged(words: list[_Word], setter: Typesetter) -> Iterator[_Word]:
    last = words[0]
    for word in words[1:]:
        left, right = last.slots[-1], word.slots[0]
        if gap := _one_gap(left.item, right.item, setter):
            slot = setter.slots([gap], left.was[0].line)[0]
            slot.lead, slot.was = left.lead, [*left.was, *right.was]
            last = _Word([*last.slots[:-1], slot, *word.slots[1:]])
        else:
            yield last
            last = word
    yield last


def _one_gap(left: Item, right: Item, setter: Typesetter) -> Gap | None:
    if not (isinstance(left, Gap) and isinstance(right, Gap)):
        return None
    width = left.width + setter.bare + right.width
    labels = {spell(mark.label) for mark in (*left.marks, *right.marks)} - {""}
    if len(labels) > 1 or width > _ONE_NAME * setter.size:
        return None
    return replace(left, marks=[*left.marks, *right.marks], end=left.start + width, width=width)


def _broken(words: list[_Word], rooms: list[float], setter: Typesetter) -> list[list[PlacedItem]]:
    """Fill each line in turn. Empty if the words need more lines than there are."""
    give = TIGHTEST_SPACE * setter.size / 2 if setter.justified else 0.0
    rows: list[list[PlacedItem]] = [[]]
    pen = 0.0
    for word in words:
        length = length_of(word.slots)
        if rows[-1] and pen + word.slots[0].lead + give + length > rooms[len(rows) - 1] + 1e-6:
            rows.append([])
        if len(rows) > len(rooms):
            return []
        pen = (pen + word.slots[0].lead + give if rows[-1] else 0.0) + length + (word.space.width if word.space else 0)
        rows[-1] += [*word.slots, *filter(None, [word.space])]
    return rows
