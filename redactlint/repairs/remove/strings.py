"""Strike secrets out of the text that a document holds outside its pages."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

import pikepdf

from redactlint.locate.document.bookmarks import BookmarkLeak
from redactlint.locate.text.secret_matcher import Secrets, struck
from redactlint.locate.unseen.orphans import find_orphans
from redactlint.pdf.parts.attachment_text import Attached, attached_texts
from redactlint.pdf.parts.attachments import replace_attachment
from redactlint.pdf.parts.strings import resort_name_trees, text_slots
from redactlint.pdf.streams import read_stream
from redactlint.repairs.remove.orphans import remove_orphans
from redactlint.withheld import Terms

STRUCK = "[redacted]"


def strike_echoes(pdf: pikepdf.Pdf, secrets: Secrets, bookmark_leaks: Iterable[BookmarkLeak]) -> list[str]:
    """Returns the kinds of place that changed. What is left of each text stays, so that bookmarks still read."""
    told = list(bookmark_leaks)
    missing = {found.target.words: found.spans for found in told}
    for found in told:
        for start, end in found.spans:  # a name that a bookmark gives may be in the properties too
            secrets.learn(found.place, found.target.words[start:end])

    def strike(text: str) -> str:
        spans = [*(span for span, _ in secrets.find(text)), *missing.get(text, ())]
        return struck(text, spans, STRUCK) if spans else text

    editable = (each for each in attached_texts(pdf) if each.editable)
    return [*strike_strings(pdf, strike), *strike_attachments(editable, strike)]


def strike_attachments(attachments: Iterable[Attached], strike: Callable[[str], str]) -> list[str]:
    """Returns the names of those that changed. Each must be text in UTF-8."""
    kinds = []
    for attached in attachments:
        text = read_stream(attached.stream).decode()
        if (changed := strike(text)) != text:
            replace_attachment(attached.stream, changed.encode())
            kinds.append(f"attachment {attached.number}")
    return kinds


def strike_strings(pdf: pikepdf.Pdf, strike: Callable[[str], str], *, shown: bool = False) -> list[str]:
    """Returns the kinds of place that changed. `shown` takes in text that a reader sees on a page."""
    names: dict[str, str] = {}

    def rename(text: str) -> str:
        """Two names must not become one."""
        if text not in names and (changed := strike(text)) != text:
            names[text] = f"{changed}-{len(names) + 1}"
        return names.get(text, text)

    kinds = {}
    for slot in list(text_slots(pdf)):
        if slot.shown <= shown and any(strike(text) != text for text in slot.texts):
            slot.change(rename if slot.identifier else strike)
            kinds[slot.kind] = True
    if names:
        resort_name_trees(pdf)
    return list(kinds)


def strike_terms(pdf: pikepdf.Pdf, terms: Terms, *, shown: bool) -> list[str]:
    """Returns the kinds of place that changed. `shown` takes in the values of fields and the text of comments."""
    strike = partial(terms.masked, mask=STRUCK)
    remove_orphans(pdf, find_orphans(pdf))
    plain = (each for each in attached_texts(pdf) if each.plain)
    return [*strike_strings(pdf, strike, shown=shown), *strike_attachments(plain, strike)]
