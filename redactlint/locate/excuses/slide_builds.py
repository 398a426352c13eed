"""A slide's builds: pages that follow each other and show the same content, with more or less of it covered."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import cache

from redactlint.errors import ReadError
from redactlint.locate.unseen.find import find_unseen
from redactlint.pdf.drawing.display_list import PageObject
from redactlint.pdf.drawing.renderer import Renderer, opened
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.model import Glyph, Image
from redactlint.pdf.streams import page_content

_STEPS = (1, -1, 2, -2, 3, -3)
"""The pages that are tried. A talk may put another slide between two builds."""
_SHOWN_LEVEL = 220
"""How much of a part, out of 255, reaches a page that shows it."""


class Neighbours:
    """The pages shortly before and after one page."""

    def __init__(self, document: Document, index: int) -> None:
        self._document = document
        self._indices = [index + step for step in _STEPS if 0 <= index + step < len(document.pages)]
        self._text, self._visible = cache(self._read_text), cache(self._read_visible)

    def show_text(self, box: Box, text: str) -> bool:
        """Whether one of them shows this text in this place."""
        wanted = "".join(text.split())
        for index in (index for index in self._indices if wanted in self._text(index)):
            there = (glyph for glyph in self._visible(index).near(box) if box.holds(glyph.core.centre))
            if wanted in "".join(glyph.text for glyph in sorted(there, key=lambda glyph: glyph.start)):
                return True
        return False

    def show_image(self, image: Image, part: Box) -> bool:
        """Whether one of them shows this part of the same image in the same place."""
        for index in self._indices if image.xobject is not None else ():
            with suppress(ReadError), opened(self._document.unedited, index) as renderer:
                if any(_shows(renderer, each, image, part) for each in renderer.display.images):
                    return True
        return False

    def _read_text(self, index: int) -> str:
        """A page that cannot be read excuses nothing. It is reported when its own turn comes."""
        document = self._document.unedited
        with suppress(ReadError):
            document.preflight.check(page_content(document.pages[index]), document.pages[index].get("/Resources"))
            return "".join(document.page_text(index).split())
        return ""

    def _read_visible(self, index: int) -> BoxIndex[Glyph]:
        with suppress(ReadError), opened(self._document.unedited, index) as renderer:
            text = find_unseen(renderer).text
            glyphs = (glyph for run in renderer.page.runs if not run.invisible for glyph in run.glyphs)
            shown = (each for each in glyphs if not (each.blank or each in text.unseen or each in text.obscured))
            return BoxIndex((glyph.core, glyph) for glyph in shown)
        return BoxIndex(())


def _shows(renderer: Renderer, use: PageObject, image: Image, part: Box) -> bool:
    if math.dist(use.box, image.box) > 1 or not use.window.box.grown(1).contains(part):
        return False
    xobjects = [getattr(each, "xobject", None) for each in (renderer.records.get(use), image)]
    if len({None if xobject is None else xobject.objgen for xobject in xobjects}) > 1:
        return False
    return bool(renderer.transmission(use.order, part, 1.0).pixels.mean() > _SHOWN_LEVEL)
