"""Give a line the same space characters whatever its secret was.

A redaction tool may take the space beside a name, and a producer may drop the one that ends a full line. Whether they
did depends on the name, so those spaces are all taken out, and new ones are modelled on those between visible words.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain

from redactlint.locate.lines.line import Gap, Item, Line, word_gaps
from redactlint.locate.thresholds import WORD_GAP_EMS
from redactlint.pdf.fonts import Font
from redactlint.pdf.objects import entry
from redactlint.pdf.reading.model import Glyph


class Spaces:
    def __init__(self, lines: Iterable[Line]) -> None:
        self._codes: dict[Font, int] = {}
        fonts = set()
        for line in lines:
            fonts |= {glyph.run.font for glyph in line.glyphs}
            inner = (blanks for a, blanks, b in word_gaps(line.items) if isinstance(a, Glyph) and isinstance(b, Glyph))
            last = line.items[line.items.index(line.inked[-1]) + 1 :] if isinstance(line.inked[-1], Glyph) else []
            for each in (each for each in chain(*inner, last) if isinstance(each, Glyph)):
                if each.text == " " and each.width > WORD_GAP_EMS * each.run.size:
                    self._codes[each.run.font] = min(each.code, self._codes.get(each.run.font, each.code))
        if not self._codes:  # the page has no space characters, so it gets none
            return
        for font in fonts:
            if font.descriptor is None and not font.type3 and font.space_code and font.text(font.space_code) == " ":
                self._codes.setdefault(font, font.space_code)  # a standard font is never a subset, so it has a space

    def between(self, left: Item | None, right: Item | None) -> Glyph | None:
        """A space in the font and size of the larger neighbour. None if the page shows no space in either's font."""
        near = [each for each in (left, right) if isinstance(each, Glyph) and each.run.font in self._codes]
        if not near:
            return None
        host = max(near, key=lambda glyph: round(glyph.run.size, 1))
        run, code = host.run, self._codes[host.run.font]
        width = run.font.widths[code] * run.state.size * run.state.scale * run.unit
        start = host.end if host is left else host.start - width
        return Glyph(run, host.position, code, " ", True, host.offset, start, start + width)

    def items(self, line: Line) -> list[Item]:
        """The line's items, with no space before them, and one after them only where a screen reader needs it."""
        position = {item: index for index, item in enumerate(line.items)}
        items = line.items[: position[line.inked[-1]] + 1]
        for left, blanks, right in reversed(list(word_gaps(line.items))):
            if (isinstance(left, Gap) or isinstance(right, Gap)) and len(blanks) < 2:
                space = self.between(left, right)
                count = round((right.start - left.end) / (space.width + line.spacing.stretch)) if space else 0
                made = [space] * max(1, count) if space else []
                first = position[blanks[0] if blanks else right]
                items[first : first + len(blanks)] = made
        last = items[-1]
        if isinstance(last, Glyph) and last.text != "-" and _is_tagged(last) and (space := self.between(last, None)):
            items.append(space)
        return items[position[line.inked[0]] :]


def _is_tagged(glyph: Glyph) -> bool:
    return any(entry(tag.properties, "/MCID") is not None for tag in glyph.run.context.tags)
