"""Compare the files of a run: is what one of them redacts readable in another?

The words around every redaction are indexed, and then each file's words are looked up in that index once. So the time
is linear in the run's size, and only the index and one file's words are ever in memory. A filling is readable text
that stands, somewhere in the run, between the same words as a gap does.
"""

from __future__ import annotations

import hashlib
import math
import pickle
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import IO, Generic, NamedTuple, TypeVar

from redactlint.batch.tasks import Task
from redactlint.errors import ReadError
from redactlint.findings import Elsewhere, FileReport, Finding, Severity
from redactlint.page_batches import BatchMap, batches
from redactlint.policy import Policy
from redactlint.word_hashes import GAP, Probe, Probes, Words

T = TypeVar("T")
RULE = "inconsistent-redaction"

_SAME_FONT_SHARE = 0.03  # by which the widths of the same words may differ in one font
_OTHER_FONT_SHARE = 0.22  # and in two fonts
_UNDER_EMS = 0.9  # a filling may be this much narrower than a gap, for punctuation and padding
_OVER_EMS = 0.7  # or this much wider, for two lost spaces
_SHORTEST_WORD_EMS = 1.5
_FILLING_WORDS = 8  # fillings up to this long are always sought, since a fixed-width gap gives no length
_BOILERPLATE_COPIES = 8  # a passage that recurs more often is boilerplate
_MANY_CONTEXTS = 8  # when this many start with the same words, fixed bounds are used instead of going through them
_MOST_DRAFT_FILLINGS = 2  # the different fillings that the drafts of one text may have
_IN_MEMORY_BYTES = 1 << 22  # waiting reports beyond this go to disk
_DECIDE = "a person must decide whether to redact both places or neither"

Keys = tuple[int, ...]
Map = Callable[[Callable[[T], Words], Iterable[T]], Iterable[Words]]


class _File(NamedTuple, Generic[T]):
    item: T
    probes: Probes | None  # None if the file could not be read
    place: Elsewhere


class _Copy(NamedTuple):
    """One occurrence of a filling."""

    file: int
    page: int
    ems: float
    context_ems: float


@dataclass
class _Context:
    """The words around some redactions, and what has been read between them."""

    gaps: list[tuple[int, Probe]] = field(default_factory=list)
    fillings: set[Keys] = field(default_factory=set)
    copies: list[_Copy] = field(default_factory=list)
    longest_words: int = 0  # the longest filling to look for


class Sought:
    """The words that come before the run's redactions. A file that has none of them bears on no finding."""

    def __init__(self, befores: Iterable[Keys]) -> None:
        self._befores = set(befores)
        self._lengths = sorted({len(before) for before in self._befores})
        self._last_words = {before[-1] for before in self._befores}
        self.digest = hashlib.sha256(ascii(sorted(self._befores)).encode()).digest()

    def places_in(self, words: Words) -> Iterator[tuple[int, Keys]]:
        """The index of the word that follows each occurrence, and the words that occur."""
        for start in (start for start, key in enumerate(words.keys, 1) if key in self._last_words):
            befores = (tuple(words.keys[start - length : start]) for length in self._lengths if start >= length)
            yield from ((start, before) for before in befores if before in self._befores)


