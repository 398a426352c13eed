"""What a font's tables and program hold that no text shows."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from redactlint.pdf.fonts import Font
from redactlint.pdf.fonts.cmap_syntax import value_of
from redactlint.pdf.fonts.composite import CompositeFont
from redactlint.pdf.fonts.encodings import glyph_text
from redactlint.pdf.fonts.simple import SimpleFont
from redactlint.pdf.fonts.subset.embedded import LETTERS, PRINTABLE, Embedded
from redactlint.pdf.fonts.subset.outlines import NOTDEF
from redactlint.pdf.fonts.to_unicode import MOST_CODES, read_optional
from redactlint.pdf.fonts.type3 import Type3Font
from redactlint.pdf.fonts.values import members, name_of, number
from redactlint.pdf.objects import entry

_RESERVED_GLYPHS = 4  # .notdef, the null glyph, the carriage return and the space begin most TrueType fonts


class Table(NamedTuple):
    unshown: set[str]  # the text of the entries that nothing shows
    selective: bool  # whether the table lists only some characters, so that being listed says something


class Spare(NamedTuple):
    """Glyphs with outlines that nothing shows."""

    texts: set[str]
    nameless: int  # how many further glyphs have a code but no known text
    held: set[str]  # the text of all glyphs, shown or not


def tables(font: Font, codes: Collection[int]) -> Iterator[Table]:
    """ToUnicode, widths, Differences and CharSet, given the codes that are shown."""
    values = {value_of(code) for code in codes}
    mapped = {value: font.to_unicode.text(value) for value in font.to_unicode}
    yield Table({text for value, text in mapped.items() if value not in values}, _skips_letters(mapped.values()))
    if isinstance(font, SimpleFont):
        widths = dict(enumerate(map(number, font.stated_widths[:256]), font.first_code))
        unshown = [code for code, width in widths.items() if width and 0 <= code < 256 and code not in values]
        yield Table(set(map(font.text, unshown)), any(widths.get(code) == 0 for code in PRINTABLE))
        shown = {font.glyph_name(code) for code in codes}
        for names in (font.differences.values(), name_of(entry(font.descriptor, "/CharSet")).replace("/", " ").split()):
            selective = _skips_letters(map(glyph_text, names))
            yield Table({glyph_text(name) for name in names if name not in shown}, selective)
    elif isinstance(font, CompositeFont) and font.cmap.identity and not mapped and font.collection_known:
        texts = {cid: font.text(cid) for cid in font.stated_cids if 0 < cid < MOST_CODES and font.horizontal_width(cid)}
        yield Table({text for cid, text in texts.items() if cid not in values}, _skips_letters(texts.values()))


def _skips_letters(texts: Iterable[str]) -> bool:
    """Whether a table skips letters. A writer's standard table may start late or end early, but skips none."""
    listed = LETTERS.intersection(texts)
    return bool(listed) and any(min(listed) < letter < max(listed) for letter in LETTERS - listed)


def spare_procedures(font: Type3Font, shown: Collection[str]) -> Spare:
    """A Type 3 font's spare glyphs, given the names of those that are shown."""
    texts = {name: font.text(code) for code, name in font.differences.items()}
    held = {key[1:]: texts.get(key[1:]) or glyph_text(key[1:]) for key, _ in members(entry(font.obj, "/CharProcs"))}
    spare = {name: text for name, text in held.items() if name not in shown and name != NOTDEF}
    measured = {name for code, name in font.differences.items() if code and name in spare and font.widths[code]}
    return Spare(set(spare.values()), sum(not spare[name] for name in measured), set(held.values()))


def spare_glyphs(source: Embedded, shown: Collection[int]) -> Spare:
    """A program's spare glyphs, given those that are shown. The components of shown glyphs are not spare."""
    font, outlines = source.font, source.outlines
    drawn = outlines.drawn()
    stale = _stale_cids(source, drawn, shown)
    spare = drawn - {0, *shown}
    if spare:
        spare -= set(outlines.closure([0, *shown]))
    if not spare:
        return Spare(set(), stale, set())
    texts = {glyph: chr(point) for point, glyph in sorted(source.characters.items(), reverse=True) if point < 0x110000}
    codes = [code for code in font.listed_codes() if font.widths[code] or font.to_unicode.text(code)]
    stated = {source.glyph(code): font.text(code) for code in codes}
    texts |= {glyph: text for glyph, text in stated.items() if text}
    # A ToUnicode map lists all that was once shown, so any other glyph only came along with a range of widths.
    has_map = any(True for _ in font.to_unicode)
    nameless = [] if has_map else [glyph for glyph in spare if glyph in stated and glyph not in texts]
    return Spare(
        {texts[glyph] for glyph in spare if glyph in texts},
        stale + sum(outlines.box(glyph) is not None for glyph in nameless),
        {texts[glyph] for glyph in drawn if glyph in texts},
    )


def _stale_cids(source: Embedded, drawn: set[int], shown: Collection[int]) -> int:
    """How many CIDs a selective /CIDSet lists whose glyphs are gone. A CID is often the typeface's glyph number."""
    font = source.font
    if not isinstance(font, CompositeFont) or not font.cmap.identity:
        return 0
    bits = read_optional(entry(font.descriptor, "/CIDSet"))[: MOST_CODES // 8]
    listed = [8 * index + bit for index, byte in enumerate(bits) if byte for bit in range(8) if byte & 0x80 >> bit]
    if not listed or len(listed) >= listed[-1]:
        return 0
    glyphs = [source.glyph(cid) for cid in listed if cid >= _RESERVED_GLYPHS and not font.to_unicode.text(cid)]
    return sum(not glyph or (glyph not in drawn and glyph not in shown) for glyph in glyphs)
