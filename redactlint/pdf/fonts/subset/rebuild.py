"""Replacing fonts with ones made from the text that remains."""

from collections.abc import Collection
from dataclasses import dataclass, field

import pikepdf

from redactlint.pdf.fonts import load_font
from redactlint.pdf.fonts.composite import CompositeFont
from redactlint.pdf.fonts.simple import SimpleFont
from redactlint.pdf.fonts.subset.composite_draft import CompositeDrafter
from redactlint.pdf.fonts.subset.draft import Draft, Streams, key_name
from redactlint.pdf.fonts.subset.embedded import Embedded, Extent, reading_program
from redactlint.pdf.fonts.subset.families import families
from redactlint.pdf.fonts.subset.form_fonts import form_fonts
from redactlint.pdf.fonts.subset.outlines import UnsupportedFont
from redactlint.pdf.fonts.subset.recode import StringWalk
from redactlint.pdf.fonts.subset.resources import FontKey, Inventory, font_key, held_font
from redactlint.pdf.fonts.subset.simple_draft import SimpleDrafter
from redactlint.pdf.fonts.subset.usage import UNREADABLE_CONTENT
from redactlint.pdf.fonts.values import members
from redactlint.pdf.objects import is_new


@dataclass
class Rebuilt:
    fonts: int = 0  # how many fonts were rebuilt or removed
    pages: set[int] = field(default_factory=set)  # the pages, from 0, that show them
    skipped: dict[FontKey, str] = field(default_factory=dict)
    """Fonts that were trimmed to fit the text but could not be rebuilt, and why. Whole fonts are not listed."""
    kept_numbering: set[FontKey] = field(default_factory=set)
    """Rebuilt fonts in which some codes could not change. Codes assigned in order of use can reveal removed text."""


def rebuild_fonts(pdf: pikepdf.Pdf, fonts: Collection[FontKey]) -> Rebuilt:
    """Rebuild some fonts, and those that share a part with them, or remove them if they show nothing.

    Fonts that share a part change together or not at all. The old parts are left unreachable, so saving drops them.
    """
    result = Rebuilt()
    inventory = Inventory.of(pdf)
    groups = _choose(pdf, inventory, set(fonts), result.skipped)
    if not groups:
        return result
    walk = StringWalk(inventory, [key for group in groups for key in group])
    usage, streams = walk.run(pdf), Streams(pdf)
    drafts: dict[FontKey, Draft | None] = {}
    for group in groups:
        try:
            drafts |= {key: _draft(key, walk, streams) for key in group}
        except UnsupportedFont as error:
            result.skipped |= dict.fromkeys(group, str(error))
    recoded = walk.recode({key: draft.codes for key, draft in drafts.items() if draft and draft.recodes})
    for stream, data in recoded:
        stream.write(data)
    _install(pdf, drafts)
    result.fonts = len(drafts)
    result.pages = {page for key in drafts for page in usage.pages.get(key, ())}
    result.kept_numbering = {key for key, draft in drafts.items() if draft and draft.keeps_numbering}
    return result


def _choose(
    pdf: pikepdf.Pdf, inventory: Inventory, asked: set[FontKey], skipped: dict[FontKey, str]
) -> list[list[FontKey]]:
    needed = form_fonts(pdf, inventory)
    groups = []
    for family in families(inventory.fonts):
        if asked.isdisjoint(family):
            continue
        trimmed = [key for key in family if Embedded(load_font(inventory.fonts[key])).extent is not Extent.WHOLE]
        skipped |= {key: "a form field needs it" for key in trimmed if key in needed and key in asked}
        free = {key: inventory.fonts[key] for key in trimmed if key not in needed}
        groups += [group for group in families(free) if not asked.isdisjoint(group)]
    return groups


def _draft(key: FontKey, walk: StringWalk, streams: Streams) -> Draft | None:
    """The font's replacement, or None if nothing refers to it."""
    from redactlint.pdf.fonts.subset.probe import confirm

    usage, font = walk.usage, walk.font(key)
    if key in usage.doubtful:
        raise UnsupportedFont(UNREADABLE_CONTENT)
    if key not in usage.codes:
        return Draft(_blank_font(font.vertical), {}) if key in usage.selected else None
    codes, spaced = list(usage.codes[key]), key in usage.spaced
    with reading_program():
        if isinstance(font, CompositeFont):
            draft = CompositeDrafter(font, Embedded(font), codes, spaced, streams).draft()
        else:
            assert isinstance(font, SimpleFont)
            draft = SimpleDrafter(font, Embedded(font), codes, spaced, streams).draft()
        confirm(streams.pdf, font, draft, spaced)
    if key in walk.unrecodable:
        if any(font.encode(code) != data for code, data in draft.codes.items()):
            raise UnsupportedFont("its strings are also shown in another font")
        draft.recodes = False
    return draft


def _blank_font(vertical: bool) -> pikepdf.Dictionary:
    """Replaces a font that is selected but shows nothing. Even the old name could tell which script was removed."""
    name = pikepdf.Name
    if vertical:
        info = pikepdf.Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0)
        descriptor = pikepdf.Dictionary(Type=name.FontDescriptor, FontName=name.Blank, Flags=4, FontBBox=[0, 0, 0, 0])
        for measure in ("/ItalicAngle", "/Ascent", "/Descent", "/CapHeight", "/StemV"):
            descriptor[measure] = 0
        descendant = pikepdf.Dictionary(
            Type=name.Font,
            Subtype=name.CIDFontType2,
            BaseFont=name.Blank,
            CIDSystemInfo=info,
            FontDescriptor=descriptor,
        )
        return pikepdf.Dictionary(
            Type=name.Font,
            Subtype=name.Type0,
            BaseFont=name.Blank,
            Encoding=name("/Identity-V"),
            DescendantFonts=[descendant],
        )
    return pikepdf.Dictionary(
        Type=name.Font,
        Subtype=name.Type3,
        FontBBox=[0, 0, 0, 0],
        FontMatrix=[0.001, 0, 0, 0.001, 0, 0],
        CharProcs=pikepdf.Dictionary(),
        Encoding=pikepdf.Dictionary(Differences=[]),
        FirstChar=0,
        LastChar=0,
        Widths=[0],
    )


def _install(pdf: pikepdf.Pdf, drafts: dict[FontKey, Draft | None]) -> None:
    """Change each dictionary in place, so that even a reference that was not found here leads to the new font."""
    places = [
        (holder, name, font, drafts[key])
        for category, holder in Inventory.of(pdf).holders
        for name, resource in members(holder)
        if (font := held_font(category, resource)) is not None and (key := font_key(font)) in drafts
    ]
    done: set[tuple[int, int]] = set()
    for holder, name, font, draft in places:
        if is_new(font, done):
            entries = members(_blank_font(vertical=False) if draft is None else draft.font)
            for old, _ in members(font):
                del font[key_name(old)]
            for old, value in entries:
                font[key_name(old)] = value
        if draft is None and key_name(name) in holder:
            del holder[key_name(name)]
