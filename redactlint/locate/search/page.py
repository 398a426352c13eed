"""Search one page, in each order that it may be read in and across its breaks with the pages beside it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, product
from typing import TYPE_CHECKING, NamedTuple

from redactlint.errors import ReadError
from redactlint.locate.text.labels import WordOptions
from redactlint.pdf.drawing.renderer import Renderer, opened
from redactlint.pdf.reading.document import Document
from redactlint.withheld import Terms
from redactlint.withheld.matches import Search, Source

if TYPE_CHECKING:
    from redactlint.locate.search.occurrences import Occurrence
    from redactlint.locate.search.pieces import Piece, Pieces, ReadingOrders
    from redactlint.locate.search.print_text import Unsearched

_EDGE_WORDS = 3  # at a line's end, of which one must belong to a term for the next page to be read


class PageSearch(NamedTuple):
    occurrences: Sequence[Occurrence] = ()
    unplaced: Sequence[Source] = ()
    """The terms that a viewer would copy from the page, though its glyphs do not spell them."""
    unsearched: Unsearched | None = None


def search_page(document: Document, renderer: Renderer, words: WordOptions) -> PageSearch:
    if not words.searches:
        return PageSearch()
    from redactlint.locate.search.occurrences import occurrences_in  # a check that seeks nothing loads no interpreter

    layout, unsearched = _read(renderer, words)
    orders = list(layout.orders())
    found: list[Occurrence] = []
    for search in words.searches:
        own = chain.from_iterable(occurrences_in(order, search) for order in orders)
        taken: set[Piece] = set()
        across = _across_breaks(document, renderer.page.number - 1, layout, search, words)
        for each in sorted(chain(own, across), key=lambda each: each.read_by_ocr):
            if taken.isdisjoint(each.pieces) and not (each.read_by_ocr and any(map(each.repeats, found))):
                taken.update(each.pieces)
                found.append(each)
    copied = {match.source for search in words.searches for match in search.finder.find(renderer.display.text)}
    unplaced = sorted(source for source in copied - {each.source for each in found} if source.line)
    return PageSearch(found, unplaced, unsearched)


def _read(renderer: Renderer, words: WordOptions) -> tuple[ReadingOrders, Unsearched | None]:
    from redactlint.locate.search.pieces import Piece, ReadingOrders
    from redactlint.locate.search.print_text import read_print

    # A listed term is known to be a secret, so it is worth a second reading of a scan that has an OCR layer.
    again = any(isinstance(search.finder, Terms) for search in words.searches)
    printed, unsearched = read_print(renderer, words.ocr_languages, again=again)
    pieces = [Piece.of(glyph) for run in renderer.page.runs for glyph in run.glyphs]
    return ReadingOrders([*pieces, *printed]), unsearched


def _across_breaks(
    document: Document, index: int, layout: ReadingOrders, search: Search, words: WordOptions
) -> Iterator[Occurrence]:
    """This page's part of each match that the page before begins, or the next one ends.

    A page that cannot be read is reported when its own turn comes.
    """
    from redactlint.locate.search.occurrences import Occurrence, occurrences_in

    for top, other in ((True, index - 1), (False, index + 1)):
        cells = [cell for cell in layout.edge(top=top) if search.finder.may_span(_edge_words(cell, first=top))]
        if not cells or not 0 <= other < len(document.pages):
            continue
        with suppress(ReadError), opened(document.unedited, other) as renderer:
            for own, theirs in product(cells, _read(renderer, words)[0].edge(top=not top)):
                # The other page's line is put out of the way, so that the two are never taken for one row.
                moved = [piece._replace(baseline=own[0].baseline + 9 * piece.size) for piece in theirs]
                for each in occurrences_in([*moved, *own] if top else [*own, *moved], search):
                    here = [piece for piece in each.pieces if piece in own]
                    if 0 < len(here) < len(each.pieces):
                        yield Occurrence(search, each.source, here)


def _edge_words(cell: Pieces, *, first: bool) -> str:
    from redactlint.locate.search.pieces import texts_of

    words = "".join(texts_of(cell)).split()
    return " ".join(words[:_EDGE_WORDS] if first else words[-_EDGE_WORDS:])
