"""A number or a date that identifies a person, known by its form."""

from __future__ import annotations

from dataclasses import dataclass

from redactlint.checks._search import LABEL_DOC, SearchRule
from redactlint.checks.base import RuleDoc, option
from redactlint.findings import Severity
from redactlint.withheld.kinds import COURT_KINDS, KINDS
from redactlint.withheld.matches import Finder, Source


class PersonalIdentifier(SearchRule):
    name = "personal-identifier"
    default_severity = "high; off in `default` and medium in `foia`"
    noun = "personal identifier"
    found_severity = Severity.HIGH
    doc = RuleDoc(
        summary="A Social Security, card or account number, or a date of birth",
        finds="Identifiers of the chosen `kinds`, and text that matches the policy's own `patterns`, in all the places "
        "where withheld terms are sought. A number counts if it has its usual form and its check digits are right, or "
        "if words such as “SSN” introduce it. A date counts only after words such as “date of birth”.",
        risk="Court rules and privacy laws forbid publishing these, and they are enough to take over an identity.",
        repair="Removes the copies that are not seen on a page. With `fix: true` it also redacts those that are, "
        "all but what `keep-last` allows.",
        before="A filing gives a Social Security number and a date of birth in full.",
        after="Boxes leave the last four digits and the year.",
    )

    @dataclass(frozen=True)
    class Options:
        kinds: tuple[str, ...] = option(COURT_KINDS, "What to seek.", choices=tuple(KINDS))
        patterns: tuple[str, ...] = option((), "Regular expressions for identifiers of your own.")
        keep_last: int = option(0, "How many last digits may stay. Above 0, so may the year of a birth.", low=0, high=6)
        label: str | None = option(None, LABEL_DOC)

        def __post_init__(self) -> None:
            if self.patterns:
                from redactlint.withheld.identifiers import require_sound

                require_sound(self.patterns)
            elif not self.kinds:
                raise ValueError("it needs `kinds` or `patterns`, or it would find nothing")

    @property
    def finder(self) -> Finder | None:
        from redactlint.withheld.identifiers import Identifiers

        return Identifiers(self.options.kinds, self.options.patterns, self.options.keep_last)

    def subject(self, source: Source) -> str:
        return source.name[0].upper() + source.name[1:]


RULE = PersonalIdentifier
