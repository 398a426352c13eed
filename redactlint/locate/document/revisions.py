"""Test whether an earlier revision, a thumbnail or an unused object holds what is now redacted."""

from __future__ import annotations

import hashlib
from contextlib import closing

import numpy as np
import pikepdf
from PIL import Image

from redactlint.errors import LimitError, ReadError
from redactlint.locate.survey import DocumentSurvey
from redactlint.locate.text.glyph_text import spell
from redactlint.locate.text.labels import PLACEHOLDERS, is_placeholder
from redactlint.locate.text.secret_matcher import RedactionSite, by_page
from redactlint.locate.unseen.orphans import annotation_texts, is_office_document
from redactlint.locate.unseen.visibility_proof import RECTANGLE_SEGMENTS
from redactlint.pdf import objects
from redactlint.pdf.drawing.bitmaps import grey_of
from redactlint.pdf.drawing.raster import render_onto, upright
from redactlint.pdf.drawing.renderer import opened
from redactlint.pdf.objects import entry, is_dictionary, listed, name
from redactlint.pdf.parts.strings import slots_of, text_slots
from redactlint.pdf.parts.uses import Uses
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.interpret import interpret
from redactlint.pdf.reading.model import Page
from redactlint.pdf.streams import page_content, read_stream

_MOST_TRIED_PAGES = 25
_PAGE_RENDERING_PIXELS = 792  # the longer side, for comparison with a thumbnail
_LARGEST_THUMBNAIL_PIXELS = 2000
_STALE_THUMBNAIL_LEVELS = 60  # a thumbnail that differs this much from the page at a mark does not show the mark
_PRINT_CONTRAST_LEVELS = 60  # a blank area has less


def revision_leaks(survey: DocumentSurvey, length: int) -> bool:
    """Whether the file, cut off at an earlier length, shows something at a place that is now redacted."""
    current = survey.document
    try:
        with Document(current.data()[:length], current.password, current.limits) as old:
            numbers = {page.objgen: index for index, page in enumerate(old.pages)}
            for number, places in by_page(survey.places).items():
                index = numbers.get(current.pages[number - 1].objgen, number - 1)
                if index < len(old.pages) and _page_leaks(survey, old, index, number - 1, places):
                    return True
            now = {words for slot in text_slots(survey.pdf) for words in slot.texts}
            return any(survey.secrets.find(words) for slot in text_slots(old.pdf) for words in set(slot.texts) - now)
    except LimitError:
        raise
    except ReadError:
        return True  # a revision that cannot be read does not count as clean


def revision_holds_more(survey: DocumentSurvey, length: int) -> bool:
    """Whether the file, cut off at an earlier length, has words or images that it now lacks."""
    current = survey.document
    try:
        with Document(current.data()[:length], current.password, current.limits) as old:
            for page in old.pages:
                old.preflight.check(page_content(page), page.get("/Resources"))
            return not (_words(old) <= _words(current) and _images(old) <= _images(current))
    except LimitError:
        raise
    except ReadError:
        return True


def _words(document: Document) -> set[str]:
    notes = (each for page in document.pages for each in listed(page.get("/Annots")) if is_dictionary(each))
    texts = [*document.page_texts(), *(words for note in notes for words in annotation_texts(note))]
    return {word for words in texts for word in words.split()}


def _images(document: Document) -> set[bytes]:
    drawn = (document.pdf.get_object(key) for key in Uses(document.pdf).counts)
    return {hashlib.sha256(each.read_raw_bytes()).digest() for each in drawn if name(each.get("/Subtype")) == "/Image"}


def stale_thumbnails(survey: DocumentSurvey) -> list[int]:
    """The pages, from 1, whose thumbnails may show what a mark covers. One that shows the marks is safe."""
    stale = []
    for number, places in by_page(survey.places).items():
        thumbnail = survey.document.pages[number - 1].get("/Thumb")
        if isinstance(thumbnail, pikepdf.Stream) and not _is_current(survey.document, number, thumbnail, places):
            stale.append(number)
    return stale


def _is_current(document: Document, number: int, thumbnail: pikepdf.Object, places: list[RedactionSite]) -> bool:
    size = objects.image_size(thumbnail)
    if min(size) <= 0 or max(size) > _LARGEST_THUMBNAIL_PIXELS or (then := grey_of(thumbnail)) is None:
        return False
    with closing(document.view(number - 1)) as view:
        matrix, width, height = upright(view, _PAGE_RENDERING_PIXELS)
        page = Image.fromarray(render_onto(view, matrix, width, height, grey=True))
    now = np.asarray(page.resize(size, Image.Resampling.BOX), np.int16)
    shrink = np.array([size[0] / width, size[1] / height] * 2)
    spots = ((np.array(place.box.transformed(matrix)) * shrink).round().clip(0).astype(int) for place in places)
    changes = (np.abs(now - then)[top:bottom, left:right] for left, top, right, bottom in spots)
    return all(change.max(initial=0) < _STALE_THUMBNAIL_LEVELS for change in changes)


