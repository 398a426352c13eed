"""Characters that a font holds though no text shows them.

Writers add much to a subset of their own accord: whole tables of widths, all of ASCII, every ligature. None of that
depends on the text, so only characters that were included one by one count.
"""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

import pikepdf

from redactlint.pdf.fonts import Font, load_font
from redactlint.pdf.fonts.subset.embedded import PRINTABLE, Embedded, Extent, reading_program
from redactlint.pdf.fonts.subset.families import families, program_id
from redactlint.pdf.fonts.subset.form_fonts import form_fonts
from redactlint.pdf.fonts.subset.holdings import Spare, spare_glyphs, spare_procedures, tables
from redactlint.pdf.fonts.subset.outlines import UnsupportedFont
from redactlint.pdf.fonts.subset.resources import FontKey, Inventory
from redactlint.pdf.fonts.subset.truetype_writer import TrueTypeOutlines
from redactlint.pdf.fonts.subset.usage import UNREADABLE_CONTENT, Usage, Walk
from redactlint.pdf.fonts.type3 import Type3Font

_ASCII = frozenset(map(chr, PRINTABLE)) - set("'`^~-")  # these five have more than one glyph name
_MOST_EXTRA_CHARACTERS = 64  # a program with all of ASCII and this many more unused is whole, despite its subset tag
_WINDOWS_EXTRAS = frozenset("Mdr\N{LATIN SMALL LETTER DOTLESS I}\N{LATIN SMALL LETTER DOTLESS J}")
"""The letters that Windows' subsetter, which keeps a typeface's glyph numbers, adds whatever the text."""


@dataclass(frozen=True)
class Residue:
    font: FontKey
    name: str
    count: int  # how many characters, with those that the font does not identify
    characters: str = field(repr=False)  # part of what was removed, so never to be printed
    rebuildable: bool = True  # False when it is already plain that `rebuild_fonts` would skip the font
    reason: str = ""  # why it is not rebuildable


def find_residue(pdf: pikepdf.Pdf) -> list[Residue]:
    """The fonts that were trimmed to fit a text and hold more than the document now shows. Changes nothing."""
    inventory = Inventory.of(pdf)
    needed = form_fonts(pdf, inventory)
    trimmed = {
        key: obj
        for key, obj in inventory.fonts.items()
        if key not in needed and Embedded(load_font(obj)).extent is not Extent.WHOLE
    }
    walk = Walk(inventory, trimmed)
    usage = walk.run(pdf)
    by_typeface: dict[str, set[str]] = {}
    for key, codes in usage.codes.items():
        by_typeface.setdefault(_typeface(walk.font(key)), set()).update(_texts(walk.font(key), codes))
    found = []
    for keys in families(trimmed):
        family = _Family({key: Embedded(walk.font(key)) for key in keys}, usage)
        found += [family.residue(key, by_typeface.get(_typeface(walk.font(key)), set())) for key in keys]
    return [residue for residue in found if residue.count]


class _Family:
    """Fonts that share parts. A character that one of them shows is not residue in the others."""

    def __init__(self, sources: dict[FontKey, Embedded], usage: Usage) -> None:
        self._sources, self._usage = sources, usage
        self._texts = {text for key, source in sources.items() for text in _texts(source.font, self._codes(key))}
        self._spare: dict[object, Spare] = {}

    def _codes(self, key: FontKey) -> dict[int, None]:
        return self._usage.codes.get(key, {})

    def residue(self, key: FontKey, typeface_texts: set[str]) -> Residue:
        source = self._sources[key]
        reason = UNREADABLE_CONTENT if key in self._usage.doubtful else ""
        try:
            with reading_program():
                spare = self._spare_of(source)
        except UnsupportedFont as error:
            spare, reason = Spare(set(), 0, set()), str(error)
        listings = list(tables(source.font, self._codes(key)))
        listed = {text for table in listings for text in table.unshown}
        unlisted = {text for text in spare.texts - listed - typeface_texts if _is_plain(text)}
        if unlisted and _keeps_glyph_numbers(source):
            small = _WINDOWS_EXTRAS | self._texts | typeface_texts  # small capitals are drawn from the capitals
            unlisted = {text for text in unlisted - _WINDOWS_EXTRAS if text.lower()[0] not in small}
        texts = spare.texts & listed | unlisted
        nameless = spare.nameless
        if spare.held >= _ASCII:
            is_subset = len(spare.texts) < len(_ASCII) + _MOST_EXTRA_CHARACTERS
            texts = {text for text in texts if is_subset and not text.isascii()}
            nameless = 0
        else:
            texts |= {text for table in listings if table.selective for text in table.unshown}
        characters = sorted(text for text in texts - self._texts if text.strip() and text.isprintable())
        return Residue(key, source.font.name, len(characters) + nameless, "".join(characters), not reason, reason)

    def _spare_of(self, source: Embedded) -> Spare:
        if isinstance(source.font, Type3Font):
            fonts = [(key, other.font) for key, other in self._sources.items() if isinstance(other.font, Type3Font)]
            return spare_procedures(source.font, {font.glyph_name(c) for key, font in fonts for c in self._codes(key)})
        if source.extent is not Extent.SUBSET:
            return Spare(set(), 0, set())
        program = program_id(source.font.obj)
        if program not in self._spare:
            sharers = {key: other for key, other in self._sources.items() if program_id(other.font.obj) == program}
            for other in sharers.values():
                other.share_program(source)
            shown = {other.glyph(code) for key, other in sharers.items() for code in self._codes(key)}
            self._spare[program] = spare_glyphs(source, shown)
        return self._spare[program]


def _typeface(font: Font) -> str:
    """The font's name without punctuation. Word embeds one subset under two names, as a simple and a composite font."""
    return "".join(filter(str.isalnum, font.name.removesuffix("-Identity-H")))


def _texts(font: Font, codes: Iterable[int]) -> set[str]:
    """The text of codes, and the letters that make up their ligatures and joined forms."""
    texts = {font.text(code) for code in codes}
    return texts | set(unicodedata.normalize("NFKC", " ".join(texts)))


def _is_plain(text: str) -> bool:
    """Whether text is letters or digits, and not a variant or accent that layout tables would add along with them."""
    alphanumeric = all(unicodedata.category(c) in ("Lu", "Ll", "Lo", "Nd") for c in text)
    return alphanumeric and unicodedata.is_normalized("NFKC", text)


def _keeps_glyph_numbers(source: Embedded) -> bool:
    return source.stream is not None and isinstance(source.outlines, TrueTypeOutlines) and source.outlines.mostly_blank
