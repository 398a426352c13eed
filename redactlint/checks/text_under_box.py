"""Covered text: at a redaction mark, or hidden in its place with no excuse."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from redactlint.checks._common import counted, mark_finding
from redactlint.checks.base import Rule, RuleDoc, option
from redactlint.findings import Exposure, Finding
from redactlint.locate.text.glyph_text import spell
from redactlint.locate.text.labels import PLACEHOLDERS, WordOptions

if TYPE_CHECKING:
    from redactlint.locate.marks.model import Mark
    from redactlint.locate.survey import PageSurvey
    from redactlint.repairs.plan import PagePlan


class TextUnderBox(Rule):
    name = "text-under-box"
    default_severity = "critical"
    exposure = Exposure.READABLE
    removes_content = guards_redrawn_pages = True
    doc = RuleDoc(
        summary="Text that a box only covers",
        finds="Text that is painted over, has the colour of its background or is missing from a visible line, unless "
        "a named excuse applies; and any hidden text at a mark. OCR text counts once its print is gone. Placeholders "
        "such as REDACTED or XXXX do not count; dates and numbers do.",
        risk="The words are still in the file. Anyone can select them, copy them or search for them.",
        repair="Deletes exactly the hidden letters. The mark and its label stay, and an annotation becomes part of "
        "the page. Where no mark is sure, nothing is moved.",
        before="A black box is drawn over a name, and copying the line gives the name.",
        after="The box is still there, and copying the line gives nothing in its place.",
    )

    @dataclass(frozen=True)
    class Options:
        placeholders: tuple[str, ...] = option(PLACEHOLDERS, "Words that may stand under a mark, in any letter case.")

    def word_options(self, options: WordOptions, *, repairing: bool) -> WordOptions:
        return options._replace(placeholders=self.options.placeholders)

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        for mark in _leaking(page):
            where = "the scan's searchable text" if mark.burned else "the file"
            message = f"The text under this mark is still in {where}, and can be copied."
            yield mark_finding(self, page, mark, message, spell(mark.hidden), page.why_hidden(mark.hidden))
        for place in _covered(page):
            message = "Text that cannot be seen here is still in the file, and can be copied."
            yield mark_finding(self, page, place, message, spell(place.hidden))

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        if marks := _leaking(page):
            for mark in marks:
                plan.erase_text(mark)
            plan.note(self.name, f"Deleted the text under {counted(len(marks), 'mark')}.")
        if places := _covered(page):
            for place in places:
                plan.erase_covered(place)
            where = counted(len(places), "place")
            plan.note(self.name, f"Deleted covered text in {where}. With no sure mark there, the gap keeps its width.")


def _leaking(page: PageSurvey) -> list[Mark]:
    return [mark for mark in page.marks if mark.leaks and not mark.pending]


def _covered(page: PageSurvey) -> list[Mark]:
    return [place for place in page.covered if place.leaks and not place.leaves_no_sign]


RULE = TextUnderBox
