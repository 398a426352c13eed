"""Render one page with and without chosen objects."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Set
from contextlib import closing, contextmanager
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING

from redactlint.errors import ReadError
from redactlint.old_names import with_old_names
from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.display_list import DisplayList, PageObject
from redactlint.pdf.drawing.raster import Raster, including, render, without
from redactlint.pdf.drawing.scratch_page import staged
from redactlint.pdf.geometry import Box
from redactlint.pdf.objects import listed, number
from redactlint.pdf.reading.annots import Annotation, read_annotations
from redactlint.pdf.reading.appearances import appearance_of
from redactlint.pdf.reading.document import Document, user_unit
from redactlint.pdf.streams import page_content

if TYPE_CHECKING:
    from redactlint.pdf.reading.model import Page, Painted

_PIXELS_PER_POINT = 2.0  # of a rendering of the whole page
_LONGEST_SIDE_PIXELS = 2000
_LETTER_POINTS, _A3_POINTS = 612, 850  # the shorter side of each size of paper, the second with room to spare
_WHOLE_SHEET_SHARE = 0.9
_MOST_UNSCALED_PIXELS_PER_POINT = 1.4  # converters assume 72 or 96 pixels to the inch


@contextmanager
def opened(document: Document, index: int) -> Iterator[Renderer]:
    """The renderer of a page, counting from 0. Raises `ReadError` unless all its content can be read."""
    obj = document.pages[index]
    content = page_content(obj)
    if document.damaged and ("/Contents" not in obj or None in listed(obj["/Contents"])):
        raise ReadError("the file is damaged and this page's content is missing")
    initial_colour = document.preflight.check(content, obj.get("/Resources"))
    annotations = read_annotations(obj, document.optional_content, document.pdf.Root)
    appearances = [(found, each.shown) for each in annotations if (found := appearance_of(each))]
    traits, paper = document.traits.of(obj.get("/Resources")), False
    for appearance, _ in appearances:
        initial_colour |= document.preflight.check(appearance.content, appearance.resources)
        own = document.traits.of(appearance.resources)
        traits, paper = traits.joined(own), paper or own.blends
    model = cache(partial(_interpreted, document, index, content))
    tiles = [stream for stream in model().streams if stream.fill] if traits.tiles else []
    stage = partial(staged, document, index, content, appearances, tiles, paper=paper, initial_colour=initial_colour)
    with stage() if appearances or tiles or initial_colour else closing(document.view(index)) as view:
        display = DisplayList(view, traits, user_unit(obj))
        if paper:  # the white sheet that the scratch page adds is no part of the file
            del display.paths[0]
        if not content.strip() and not appearances and (display.texts or display.images):
            raise ReadError("the file is damaged: readers disagree on what the page holds")
        yield Renderer(display, content, annotations, model, sideways=number(obj.get("/Rotate")) % 180 == 90)


def _interpreted(document: Document, index: int, content: bytes) -> Page:
    from redactlint.pdf.reading.interpret import interpret  # a file of plain pages never loads it

    return interpret(document, index, content)


@with_old_names(look="render", look_in_colour="render_in_colour")
@with_old_names(look_of_pictures="render_images_only", look_without_text="render_without_text")
class Renderer:
    def __init__(
        self,
        display: DisplayList,
        content: bytes,
        annotations: list[Annotation],
        model: Callable[[], Page],
        *,
        sideways: bool,
    ) -> None:
        self.display, self.content, self.annotations, self._model = display, content, annotations, model
        self.sideways = sideways
        """Whether viewers turn the page by a quarter, so that its lines most likely run up and down in renderings."""
        longest = max(display.box.width, display.box.height, 1)
        self.scale = min(_PIXELS_PER_POINT * display.unit, _LONGEST_SIDE_PIXELS / longest)
        """Pixels to a unit, at which the whole page renders quickly and its text is legible."""

    @property
    def page(self) -> Page:
        """The model, which is made only once something needs it."""
        return self._model()

    @cached_property
    def print_unit(self) -> float:
        """The points that a unit of the page had on paper.

        A converter that does not know a scan's resolution makes each pixel about a point. The page is then too large.
        """
        display = self.display
        side = min(display.box.width, display.box.height) * display.unit
        sheets = (each for each in display.images if display.box.share_in(each.box) > _WHOLE_SHEET_SHARE)
        unscaled = any(min(each.pixels()) < _MOST_UNSCALED_PIXELS_PER_POINT * side for each in sheets)
        return display.unit * _LETTER_POINTS / side if side > _A3_POINTS and unscaled else display.unit

    def draw(self, box: Box, scale: float, *, leaving: Iterable[PageObject] = (), grey: bool = False) -> Raster:
        with without(leaving):
            return render(self.display.page, box, scale, grey=grey, annotations=False)

    @cached_property
    def render(self) -> Raster:
        """The whole page, in grey."""
        return self.draw(self.display.box, self.scale, grey=True)

    @cached_property
    def render_in_colour(self) -> Raster:
        return self.draw(self.display.box, self.scale)

    @cached_property
    def render_without_text(self) -> Raster:
        painted = [text for text in self.display.texts if text.alpha]
        return self.draw(self.display.box, self.scale, leaving=painted, grey=True) if painted else self.render

    @cached_property
    def render_images_only(self) -> Raster:
        drawn = [each for each in (*self.display.texts, *self.display.paths) if each.alpha]
        return self.draw(self.display.box, self.scale, leaving=drawn, grey=True) if drawn else self.render

    def ink(self, objects: Set[PageObject], box: Box, scale: float) -> Raster:
        """How opaque these objects are at each pixel, by themselves."""
        with without(each for each in self._around(box, scale) if each not in objects):
            drawn = render(self.display.page, box, scale, annotations=False, background=None)
        return Raster(np.ascontiguousarray(drawn.pixels[..., 3]), drawn.box, drawn.scale)

    def inks(self, groups: Iterable[Collection[PageObject]], box: Box, scale: float) -> Iterator[Raster]:
        """`ink` for each of several groups. Nothing else may be rendered until the iterator is used up."""
        around = dict.fromkeys(each for each in self._around(box, scale) if each.shown)
        with without(around):
            for group in groups:
                with including(each for each in group if each in around):
                    drawn = render(self.display.page, box, scale, annotations=False, background=None)
                yield Raster(drawn.pixels[..., 3], drawn.box, drawn.scale)

    def transmission(self, order: int, box: Box, scale: float) -> Raster:
        """How much of what lies at a place in the paint order shows through all that is painted later, up to 255."""
        around = self._around(box, scale)
        if not any(each.blended for each in around if each.order > order):
            opacity = self.ink({each for each in around if each.order > order}, box, scale)
            return Raster(~opacity.pixels, opacity.box, opacity.scale)
        with without(each for each in around if each.order <= order):
            on_black = render(self.display.page, box, scale, annotations=False, background=0)
            on_white = render(self.display.page, box, scale, annotations=False, background=255)
        return on_white.difference(on_black)

    @cached_property
    def objects(self) -> dict[Painted, PageObject]:
        """PDFium's object for each record of the model that has one."""
        from redactlint.pdf.drawing.pairing import paired  # a file of plain pages never loads the model

        return paired(self.page, self.display)

    @cached_property
    def records(self) -> dict[PageObject, Painted]:
        return {each: record for record, each in self.objects.items()}

    def _around(self, box: Box, scale: float) -> list[PageObject]:
        return self.display.near(box.grown(3 / scale))