def alternate_leaks(survey: DocumentSurvey, image: pikepdf.Object) -> bool:
    """Whether an image with other versions of itself lies under a mark."""
    return any(objects.image_size(image) in page.marked_images for page in survey.pages)


def stray_leaks(survey: DocumentSurvey, stray: pikepdf.Object) -> bool:
    """Whether an object that nothing uses fills a redacted place, or repeats a secret."""
    if isinstance(stray, pikepdf.String):
        return bool(survey.secrets.find(objects.text(stray)))
    if isinstance(stray, pikepdf.Stream) and name(stray.get("/Subtype")) == "/Image":
        # An undrawn image of the same size as one under a mark is taken for its original.
        return any(objects.image_size(stray) in page.marked_images for page in survey.pages)
    key = "/Metadata" if name(entry(stray, "/Type")) == "/Metadata" else ""
    if any(survey.secrets.find(words) for slot in slots_of(stray, key) for words in slot.texts):
        return True
    if isinstance(stray, pikepdf.Stream):
        return not key and _content_leaks(survey, stray)
    box = objects.box(entry(stray, "/Rect"))
    worded = box is not None and any(not is_placeholder(words, PLACEHOLDERS) for words in annotation_texts(stray))
    return worded and box is not None and any(box.share_in(place.box.grown(3)) > 0.5 for place in survey.places)


def _page_leaks(survey: DocumentSurvey, old: Document, index: int, now: int, places: list[RedactionSite]) -> bool:
    content = page_content(old.pages[index])
    old.preflight.check(content, old.pages[index].get("/Resources"))
    page, current = interpret(old, index, content), interpret(survey.document, now)
    if _text_leaks(survey, page, current, places):
        return True
    before, after = _graphic_contrasts(old, index, places), _graphic_contrasts(survey.document, now, places)
    return any(was > _PRINT_CONTRAST_LEVELS > is_now for was, is_now in zip(before, after, strict=True))


def _text_leaks(survey: DocumentSurvey, old: Page, current: Page, places: list[RedactionSite]) -> bool:
    """Whether the old page has text that the current one lacks, in a redacted place or completing its line."""
    text, text_now = (" ".join(spell(g for run in page.runs for g in run.glyphs).split()) for page in (old, current))
    for place in places:
        there, there_now = (spell(page.glyphs_in(place.box)).strip() for page in (old, current))
        if there != there_now and not is_placeholder(there, PLACEHOLDERS) and not _is_moved_neighbour(there, place):
            return True
    found = (text[start:end] for (start, end), _ in survey.secrets.find(text))
    return any(words not in text_now for words in found)


def _is_moved_neighbour(text: str, place: RedactionSite) -> bool:
    """Whether text is only the line's own words, which moved aside when the gap was widened."""
    return len(text) < 3 and all(char in place.before[-3:] + place.after[:3] for char in text)


def _graphic_contrasts(document: Document, index: int, places: list[RedactionSite]) -> list[int]:
    """How much detail the images and paths have at each place, with text and plain boxes left out."""
    with opened(document, index) as renderer:
        display = renderer.display
        plain = [*display.texts, *(path for path in display.paths if path.segments() <= RECTANGLE_SEGMENTS)]
        spots = [place.box.grown(-min(2, place.box.height / 4)) for place in places]
        renderings = (renderer.draw(spot, 1.5, leaving=plain, grey=True).pixels for spot in spots)
        return [int(pixels.max()) - int(pixels.min()) for pixels in renderings]


def _content_leaks(survey: DocumentSurvey, stream: pikepdf.Object) -> bool:
    """Try a stray stream as the content of the redacted pages, whose fonts it would have used."""
    try:
        content = read_stream(stream)
    except LimitError:
        raise
    except ReadError:
        return False
    if is_office_document(content):
        return True
    if b"BT" not in content or (b"Tj" not in content and b"TJ" not in content):
        return len(content) < 2**20 and survey.secrets.known and bool(survey.secrets.find(content.decode("latin-1")))
    document = survey.document
    for number, places in list(by_page(survey.places).items())[:_MOST_TRIED_PAGES]:
        try:
            page = interpret(document, number - 1, content, stream.get("/Resources"))
        except ReadError:
            return False
        text = spell(glyph for run in page.runs if not run.stream.annotation for glyph in run.glyphs)
        if survey.secrets.find(text):
            return True
        current = interpret(document, number - 1)
        if _resembles(page, current, places) and _text_leaks(survey, page, current, places):
            return True
    return False


def _resembles(stray: Page, current: Page, places: list[RedactionSite]) -> bool:
    """Whether stray content is an old version of this page, or is no more than what was cut from it."""
    words, words_now = ({*spell(g for run in page.runs for g in run.glyphs).split()} for page in (stray, current))
    inside = sum(len(stray.glyphs_in(place.box)) for place in places)
    return len(words & words_now) > 0.6 * len(words) or inside > 0.6 * sum(len(run.glyphs) for run in stray.runs)
