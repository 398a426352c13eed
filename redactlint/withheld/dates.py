"""Find dates in text, in their usual spellings."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

# In English, German, French, Spanish, Portuguese, Italian and Dutch.
_MONTH_NAMES = (
    "january jan januar janvier enero janeiro gennaio januari",
    "february feb februar février fevrier febrero fevereiro febbraio februari",
    "march mar märz mars marzo março maart",
    "april apr avril abril aprile",
    "may mai mayo maio maggio mei",
    "june jun juni juin junio junho giugno",
    "july jul juli juillet julio julho luglio",
    "august aug août aout agosto augustus",
    "september sep sept septembre septiembre setembro settembre",
    "october oct oktober octobre octubre outubro ottobre",
    "november nov novembre noviembre novembro",
    "december dec dezember décembre decembre diciembre dezembro dicembre",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_MONTH = rf"(?<![^\W\d_])(?P<month>{'|'.join(sorted(_MONTHS, key=len, reverse=True))})(?![^\W\d_])\.?"
_DAY = r"(?P<day>\d{1,2})(?:\s?(?:st|nd|rd|th|er)\b)?"
_YEAR, _ANY_YEAR = r"(?P<year>\d{4})", r"['\u2019]?(?P<year>\d{4}|\d{2})"
_SIGN = r"\s{0,2}[-/.\u2010-\u2015]\s{0,2}"
_APART = r"[-\s/.,\u2010-\u2015]{0,4}"
_FORMS = (
    rf"{_MONTH}{_APART}(?:the\s+)?{_DAY}(?!\d){_APART}{_ANY_YEAR}",
    rf"{_DAY}{_APART}(?:day\s+)?(?:of\s+|de\s+)?{_MONTH}{_APART}(?:de\s+)?{_ANY_YEAR}",
    rf"{_YEAR}{_APART}{_MONTH}{_APART}{_DAY}",
    rf"{_YEAR}(?:{_SIGN}|\s?[年년]\s?)(?P<month>\d{{1,2}})(?:{_SIGN}|\s?[月월]\s?)(?P<day>\d{{1,2}})[日일]?",
    rf"(?P<one>\d{{1,2}}){_SIGN}(?P<other>\d{{1,2}}){_SIGN}{_ANY_YEAR}",
    rf"(?P<one>\d{{1,2}})\s{{1,3}}(?P<other>\d{{1,2}})\s{{1,3}}{_YEAR}",
)
_PACKED_FORMS = (r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)", rf"(?P<one>\d\d)(?P<other>\d\d){_YEAR}")


class Day(NamedTuple):
    year: int  # under 100 if its century is not given
    month: int
    day: int

    def may_be(self, other: Day) -> bool:
        same_year = self.year == other.year or (min(self.year, other.year) < 100 and not (self.year - other.year) % 100)
        return same_year and self[1:] == other[1:]


class Date(NamedTuple):
    start: int
    end: int
    without_year: tuple[int, int]  # the span of its day and its month
    readings: tuple[Day, ...]  # two, if either number may be the month


def dates_in(text: str) -> Iterator[Date]:
    """Some may overlap."""
    found = (match for form in _compiled(packed=True) for match in form.finditer(text))
    return filter(None, map(_date, found))


def date_at(text: str, position: int) -> Date | None:
    found = (match for form in _compiled(packed=True) if (match := form.match(text, position)))
    return next(filter(None, map(_date, found)), None)


def as_date(text: str) -> Date | None:
    """The date that is all of a list's entry. Eight figures alone are taken for a number."""
    found = (match for form in _compiled(packed=False) if (match := form.fullmatch(text.strip(" ."))))
    return next(filter(None, map(_date, found)), None)


@cache
def _compiled(*, packed: bool) -> list[re.Pattern[str]]:
    forms = (*_FORMS, *_PACKED_FORMS) if packed else _FORMS
    return [re.compile(rf"(?<!\d){form}(?!\d)", re.IGNORECASE) for form in forms]


def _date(match: re.Match[str]) -> Date | None:
    parts, year = match.groupdict(), int(match["year"])
    if "one" in parts:
        one, other = int(parts["one"]), int(parts["other"])
        days = [Day(year, one, other), Day(year, other, one)]
    else:
        month = parts["month"]
        days = [Day(year, int(month) if month.isdecimal() else _MONTHS.get(month.lower(), 0), int(parts["day"]))]
    readings = tuple(each for each in dict.fromkeys(days) if 1 <= each.month <= 12 and 1 <= each.day <= 31)
    spans = [match.span(name) for name in parts if name != "year"]
    start, end = min(spans)[0], max(spans)[1]
    if match.string[end : end + 2].lower() in ("st", "nd", "rd", "th"):
        end += 2
    return Date(match.start(), match.end(), (start, end), readings) if readings else None
