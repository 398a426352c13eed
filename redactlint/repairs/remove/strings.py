"""Replace secrets and withheld terms with `[redacted]` in the document's strings and its text attachments.

The rest of each text stays, so that a bookmark still reads. Each function returns the kinds of place that changed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

import pikepdf

from redactlint.locate.document.bookmarks import BookmarkLeak
from redactlint.locate.text.secret_matcher import Secrets, replace_spans
from redactlint.locate.unseen.orphans import find_orphans
from redactlint.pdf.parts import jpeg
from redactlint.pdf.parts.attachment_text import Attached, attached_texts
from redactlint.pdf.parts.attachments import replace_attachment
from redactlint.pdf.parts.binary_text import image_texts
from redactlint.pdf.parts.content_strings import content_slots
from redactlint.pdf.parts.strings import TextSlot, resort_name_trees, text_slots
from redactlint.pdf.streams import read_stream
from redactlint.repairs.remove.orphans import remove_orphans
from redactlint.withheld.matches import Finder, masked

_REPLACEMENT = "[redacted]"


def strike_echoes(pdf: pikepdf.Pdf, secrets: Secrets, bookmark_leaks: Iterable[BookmarkLeak]) -> list[str]:
    """Strike out the secrets, and the words of bookmarks that their pages no longer show."""
    leaks = list(bookmark_leaks)
    missing = {found.target.words: found.spans for found in leaks}
    for found in leaks:
        for start, end in found.spans:  # a name that a bookmark gives may be in the properties too
            secrets.learn(found.place, found.target.words[start:end])

    def strike(text: str) -> str:
        spans = [*(span for span, _ in secrets.find(text)), *missing.get(text, ())]
        return replace_spans(text, spans, _REPLACEMENT) if spans else text

    editable = (each for each in attached_texts(pdf) if each.editable)
    return [*_strike_strings(pdf, list(text_slots(pdf)), strike), *_strike_attachments(editable, strike)]


def _strike_attachments(attachments: Iterable[Attached], strike: Callable[[str], str]) -> list[str]:
    """Each attachment must be text in UTF-8."""
    kinds = []
    for attached in attachments:
        text = read_stream(attached.stream).decode()
        if (changed := strike(text)) != text:
            replace_attachment(attached.stream, changed.encode())
            kinds.append(f"attachment {attached.number}")
    return kinds


def _strike_strings(
    pdf: pikepdf.Pdf, slots: list[TextSlot], strike: Callable[[str], str], *, shown: bool = False
) -> list[str]:
    """`shown` includes the text that a reader sees on a page: the values of fields and the text of comments."""
    names: dict[str, str] = {}

    def rename(text: str) -> str:
        """Number each changed identifier, so that two different ones do not become the same."""
        if text not in names and (changed := strike(text)) != text:
            names[text] = f"{changed}-{len(names) + 1}"
        return names.get(text, text)

    kinds = {}
    for string in slots:
        if (shown or not string.shown) and any(strike(text) != text for text in string.texts):
            string.change(rename if string.identifier else strike)
            kinds[string.kind] = True
    if names:
        resort_name_trees(pdf)
    return list(kinds)


def strike_matches(pdf: pikepdf.Pdf, finder: Finder, *, shown: bool) -> list[str]:
    """Strike out withheld terms or identifiers, and empty the orphans, which may hold them too."""
    strike = partial(masked, finder, mask=_REPLACEMENT)
    remove_orphans(pdf, find_orphans(pdf))
    plain = (each for each in attached_texts(pdf) if each.plain)
    slots = [*text_slots(pdf), *content_slots(pdf)]
    kinds = [*_strike_strings(pdf, slots, strike, shown=shown), *_strike_attachments(plain, strike)]
    for image, texts in list(image_texts(pdf)):
        if any(map(finder.find, texts)):
            jpeg.remove_metadata(image)
            kinds.append("an image's metadata")
    return list(dict.fromkeys(kinds))
