"""A slide's builds: pages that follow each other and show the same content, with more or less of it covered."""

from __future__ import annotations

import math
import re
from contextlib import closing, suppress
from functools import cache, cached_property
from weakref import WeakKeyDictionary

from redactlint.errors import ReadError
from redactlint.locate.unseen.find import find_unseen
from redactlint.pdf.drawing.display_list import PageObject
from redactlint.pdf.drawing.letters import Letters
from redactlint.pdf.drawing.renderer import Renderer, opened
from redactlint.pdf.geometry import Box, Point
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.model import Glyph, Image
from redactlint.pdf.streams import page_content

_NEIGHBOUR_OFFSET_PAGES = (1, -1, 2, -2, 3, -3)  # a talk may put another slide between two builds
_SHOWN_LEVEL = 220  # how much of a part reaches a page that shows it


class _PageText:
    """A page's characters, visible or not, less its spaces. They are far cheaper to read than what is visible."""

    def __init__(self, document: Document, index: int) -> None:
        """A page that cannot be read excuses nothing. Its error is reported when that page is surveyed."""
        self._document, self._index, self._text = document, index, ""
        with suppress(ReadError):
            document.preflight.check(page_content(document.pages[index]), document.pages[index].get("/Resources"))
            self._text = "".join(document.page_text(index).split())

    def has(self, wanted: str, box: Box) -> bool:
        """Whether a copy of `wanted` has a character whose origin is in `box`."""
        copies = re.finditer(re.escape(wanted), self._text)
        return any(box.holds(origin) for copy in copies for origin in self._origins[copy.start() : copy.end()])

    @cached_property
    def _origins(self) -> list[Point]:
        with closing(self._document.view(self._index)) as view, closing(view.get_textpage()) as text_page:
            letters = Letters(text_page)
            return [letters.origin(at) for at, each in enumerate(text_page.get_text_range()) if not each.isspace()]


_texts_by_page: WeakKeyDictionary[Document, dict[int, _PageText]] = WeakKeyDictionary()


class Neighbours:
    """The pages shortly before and after one page."""

    def __init__(self, document: Document, index: int) -> None:
        self._document = document
        self._indices = [index + step for step in _NEIGHBOUR_OFFSET_PAGES if 0 <= index + step < len(document.pages)]
        known = _texts_by_page.get(document, {})
        self._texts = {each: known[each] for each in (index, *self._indices) if each in known}
        _texts_by_page[document] = self._texts  # The next page has most of the same neighbours.
        self._visible = cache(self._read_visible)
        self._absent: set[tuple[int, Image]] = set()  # so that a page is not reopened for each part of an image

    def show_text(self, box: Box, text: str) -> bool:
        """Whether a neighbouring page shows this text in this place."""
        wanted = "".join(text.split())
        reach = box.grown(min(box.width, box.height))
        for index in (index for index in self._indices if self._text(index).has(wanted, reach)):
            there = (glyph for glyph in self._visible(index).near(box) if box.holds(glyph.core.centre))
            if wanted in "".join(glyph.text for glyph in sorted(there, key=lambda glyph: glyph.start)):
                return True
        return False

    def show_image(self, image: Image, part: Box) -> bool:
        """Whether a neighbouring page shows this part of the same image in the same place."""
        if image.xobject is None:
            return False
        for index in (index for index in self._indices if (index, image) not in self._absent):
            with suppress(ReadError), opened(self._document.unedited, index) as renderer:
                uses = [each for each in renderer.display.images if _is_same(renderer, each, image)]
                if not uses:
                    self._absent.add((index, image))
                if any(_shows(renderer, use, part) for use in uses):
                    return True
        return False

    def _text(self, index: int) -> _PageText:
        if index not in self._texts:
            self._texts[index] = _PageText(self._document.unedited, index)
        return self._texts[index]

    def _read_visible(self, index: int) -> BoxIndex[Glyph]:
        with suppress(ReadError), opened(self._document.unedited, index) as renderer:
            text = find_unseen(renderer).text
            glyphs = (glyph for run in renderer.page.runs if not run.invisible for glyph in run.glyphs)
            shown = (each for each in glyphs if not (each.blank or each in text.unseen or each in text.obscured))
            return BoxIndex((glyph.core, glyph) for glyph in shown)
        return BoxIndex(())


def _is_same(renderer: Renderer, use: PageObject, image: Image) -> bool:
    """Whether a page object draws the same XObject as `image`, in the same place."""
    if math.dist(use.box, image.box) > 1:
        return False
    xobject = getattr(renderer.records.get(use), "xobject", None)
    return xobject is not None and image.xobject is not None and xobject.objgen == image.xobject.objgen


def _shows(renderer: Renderer, use: PageObject, part: Box) -> bool:
    unclipped = use.clip.box.grown(1).contains(part)
    return unclipped and bool(renderer.transmission(use.order, part, 1.0).pixels.mean() > _SHOWN_LEVEL)
