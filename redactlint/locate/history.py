"""Does an earlier revision or a stray object hold what is now redacted?"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing

import pikepdf

from redactlint.errors import LimitError, ReadError
from redactlint.locate.secrets import Place
from redactlint.locate.survey import DocumentSurvey
from redactlint.locate.wording import PLACEHOLDERS, is_placeholder, spell
from redactlint.pdf import objects
from redactlint.pdf.drawing.display_list import DisplayList
from redactlint.pdf.drawing.raster import render, without
from redactlint.pdf.objects import entry, name
from redactlint.pdf.parts.strings import slots_of, text_slots
from redactlint.pdf.parts.uses import Uses
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.interpret import interpret
from redactlint.pdf.reading.model import Page
from redactlint.pdf.streams import page_content, read_stream

_MOST_PAGES_TRIED = 25
_PRINT = 60
"""Grey levels of contrast that a blank area does not have."""


def revision_leaks(survey: DocumentSurvey, length: int) -> bool:
    """Whether the file, cut off at an earlier length, shows something at a place that is now redacted."""
    current = survey.document
    try:
        with Document(current.data()[:length], current.password, current.limits) as old:
            numbers = {page.objgen: index for index, page in enumerate(old.pages)}
            for number, places in _by_page(survey.places).items():
                index = numbers.get(current.pages[number - 1].objgen, number - 1)
                if index < len(old.pages) and _page_leaks(survey, old, index, number - 1, places):
                    return True
            now = {words for slot in text_slots(survey.pdf) for words in slot.texts}
            return any(survey.secrets.find(words) for slot in text_slots(old.pdf) for words in set(slot.texts) - now)
    except LimitError:
        raise
    except ReadError:
        return True  # it cannot be cleared, so it does not count as clean


def undrawn(survey: DocumentSurvey) -> list[pikepdf.Object]:
    """The forms and images that resources list but nothing draws."""
    listed = (table[key] for table, key in Uses(survey.pdf).undrawn())
    return list({xobject.objgen: xobject for xobject in listed}.values())


def stray_leaks(survey: DocumentSurvey, stray: pikepdf.Object) -> bool:
    """Whether an object that nothing uses fills a redacted place, or repeats a secret."""
    if isinstance(stray, pikepdf.String):
        return bool(survey.secrets.find(objects.text(stray)))
    if isinstance(stray, pikepdf.Stream) and name(stray.get("/Subtype")) == "/Image":
        # An undrawn image of the same size as one under a mark is taken for its original.
        return any(_sizes(stray) in page.marked_images for page in survey.pages)
    key = "/Metadata" if name(entry(stray, "/Type")) == "/Metadata" else ""
    if any(survey.secrets.find(words) for slot in slots_of(stray, key) for words in slot.texts):
        return True
    if isinstance(stray, pikepdf.Stream):
        return not key and _content_leaks(survey, stray)
    box, said = (
        objects.box(entry(stray, "/Rect")),
        [entry(stray, "/V"), entry(stray, "/Contents"), entry(stray, "/A", "/URI")],
    )
    worded = any(not is_placeholder(objects.text(words), PLACEHOLDERS) for words in said)
    return worded and box is not None and any(box.share_in(place.box.grown(3)) > 0.5 for place in survey.places)


def _by_page(places: Sequence[Place]) -> dict[int, list[Place]]:
    pages = defaultdict(list)
    for place in places:
        pages[place.page].append(place)
    return pages


def _page_leaks(survey: DocumentSurvey, old: Document, index: int, now: int, places: list[Place]) -> bool:
    content = page_content(old.pages[index])
    old.preflight.check(content, old.pages[index].get("/Resources"))
    page, current = interpret(old, index, content), interpret(survey.document, now)
    if _text_leaks(survey, page, current, places):
        return True
    before, after = _graphic_contrasts(old, index, places), _graphic_contrasts(survey.document, now, places)
    return any(was > _PRINT > is_now for was, is_now in zip(before, after, strict=True))


def _text_leaks(survey: DocumentSurvey, old: Page, current: Page, places: list[Place]) -> bool:
    """Text that the page no longer has, standing in a redacted place or completing its line."""
    text, text_now = (" ".join(spell(g for run in page.runs for g in run.glyphs).split()) for page in (old, current))
    for place in places:
        there, there_now = (spell(page.glyphs_in(place.box)).strip() for page in (old, current))
        if there != there_now and not is_placeholder(there, PLACEHOLDERS) and not _neighbours(there, place):
            return True
    found = (text[start:end] for (start, end), _ in survey.secrets.find(text))
    return any(words not in text_now for words in found)


def _neighbours(text: str, place: Place) -> bool:
    """Whether text is only the line's own words, which moved aside when the gap was widened."""
    return len(text) < 3 and all(char in place.before[-3:] + place.after[:3] for char in text)


def _graphic_contrasts(document: Document, index: int, places: list[Place]) -> list[int]:
    """How much detail the pictures and drawings have at each place, with text and plain boxes left out."""
    with closing(document.view(index)) as view:
        display = DisplayList(view)
        boxes = (path for path in display.paths if path.segments() <= 6)
        with without([*display.texts, *boxes]):
            spots = [place.box.grown(-min(2, place.box.height / 4)) for place in places]
            pictures = (render(view, spot, 1.5, grey=True, annotations=False).pixels for spot in spots)
            return [int(pixels.max()) - int(pixels.min()) for pixels in pictures]


def _content_leaks(survey: DocumentSurvey, stream: pikepdf.Object) -> bool:
    """Try a stray stream as the content of the redacted pages, whose fonts it would have used."""
    try:
        content = read_stream(stream)
    except LimitError:
        raise
    except ReadError:
        return False
    if b"BT" not in content or (b"Tj" not in content and b"TJ" not in content):
        return len(content) < 2**20 and survey.secrets.known and bool(survey.secrets.find(content.decode("latin-1")))
    document = survey.document
    for number, places in list(_by_page(survey.places).items())[:_MOST_PAGES_TRIED]:
        try:
            page = interpret(document, number - 1, content, stream.get("/Resources"))
        except ReadError:
            return False
        text = spell(glyph for run in page.runs if not run.layer.annotation for glyph in run.glyphs)
        if survey.secrets.find(text):
            return True
        current = interpret(document, number - 1)
        if _resembles(page, current, places) and _text_leaks(survey, page, current, places):
            return True
    return False


def _resembles(stray: Page, current: Page, places: list[Place]) -> bool:
    """Whether stray content is an old form of this page, or is no more than what was cut from it."""
    words, words_now = ({*spell(g for run in page.runs for g in run.glyphs).split()} for page in (stray, current))
    inside = sum(len(stray.glyphs_in(place.box)) for place in places)
    return len(words & words_now) > 0.6 * len(words) or inside > 0.6 * sum(len(run.glyphs) for run in stray.runs)


def _sizes(image: pikepdf.Object) -> tuple[int, int]:
    return (int(objects.number(image.get("/Width"))), int(objects.number(image.get("/Height"))))
