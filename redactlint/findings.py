"""What a run reports. These records are masked as they are made, so no reporter can leak through them."""

from __future__ import annotations

import enum
import math
from dataclasses import dataclass, field
from typing import NamedTuple

from redactlint.word_hashes import Probes

Bbox = tuple[float, float, float, float]

BBOX_GRID = 6
"""A finding's box is rounded outward to this many points, so that it does not give a gap's width."""
SIGNATURE = "signature"
"""The `rule` of a `Repair` that is about a removed digital signature."""


class Severity(enum.IntEnum):
    """How bad a leak would be. `str()` gives the name used in policies and reports."""

    LOW = 1
    MEDIUM = 2
    HIGH = 3
    CRITICAL = 4

    def __str__(self) -> str:
        return self.name.lower()

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    @classmethod
    def of(cls, score: float) -> Severity:
        """The severity of a score from 0 to 10."""
        return cls.LOW if score < 4 else cls.MEDIUM if score < 7 else cls.HIGH if score < 9 else cls.CRITICAL

    @property
    def score(self) -> float:
        """The score of a finding that has this severity and no measurement."""
        return (2.0, 5.5, 8.0, 10.0)[self - 1]


HIGHEST_SCORES = {Severity.LOW: 3.9, Severity.MEDIUM: 6.9}
HIGHEST_WIDTH_SCORE = 8.9  # short of critical: a width narrows a name down but does not spell it out


class Confidence(enum.StrEnum):
    """How certain it is that a finding is about a redaction."""

    SURE = "sure"
    DOUBTFUL = "doubtful"


class Exposure(enum.IntEnum):
    """How much a leak shows a reader. The text and HTML reports group findings by this."""

    OTHER = 1
    HINT = 2
    READABLE = 3


@dataclass(frozen=True)
class Leakage:
    """What a gap gives away about the entry of a dictionary that filled it."""

    dictionary: str
    scheme: str
    bits: float
    guess_probability: float
    candidates_at_most: int
    """The entries that fit, rounded up to a power of ten."""


class Elsewhere(NamedTuple):
    """The other place that a finding is about."""

    path: str
    page: int | None
    commit: str | None = None

    def __str__(self) -> str:
        return version_name(self.path, self.commit)


def version_name(path: str, commit: str | None) -> str:
    """A file's path; or for a version in a repository, what `git show` takes."""
    return path if commit is None else f"{commit[:12]}:{path}"


@dataclass(frozen=True)
class Finding:
    """One leak."""

    rule: str
    severity: Severity
    message: str
    """A plain description, which never quotes the document."""
    page: int | None = None
    bbox: Bbox | None = None
    """In the page's own unrotated coordinates. Whatever is given is rounded outward to `BBOX_GRID`."""
    score: float = -1.0
    """From 0 to 10. When left out, it is `severity.score`."""
    fixable: bool = False
    """Whether `fix` repairs it under the policy in force."""
    leakage: Leakage | None = None
    redaction: int | None = None
    """Findings on one page with the same number are about the same redaction. None if it is not at a sure mark."""
    reason: str | None = None
    """Why `fix` leaves it, if it does."""
    part: str | None = None
    """The attached PDF that holds it, such as `attachment 2`; `page` and `bbox` are then that PDF's."""
    context: str = ""
    """A digest of visible text nearby or of the kind of place, by which a baseline recognises the finding."""
    hidden: str | None = field(default=None, repr=False, compare=False)
    """The hidden text. The engine drops it unless the owner asked to reveal it."""
    confidence: Confidence = Confidence.SURE
    """A doubtful finding is never above low, and never repaired."""
    elsewhere: Elsewhere | None = None
    why: tuple[str, ...] = field(default=(), compare=False)
    """The names of the evidence or the excuse that decided it."""
    lines: tuple[Bbox, ...] = field(default=(), compare=False)
    """For a term or an identifier that can be seen: the boxes of the decisions that would redact it, or leave it."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "why", _names(self.why))
        object.__setattr__(self, "redaction", self.redaction or None)
        object.__setattr__(self, "score", self.severity.score if self.score < 0 else round(self.score, 1))
        if self.bbox is not None:
            object.__setattr__(self, "bbox", on_grid(self.bbox))


@dataclass(frozen=True)
class Redaction:
    """One sure redaction, whether or not it leaks."""

    page: int
    number: int
    """The number that its findings have as `Finding.redaction`."""
    bbox: Bbox
    """Rounded outward to `BBOX_GRID`, like `Finding.bbox`."""
    part: str | None = None
    why: tuple[str, ...] = field(default=(), compare=False)
    """The names of the evidence that this is a redaction."""
    exemption: str = field(default="", compare=False)
    """The code that is printed on it, if it has one."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "why", _names(self.why))
        object.__setattr__(self, "bbox", on_grid(self.bbox))


def _names(why: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(str, why)))


def on_grid(bbox: Bbox) -> Bbox:
    """The box, rounded outward to `BBOX_GRID`."""
    x0, y0 = (math.floor(value / BBOX_GRID) * BBOX_GRID for value in bbox[:2])
    x1, y1 = (math.ceil(value / BBOX_GRID) * BBOX_GRID for value in bbox[2:])
    return x0, y0, x1, y1


@dataclass(frozen=True)
class Repair:
    """One thing that `fix` did."""

    rule: str
    message: str
    page: int | None = None
    bits_before: float | None = None
    bits_after: float | None = None
    moved_at_most: int | None = None
    """How far any text moved, in points, rounded up to `BBOX_GRID`: the exact figure would give the old width."""


@dataclass(frozen=True)
class FileReport:
    """The result for one file."""

    path: str
    pages: int = 0
    findings: tuple[Finding, ...] = ()
    """After `fix`, the findings that remain."""
    error: str | None = None
    """Why the file could not be read or repaired: one line, without the path."""
    waived: tuple[Finding, ...] = ()
    """Findings that a waiver or the baseline covers."""
    before: tuple[Finding, ...] | None = None
    """After `fix`, the input's findings; None after `check`."""
    repairs: tuple[Repair, ...] = ()
    output: str | None = None
    """Where `fix` wrote, if it did."""
    sha256_before: str | None = None
    sha256_after: str | None = None
    redactions: tuple[Redaction, ...] = ()
    """After `fix`, the redactions in the output."""
    commit: str | None = None
    blob: str | None = None
    """For `history`: the commit that first held this version at `path`, and the ID of its blob."""
    probes: Probes = field(default_factory=Probes, repr=False, compare=False)
    """For comparing the file with the run's others. This is emptied before a caller or a reporter gets the report."""
    signatures_removed: int = 0
    """How many digital signatures `fix` removed; after `check`, how many it would."""

    @property
    def name(self) -> str:
        """The file's path, with its commit if it has one."""
        return version_name(self.path, self.commit)

    @property
    def status(self) -> str:
        """`ok` if the file was read (and repaired, for `fix`), else `error`."""
        return "ok" if self.error is None else "error"

    def fails(self, fail_on: Severity) -> bool:
        """Whether any finding is at or above `fail_on`."""
        return any(finding.severity >= fail_on for finding in self.findings)