class Release(Generic[T]):
    """Compares a run's files. `words` reads an item's file. With `versions`, they are drafts, oldest first."""

    def __init__(self, policy: Policy, words: Callable[[T, Probes, Sought], Words], *, versions: bool = False) -> None:
        self._rule = policy.rule(RULE)
        self._words = words
        self._versions = versions
        self._contexts: dict[Keys, dict[Keys, _Context]] = defaultdict(lambda: defaultdict(_Context))
        self._files: list[_File[T]] = []

    def compared(
        self, results: Iterable[tuple[T, FileReport]], in_order: Map[_File[T]] = map
    ) -> Iterator[tuple[T, FileReport]]:
        """Add this rule's findings to `results`. Once one file needs comparing, reports wait until all are read."""
        with tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES) as waiting:
            passed = 0
            try:
                for item, report in results:
                    if self._rule is not None:
                        self._add(item, report)
                    report = replace(report, probes=Probes())
                    if self._rule is not None and (self._contexts or self._versions):
                        pickle.dump(report, waiting)
                    else:
                        passed += 1
                        yield item, report
                found = self._findings(in_order) if self._contexts else {}
            except KeyboardInterrupt:  # hours of work on an archive are not thrown away
                yield from ((self._files[n].item, report) for n, report in enumerate(_loaded(waiting), passed))
                raise
            for number, report in enumerate(_loaded(waiting), passed):
                own = sorted(found.get(number, ()), key=lambda finding: (finding.page, finding.redaction or 0))
                yield self._files[number].item, replace(report, findings=(*report.findings, *own))

    def _add(self, item: T, report: FileReport) -> None:
        for probe in (probe for probe in report.probes.gaps if probe.in_prose or self._versions):
            context = self._contexts[probe.before][probe.after]
            context.gaps.append((len(self._files), probe))
            most = _FILLING_WORDS if probe.most == float("inf") else int(probe.most / _SHORTEST_WORD_EMS) + 1
            context.longest_words = max(context.longest_words, most, _FILLING_WORDS)
        place = Elsewhere(report.output or report.path, None, report.commit)
        self._files.append(_File(item, None if report.error else report.probes._replace(gaps=()), place))

    def _findings(self, in_order: Map[_File[T]]) -> dict[int, list[Finding]]:
        found: dict[int, list[Finding]] = defaultdict(list)
        sought = Sought(self._contexts)
        for number, words in enumerate(in_order(partial(self._read, sought), self._files)):
            for start, before in sought.places_in(words):
                self._note_fillings(number, words, start, len(before), self._contexts[before])
        for before, afters in self._contexts.items():
            for after, context in afters.items():
                name = hashlib.sha256(ascii((before, after)).encode()).hexdigest()[:16]
                for number, finding in self._judged(context):
                    found[number].append(replace(finding, context=name))
        return found

    def _read(self, sought: Sought, file: _File[T]) -> Words:
        return Words() if file.probes is None else self._words(file.item, file.probes, sought)

    def _note_fillings(self, number: int, words: Words, start: int, length: int, afters: dict[Keys, _Context]) -> None:
        keys = words.keys
        few = len(afters) < _MANY_CONTEXTS
        lengths = {len(after) for after in afters} if few else range(2, 6)
        longest = max(context.longest_words for context in afters.values()) if few else 4 * _FILLING_WORDS
        met = set()
        for end in range(start + 1, min(start + longest + 1, len(keys))):
            if keys[end - 1] == GAP:
                return
            for after in (tuple(keys[end : end + count]) for count in lengths):
                if (context := afters.get(after)) and after not in met:
                    met.add(after)
                    if len(context.fillings) <= _MOST_DRAFT_FILLINGS:
                        context.fillings.add(tuple(keys[start:end]))
                    around = sum(words.widths[start - length : start]) + sum(words.widths[end : end + len(after)])
                    ems = sum(words.widths[start:end]) + sum(words.leads[start + 1 : end])
                    if self._versions or len(context.copies) <= _BOILERPLATE_COPIES:
                        context.copies.append(_Copy(number, words.pages[start], ems, around))

    def _judged(self, context: _Context) -> Iterator[tuple[int, Finding]]:
        """A context with several fillings or gap widths is taken for a form letter, though drafts may differ."""
        if len(context.fillings) > _MOST_DRAFT_FILLINGS:
            return
        probes = [probe for _, probe in context.gaps]
        differ = max(probe.least for probe in probes) > (1 + _OTHER_FONT_SHARE) * min(probe.most for probe in probes)
        common = differ or len(context.fillings) > 1 or len(context.copies) > _BOILERPLATE_COPIES
        reported = set()
        for number, probe in context.gaps:
            own = self._files[number].place._replace(page=probe.page)
            distinctive = probe.in_prose and not common
            for copy in (copy for copy in context.copies if _fits(probe, copy)):
                other = self._files[copy.file].place._replace(page=copy.page)
                if not self._versions and distinctive:
                    where = f"page {copy.page}" if copy.file == number else f"page {copy.page} of {other.path}"
                    said = f"The words around this redaction recur on {where}, with readable text"
                    finding = self._finding(f"{said} that would fit it.", probe.page, other)
                    if not _fits(probe, copy, surely=True):
                        message = f"{said}. The gap is rounded, so whether that text would fit cannot be told."
                        finding = replace(finding, severity=Severity.LOW, score=-1, message=message)
                    yield number, replace(finding, bbox=probe.box, redaction=probe.redaction)
                    break
                earlier = distinctive if other.commit == own.commit else copy.file < number
                if self._versions and earlier and copy not in reported:
                    reported.add(copy)
                    said = f"This version shows what is redacted on page {probe.page} of {own}."
                    yield copy.file, self._finding(said, copy.page, own)

    def _finding(self, message: str, page: int, elsewhere: Elsewhere) -> Finding:
        severity = (self._rule and self._rule.severity) or Severity.HIGH
        return Finding(RULE, severity, message, page, reason=_DECIDE, elsewhere=elsewhere)


def _fits(probe: Probe, copy: _Copy, *, surely: bool = False) -> bool:
    """Whether a filling may fit a gap. With `surely`, it must fit whatever width the gap was rounded from."""
    if surely and math.isinf(probe.rounding):
        return False
    least, most = (probe.least + probe.rounding, probe.most - probe.rounding) if surely else (probe.least, probe.most)
    scale = probe.context_ems / (copy.context_ems or 1)
    slack = (_SAME_FONT_SHARE if abs(scale - 1) < _SAME_FONT_SHARE else _OTHER_FONT_SHARE) * copy.ems * scale
    return least - _UNDER_EMS - slack <= copy.ems * scale <= most + _OVER_EMS + slack


def _loaded(file: IO[bytes]) -> Iterator[FileReport]:
    end = file.tell()
    file.seek(0)
    while file.tell() < end:
        yield pickle.load(file)


def read_words(map_batches: BatchMap, task: Task, probes: Probes) -> Words:
    """Read a file's words. Raises `ReadError` if that fails, so that no file silently goes uncompared."""
    try:
        return sum(map_batches(partial(task.words, probes, pages) for pages in batches(probes.pages)), Words())
    except ReadError as error:
        name = task.policy.masked(task.name)
        raise ReadError(f"{name}: it could not be read again to compare it with the others: {error}") from None
