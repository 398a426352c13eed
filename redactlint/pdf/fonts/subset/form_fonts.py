"""The fonts in which a viewer sets whatever is typed into a form, so that any of their glyphs may be needed."""

import pikepdf

from redactlint.pdf.fonts.subset.families import program_id
from redactlint.pdf.fonts.subset.resources import (
    FontKey,
    Inventory,
    annotations,
    appearances,
    fields,
    font_key,
    page_resources,
)
from redactlint.pdf.fonts.subset.scanner import NAME
from redactlint.pdf.fonts.subset.usage import look_up
from redactlint.pdf.fonts.values import members
from redactlint.pdf.objects import entry


def form_fonts(pdf: pikepdf.Pdf, inventory: Inventory) -> set[FontKey]:
    """The fonts that a /DA string names or that only the form's /DR lists, and any font that shares their programs.

    Some writers use the pages' own resources as /DR, so being listed there is not enough.
    """
    form = entry(pdf.Root, "/AcroForm")
    defaults = entry(form, "/DR")
    listed = {font_key(font) for _, font in members(entry(defaults, "/Font"))}
    needed = _named_by(form, [defaults])
    for node in fields(pdf):
        needed |= _named_by(node, [defaults])
    for page in pdf.pages:
        resources = page_resources(page.obj)
        if listed and entry(form, "/XFA") is None:
            listed -= {font_key(font) for _, font in members(entry(resources, "/Font"))}
        for annotation in annotations(page.obj):
            needed |= _named_by(annotation, [defaults, resources])
    needed |= listed
    programs = {program_id(inventory.fonts[key]) for key in needed & inventory.fonts.keys()} - {None}
    return needed | {key for key, font in inventory.fonts.items() if programs and program_id(font) in programs}


def _named_by(node: object, fallbacks: list[pikepdf.Object | None]) -> set[FontKey]:
    appearance = entry(node, "/DA")
    if not isinstance(appearance, pikepdf.String):
        return set()
    places = [entry(node, "/DR"), fallbacks[0], *(entry(stream, "/Resources") for stream in appearances(node))]
    fonts = (look_up([*places, *fallbacks[1:]], "/Font", name)[0] for name in NAME.findall(bytes(appearance)))
    return {font_key(font) for font in fonts if font is not None}
