"""What a rule is made of. Third-party rules subclass `Rule` as the built-in ones do."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

from redactlint.findings import Exposure, Severity
from redactlint.withheld import Terms

if TYPE_CHECKING:
    from redactlint.findings import Finding, Repair
    from redactlint.leakage.dictionaries import DictionarySource
    from redactlint.locate.survey import DocumentSurvey, PageSurvey
    from redactlint.locate.text.labels import WordOptions
    from redactlint.repairs.plan import PagePlan
    from redactlint.withheld.matches import Finder


def option(
    default: Any, doc: str, *, choices: tuple[str, ...] = (), low: float | None = None, high: float | None = None
) -> Any:
    """Declare a field of a rule's `Options`. Policies spell its name with hyphens.

    The field's type is `bool`, `int`, `float`, `str` or `tuple[str, ...]`, or one of them `| None`.
    `low` and `high` are inclusive bounds on a number.
    """
    return field(default=default, metadata={"doc": doc, "choices": choices, "low": low, "high": high})


@dataclass(frozen=True)
class NoOptions:
    """The options of a rule that has none."""


@dataclass(frozen=True)
class RuleDoc:
    """A rule's entry in the manual. Every part is plain prose."""

    summary: str
    """One short line, for lists."""
    finds: str
    risk: str
    """Why it matters, for a reader who is no programmer."""
    repair: str
    before: str
    after: str


class Rule:
    """A check and the repair that it asks for. Override the hooks that apply; the rest do nothing.

    A rule's module is imported to validate every policy, so it imports heavy libraries inside its hooks.
    """

    name: ClassVar[str]
    doc: ClassVar[RuleDoc]
    default_severity: ClassVar[str]
    """As the manual words it, such as `critical` or `by score`."""
    exposure: ClassVar[Exposure] = Exposure.OTHER
    fixes_by_default: ClassVar[bool] = True
    always_repairs: ClassVar[bool] = False
    """Whether its repair hooks run without `fix` too, which then only allows it its drastic repairs."""
    removes_content: ClassVar[bool] = False
    """If so, `fix` refuses to write a file in which the rule still has a fixable finding above low."""
    guards_redrawn_pages: ClassVar[bool] = False
    """If so, any fixable finding on a page where `fix` moved words or drew boxes means that it hid something."""
    keeps_findings: ClassVar[bool] = False
    """If so, `fix` repeats the input's unfixable findings, which a check of the repaired file could not find."""
    compares_files: ClassVar[bool] = False
    """If so, the words around each redaction are gathered, to be compared with the other files of the run."""
    terms: Terms = Terms()
    """The policy's withheld terms."""
    ocr_languages: tuple[str, ...] = ()
    """The languages in which the policy has print read. There are none if it turns OCR off."""
    fail_on: Severity = Severity.HIGH
    """The lowest severity that fails the policy."""
    selected: bool = False
    """Whether the policy or `--select` names it."""
    Options: ClassVar[type] = NoOptions
    """A frozen dataclass whose fields are made with `option`."""

    def __init__(
        self,
        options: Any = None,
        *,
        severity: Severity | None = None,
        fix: bool | None = None,
        dictionaries: tuple[DictionarySource, ...] = (),
    ) -> None:
        self.options = self.Options() if options is None else options
        self.severity = severity
        """The policy's severity for all of this rule's findings, if it sets one. The engine applies it."""
        self.fix = self.fixes_by_default if fix is None else fix
        self.dictionaries = dictionaries

    @property
    def repairs(self) -> bool:
        return self.fix or self.always_repairs

    @property
    def wants_hidden_graphics(self) -> bool:
        """Whether `check` must find cropped graphics even in a file with no redaction. A plugin may read them."""
        return not type(self).__module__.startswith("redactlint.")

    @property
    def finder(self) -> Finder | None:
        """What it searches text for. No report or baseline may show a match."""
        return None

    def exposure_of(self, finding: Finding) -> Exposure:
        return self.exposure

    def word_options(self, options: WordOptions, *, repairing: bool) -> WordOptions:
        """Add what this rule wants the survey of a page to know: placeholder words, or terms to find."""
        return options

    def check_page(self, page: PageSurvey) -> Iterable[Finding]:
        """Findings on a page that may hold a mark or something unseen. Other pages are never surveyed."""
        return ()

    def check_document(self, document: DocumentSurvey) -> Iterable[Finding]:
        """Findings that take the whole file, once every page has been surveyed."""
        return ()

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        """Add this rule's edits to the page's plan."""

    def repair_document(self, document: DocumentSurvey) -> Iterable[Repair]:
        """Edit `document.pdf` once the pages are repaired, and yield what was done."""
        return ()
