"""Bookmarks and destinations that point at a redacted place, and hold words which its page no longer shows."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from redactlint.leakage.vocabulary import is_common_word
from redactlint.locate.survey import DocumentSurvey
from redactlint.locate.text.labels import PLACEHOLDERS, is_placeholder
from redactlint.locate.text.secret_matcher import RedactionSite, Span, by_page, fold
from redactlint.pdf.parts.destinations import NamedTarget, named_targets

_WORD = re.compile(r"[^\W\d_]{3,}|\d{4,}")
_FIRST_LINE_POINTS = 18.0  # a mark within this below a destination is on its first line
_FIRST_FEW_LINES_POINTS = 60.0
_QUOTED_WORDS = 3  # a title that shares this many with a redacted line was made from that line
_FEWEST_PAGE_WORDS = 5  # a page with fewer is a scan with no text to compare


@dataclass(frozen=True)
class BookmarkLeak:
    target: NamedTarget = field(repr=False)
    place: RedactionSite
    spans: tuple[Span, ...]  # the words that the page does not show
    certain: bool  # False where there is no text to compare, or the target leads only to the page as a whole

    @property
    def kind(self) -> str:
        return "a named destination" if self.target.bookmark is None else "a bookmark"


def find_bookmark_leaks(survey: DocumentSurvey) -> Iterator[BookmarkLeak]:
    places = by_page(survey.places)
    every = list(named_targets(survey.pdf))
    comparison = _Comparison(survey, every)
    for target in (each for each in every if each.page in places):
        if found := comparison.judge(target, places[target.page]):
            yield found


class _Comparison:
    def __init__(self, survey: DocumentSurvey, every: list[NamedTarget]) -> None:
        self.survey = survey
        destinations = (each for each in every if each.bookmark is None)
        self.in_names = Counter(word for each in destinations for word in set(_WORD.findall(each.words)))

    @cached_property
    def pages(self) -> list[str]:
        return [fold(unicodedata.normalize("NFKC", text)) for text in self.survey.document.page_texts()]

    @cached_property
    def letters(self) -> list[str]:
        """Each page's text without spaces or hyphens, to find a word that a line breaks or that a title cuts short."""
        return [re.sub(r"[\W_]+", "", text) for text in self.pages]

    def judge(self, target: NamedTarget, places: list[RedactionSite]) -> BookmarkLeak | None:
        top, shown = target.top, self.letters[target.page - 1]
        words = [word for word in _WORD.finditer(target.words) if not is_placeholder(word[0], PLACEHOLDERS)]
        if target.bookmark is None:  # programs make up most names, from a prefix and a number or from random letters
            phrase = len(words) > 3
            words = [w for w in words if self.in_names[w[0]] == 1 and (phrase or (w[0].istitle() and _is_rare(w[0])))]
        missing = [word for word in words if fold(unicodedata.normalize("NFKC", word[0])) not in shown]
        if not missing:
            return None
        below = [(max(0.0, top - place.box.y1), place) for place in places if top is not None and top > place.box.y0]
        distance, place = min(below, key=lambda pair: pair[0], default=(float("inf"), places[0]))
        titled = {fold(word[0]) for word in words}
        around = ((each, _WORD.findall(fold(f"{each.before} {each.after}"))) for each in places)
        quoted = [each for each, context in around if len(titled.intersection(context)) >= _QUOTED_WORDS]
        comparable = len(self.pages[target.page - 1].split()) >= _FEWEST_PAGE_WORDS
        on_first_line, near = distance <= _FIRST_LINE_POINTS, distance <= _FIRST_FEW_LINES_POINTS
        if comparable and (on_first_line or quoted):
            return BookmarkLeak(target, place if on_first_line else quoted[0], _spans(missing), certain=True)
        if not comparable and near:
            return BookmarkLeak(target, place, _spans(missing), certain=False)
        names = [word for word in missing if word[0][0].isupper() and _is_rare(word[0])]
        names = [word for word in names if not any(fold(word[0]) in page for page in self.letters)]
        return BookmarkLeak(target, place, _spans(names), certain=comparable and near) if names else None


def _is_rare(word: str) -> bool:
    return len(word) > 3 and not is_common_word(fold(word))


def _spans(words: list[re.Match[str]]) -> tuple[Span, ...]:
    return tuple(word.span() for word in words)
