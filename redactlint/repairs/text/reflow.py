"""Break a paragraph into lines again, from its visible words and its gaps' new widths."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from redactlint.leakage.vocabulary import is_common_word
from redactlint.locate.lines.line import Gap, Item, Line, word_gaps
from redactlint.locate.lines.paragraphs import is_right_to_left
from redactlint.locate.text.glyph_text import spell
from redactlint.locate.thresholds import LONGEST_NAME_EMS
from redactlint.pdf.reading.model import Glyph
from redactlint.repairs.shared.alignment import Align
from redactlint.repairs.text.anchor import Anchor
from redactlint.repairs.text.line_layout import SQUEEZE_STEP_RATIO, TIGHTEST_SPACE_EMS, Typesetter, length_of
from redactlint.repairs.text.model import Layout, PlacedItem
from redactlint.repairs.text.spaces import Spaces

_HARDEST_SQUEEZE_RATIO = 0.7
_LONGEST_WORD_EMS = 20.0  # a word that exceeds both of these is a line of a script that has no spaces
_LONGEST_WORD_GLYPHS = 20.0
_SOFT_HYPHEN, _HYPHENS = "\N{SOFT HYPHEN}", ("-", "\N{HYPHEN}")
_JOINERS = (*_HYPHENS, "\N{EN DASH}", "\N{EM DASH}", "/")
_WEB_ADDRESS = re.compile(r"://|^www\.")


class _AmbiguousBreak(Exception):
    """It is not known how a line's last word and the next line's first would be written on one line."""


@dataclass
class _Word:
    items: list[PlacedItem]
    space: PlacedItem | None = None  # the space character after it, if the page has one

    @property
    def text(self) -> str:
        return "".join(each.item.text if isinstance(each.item, Glyph) else "\N{FULL BLOCK}" for each in self.items)


def reflowed(lines: Sequence[Line], anchors: Sequence[Anchor], typesetter: Typesetter, spaces: Spaces) -> list[Layout]:
    """Layouts for at most as many lines as there were. Empty if the paragraph cannot be reflowed safely."""
    if is_right_to_left(typesetter.line) or any(glyph.run.font.vertical for glyph in typesetter.line.glyphs):
        return []
    try:
        words = list(_merged(_words(lines, typesetter), typesetter))
    except _AmbiguousBreak:
        return []
    longest = _LONGEST_WORD_EMS * typesetter.size
    if any(length_of(word.items) > longest and len(word.items) > _LONGEST_WORD_GLYPHS for word in words):
        return []
    for word, following in pairwise(words):
        if space := spaces.between(word.items[-1].item, following.items[0].item):
            host = word.items[-1] if space.run is word.items[-1].item.run else following.items[0]
            word.space = typesetter.measure([space], host.old_spans[0].line)[0]
        typesetter.start_word(following.items[0], spaced=word.space is not None)
    for steps in range(round((1 - _HARDEST_SQUEEZE_RATIO) / SQUEEZE_STEP_RATIO) + 1):
        squeeze = 1 - steps * SQUEEZE_STEP_RATIO
        if rows := _broken(words, [anchor.room / squeeze for anchor in anchors], typesetter):
            used = [*anchors[: len(rows) - 1], replace(anchors[len(rows) - 1], align=Align.LEFT)]
            triples = zip(rows, used, lines, strict=False)
            layouts = [typesetter.layout(row, anchor, line.baseline, squeeze) for row, anchor, line in triples]
            return [layout for layout in layouts if layout] if all(layouts) else []
    return []


def _words(lines: Sequence[Line], typesetter: Typesetter) -> list[_Word]:
    words: list[_Word] = []
    for line in lines:
        position = {item: index for index, item in enumerate(line.inked)}
        edges = [0, *(position[right] for _, _, right in word_gaps(line.items)), len(line.inked)]
        own = [_Word(typesetter.measure(line.inked[start:end], line)) for start, end in pairwise(edges)]
        if words and len(words[-1].items) > 1 and words[-1].text.endswith((_SOFT_HYPHEN, *_JOINERS)):
            head, tail = words.pop(), own[0]
            tail.items[0].lead = typesetter.tracking
            kept = head.items[:-1] if _only_breaks(head.text, tail.text) else head.items
            own[0] = _Word([*kept, *tail.items])
        elif words and _may_be_one_word(words[-1].text, own[0].text):
            raise _AmbiguousBreak
        words += own
    return words


def _may_be_one_word(head: str, tail: str) -> bool:
    """Whether a line may have been broken within a word, with no hyphen, as in a narrow cell or a long web address."""
    if _WEB_ADDRESS.search(head):
        return True
    before, after = re.search(r"[^\W\d_]+$", head), re.match(r"[^\W\d_]+", tail)
    parts = (before[0].lower(), after[0]) if before and after else ()
    return bool(parts) and is_common_word("".join(parts)) and not all(map(is_common_word, parts))


def _only_breaks(head: str, tail: str) -> bool:
    """Whether the last character of `head` is a hyphen that only the line break put there."""
    before, after = re.search(r"([^\W\d_]+).$", head), re.match(r"[^\W\d_]+", tail)
    if not (head.endswith(_HYPHENS) and before and after and after[0][0].islower()):
        return head.endswith(_SOFT_HYPHEN)
    parts = (before[1].lower(), after[0])
    one_word, two_words = is_common_word("".join(parts)), all(map(is_common_word, parts))
    if one_word == two_words:
        raise _AmbiguousBreak
    return one_word


def _merged(words: list[_Word], typesetter: Typesetter) -> Iterator[_Word]:
    last = words[0]
    for word in words[1:]:
        left, right = last.items[-1], word.items[0]
        if gap := _one_gap(left.item, right.item, typesetter):
            placed = typesetter.measure([gap], left.old_spans[0].line)[0]
            placed.lead, placed.old_spans = left.lead, [*left.old_spans, *right.old_spans]
            last = _Word([*last.items[:-1], placed, *word.items[1:]])
        else:
            yield last
            last = word
    yield last


def _one_gap(left: Item, right: Item, typesetter: Typesetter) -> Gap | None:
    """Gaps side by side become one, which hides where a line broke between them."""
    if not (isinstance(left, Gap) and isinstance(right, Gap)):
        return None
    width = left.width + typesetter.bare + right.width
    labels = {spell(mark.label) for mark in (*left.marks, *right.marks)} - {""}
    if len(labels) > 1 or width > LONGEST_NAME_EMS * typesetter.size:
        return None
    return replace(left, marks=[*left.marks, *right.marks], end=left.start + width, width=width)


def _broken(words: list[_Word], rooms: list[float], typesetter: Typesetter) -> list[list[PlacedItem]]:
    """Fill each line in turn. Empty if the words need more lines than there are."""
    give = TIGHTEST_SPACE_EMS * typesetter.size / 2 if typesetter.justified else 0.0
    rows: list[list[PlacedItem]] = [[]]
    pen = 0.0
    for word in words:
        length = length_of(word.items)
        if rows[-1] and pen + word.items[0].lead + give + length > rooms[len(rows) - 1] + 1e-6:
            rows.append([])
        if len(rows) > len(rooms):
            return []
        pen = (pen + word.items[0].lead + give if rows[-1] else 0.0) + length + (word.space.width if word.space else 0)
        rows[-1] += [*word.items, word.space] if word.space else word.items
    return rows
