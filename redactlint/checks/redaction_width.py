"""A gap whose width narrows down what was removed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from redactlint.checks._common import counted, gap_finding, mark_finding, scan_obstacle
from redactlint.checks.base import Rule, RuleDoc, option
from redactlint.findings import Confidence, Exposure, Finding, Repair, Severity
from redactlint.repairs.style import Grid, LineStyle
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.leakage.score import Assessment
    from redactlint.locate.lines.line import Gap, Line
    from redactlint.locate.marks.gap_tag import GapTag
    from redactlint.locate.marks.model import Mark
    from redactlint.locate.survey import PageSurvey
    from redactlint.locate.text.labels import WordOptions
    from redactlint.repairs.plan import PagePlan

_NOT_MEASURED = "This redaction's width was not measured: it is in no line, fills its cell or holds a placeholder."


class RedactionWidth(Rule):
    name = "redaction-width"
    default_severity = "by score"
    exposure = Exposure.HINT
    doc = RuleDoc(
        summary="A gap whose exact width points to a name",
        finds="A redaction in a line of text, scored by how far its width narrows down the policy's dictionaries. "
        "Text that is still under its box counts too. On a scan the severity stops at medium. A "
        "doubtful mark is low, and so is a sure one whose width could not be measured.",
        risk="Letters differ in width, so few names are exactly as wide as this gap. Someone with a list of likely "
        "names can often tell which one it was.",
        repair="Rounds the gap up to a whole number of cells and typesets the line again, so that many names leave "
        "the same gap. If that would not pass, as with a short list of names, it takes a wider step. The box is "
        "redrawn to match. A scan's lines are typeset again only with `scans: true`.",
        before="The gap is exactly as wide as one surname in a thousand.",
        after="The gap is seven cells wide, as it would be for about one surname in five.",
    )

    @dataclass(frozen=True)
    class Options:
        cell: float = option(0.6, "The width of a cell, in ems.", low=0.1, high=5)
        step: int = option(1, "A gap grows to a multiple of this many cells.", low=1, high=50)
        fixed: int | None = option(None, "Make each gap that a name could fill this many cells.", low=1, high=200)
        reflow: bool = option(False, "Break a redacted paragraph into lines again, unless they are numbered.")
        scans: bool = option(False, "Typeset a scan's redacted lines again too, by moving the record's pixels.")
        monospace: str = option("off", "Set text in a fitted monospace font.", choices=("off", "line", "document"))
        word: str | None = option(None, "A word, such as REDACTED, to print in each gap inside an outline.")
        raster: int | None = option(None, "Turn pages with moved text into pictures at this dpi.", low=72, high=600)

    def word_options(self, options: WordOptions, *, repairing: bool) -> WordOptions:
        return options._replace(cell=self.options.cell)

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        needs_grids = any(gap.grain or gap.scanned for _, gap in page.gaps())  # they need the page's paragraphs
        style = LineStyle(self._grid, grids=self._grids(page) if needs_grids else {})
        for line, gap in page.gaps():
            assessment = page.assess(gap, self.dictionaries)
            if not _is_rounded(gap, style):
                asked = self._moves_on_scan(page, gap)
                reason = scan_obstacle(page, gap, style, {}) if asked else None
                if gap.scanned and self.options.scans and not asked:
                    reason = "it does not fail the policy, so the scan's pixels are left as they are"
                message = _explain(assessment, "This gap's width")
                yield gap_finding(self, page, line, gap, assessment, message, reason, movable=asked)
            # What still leaks after rounding is reported, but not raised to a policy's severity for exact widths.
            elif assessment.leakage and gap.scanned:
                message = _explain(assessment, "This gap is rounded. At worst, close study of the scan's pixels still")
                reason = "it is rounded already; letters move by whole pixels, so a trace of the old width remains"
                if self.severity is None:
                    yield gap_finding(self, page, line, gap, assessment, message, reason, most=Severity.LOW)
            elif assessment.leakage and (self.severity is None or Severity.of(assessment.score) > Severity.LOW):
                message = _explain(assessment, "This gap is rounded. Its length, with any line break, still")
                reason = "it is rounded already; a larger `step`, a `fixed` width or `reflow` may hide more"
                yield gap_finding(self, page, line, gap, assessment, message, reason)

        for mark in page.marks:
            if mark not in page.gap_of and not (mark.gap_tag or mark.pending):
                finding = mark_finding(self, page, mark, _NOT_MEASURED)
                yield replace(finding, severity=Severity.LOW, score=-1, fixable=False, why=(Why.NOT_MEASURED,))
        for mark in page.doubtful:
            finding = Finding(self.name, Severity.LOW, "", page.number, mark.box, confidence=Confidence.DOUBTFUL)
            box = " ".join(f"{edge:g}" for edge in finding.bbox or ())  # rounded, so that it gives no width away
            message = f"The box at [{box}] may be a redaction. Too little shows that it is one, so it was not checked."
            yield replace(finding, message=message, reason="it may be no redaction", why=mark.why)

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        options, style = self.options, plan.style
        style.grid, style.grids, style.reflow = self._grid, self._grids(page), options.reflow
        style.monospace, style.word, style.raster_dpi = options.monospace, options.word, options.raster
        style.raster_rule = self.name

        def bits(gap: Gap, grain: float | None = None, **after: Any) -> float:
            leakage = page.assess(gap, self.dictionaries, grain=grain, **after).leakage
            return leakage.bits if leakage else 0.0

        def grain(gap: Gap) -> float:
            return style.grids[gap.mark].grain

        def repair(left: Mapping[Gap, float], what: str) -> Repair:
            widths = Counter(self._described(style.grids[gap.mark]) for gap in left)
            done = (f"{counted(count, 'gap')} to {width}" for width, count in widths.items())
            message = f"Set {', '.join(done)}, {what}."
            # A gap that fitted no name before leaks nothing after, and no gap leaks more after than it did before.
            after = max(each if bits(gap) else 0.0 for gap, each in left.items())
            return Repair(self.name, message, bits_before=max(after, *map(bits, left)), bits_after=after)

        def describe(lines: Sequence[Line]) -> Repair:
            gaps = ((gap, line in plan.reflowed) for line in lines for gap in line.gaps)
            left = {gap: bits(gap, None if gap in plan.measured else grain(gap), reflowed=flag) for gap, flag in gaps}
            extent = "" if plan.reflowed.isdisjoint(lines) else " with their paragraphs"
            return repair(left, f"and typeset {counted(len(lines), 'line')} again{extent}")

        def describe_scan(gap_tags: Mapping[Gap, GapTag]) -> Repair:
            left = {gap: bits(gap, grain(gap), gap_tag=gap_tag) for gap, gap_tag in gap_tags.items()}
            return repair(left, "and moved the print beside them in the scan")

        exact = {gap for _, gap in page.gaps() if not _is_rounded(gap, style)}
        plan.retypeset((line for line in page.lines if not exact.isdisjoint(line.gaps)), describe)
        scanned = (gap for _, gap in page.gaps() if gap in exact and self._moves_on_scan(page, gap))
        plan.retypeset_on_scan(scanned, describe_scan)

    @property
    def _grid(self) -> Grid:
        return Grid(self.options.cell, self.options.step, self.options.fixed)

    def _grids(self, page: PageSurvey) -> dict[Mark, Grid]:
        grids = {gap: self._grid_for(page, gap) for _, gap in page.gaps()}
        return {mark: grid for gap, grid in grids.items() for mark in gap.marks}

    def _grid_for(self, page: PageSurvey, gap: Gap) -> Grid:
        """The finest grid, from the policy's own, with which the gap would pass whichever entry of a list it held."""
        grid = self._grid
        if grid.fixed and (self.options.scans or not gap.scanned):
            return grid.coarse if page.holds_more_than_a_name(gap) else grid.for_length(gap.width / gap.size)
        if grid.fixed or gap.scanned or gap.unmovable_reason:
            return grid
        failing = max(self.fail_on, Severity.MEDIUM)
        if self.severity:
            failing = Severity.MEDIUM if self.severity >= self.fail_on else Severity.CRITICAL
        scores = ((each, page.worst_score(gap, self.dictionaries, each.grain)) for each in grid.widening())
        return next((each for each, score in scores if Severity.of(score) < failing), grid)

    def _described(self, grid: Grid) -> str:
        if grid == self._grid:
            return "one fixed width" if grid.fixed else "whole cells"
        if self.options.fixed:
            return "about the length that was removed"
        chosen = f"one fixed width of {grid.fixed} cells" if grid.fixed else f"steps of {grid.step} cells"
        return f"{chosen} (the policy's own step would not have passed)"

    def _moves_on_scan(self, page: PageSurvey, gap: Gap) -> bool:
        """A finding on a scan stops at medium, so a policy that asks for `scans` is taken to fail on that."""
        if not (gap.scanned and self.options.scans):
            return False
        severity = self.severity or Severity.of(page.assess(gap, self.dictionaries).score)
        return severity >= min(self.fail_on, Severity.MEDIUM)


def _is_rounded(gap: Gap, style: LineStyle) -> bool:
    """Whether `fix` has rounded the gap at least as coarsely as it now would."""
    return bool(gap.grain) and gap.grain >= style.grids[gap.mark].grain - 1e-6


def _explain(assessment: Assessment, subject: str) -> str:
    leakage = assessment.leakage
    if leakage is None:
        return f"{subject} shows, but it fits no name: it held a number, a long phrase or a letter or two."
    most = leakage.candidates_at_most
    if assessment.entries is not None:
        count, verb = ("1", "fits") if most == 1 else (f"at most {min(most, assessment.entries):,}", "fit")
        names = f"{count} of your {assessment.entries:,} names in {leakage.dictionary}"
        return f"{subject} narrows the choice: {names} {verb} this gap."
    share = max(2, round(float(f"{2**leakage.bits:.1g}")))
    return f"{subject} narrows the list of {leakage.dictionary.replace('-', ' ')} to about 1 in {share:,}."


RULE = RedactionWidth
