"""Pixels or art beneath a redaction mark or any other opaque shape."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from redactlint.checks._common import counted, mark_finding
from redactlint.checks.base import Rule, RuleDoc
from redactlint.findings import Exposure, Finding
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.locate.survey import PageSurvey
    from redactlint.repairs.plan import PagePlan


class GraphicsUnderBox(Rule):
    name = "graphics-under-box"
    default_severity = "critical"
    exposure = Exposure.READABLE
    removes_content = True  # a wider box over more of an image does no harm, so redrawn pages need no guard
    doc = RuleDoc(
        summary="Part of a scan or a drawing that a box only covers",
        finds="A mark, or an opaque shape with no excuse, over image pixels that were never blanked or over text drawn "
        "as outlines or other vector art; and print that shows faintly through a marker stroke in a scan. An image "
        "that is already blank there is sound.",
        risk="The picture is whole beneath the box. Any PDF editor can lift the box off, or save the picture alone.",
        repair="Overwrites the pixels in the image itself, masks and layers too, and removes the art. No copy of the "
        "old image is left.",
        before="A box is drawn over a name on a scanned page, and the scan still shows the name.",
        after="The scan is blank paper beneath the box.",
    )

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        for covered_graphics in page.covered_graphics:
            cover = "mark" if covered_graphics.mark.number else "shape"
            if covered_graphics.faint:
                message = "Print shows faintly through this mark, and can be read once the contrast is raised."
            elif covered_graphics.images:
                message = f"The picture under this {cover} was never blanked, and can be taken out whole."
            else:
                message = f"The drawing under this {cover}, which may be text as outlines, is still in the file."
            if not covered_graphics.mark.pending:
                why = Why.FAINT_PRINT if covered_graphics.faint else Why.PAINTED_OVER
                yield mark_finding(self, page, covered_graphics.mark, message, why=(why,))

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        if found := [
            covered_graphics for covered_graphics in page.covered_graphics if not covered_graphics.mark.pending
        ]:
            for covered_graphics in found:
                plan.erase_graphics(covered_graphics)
            plan.note(self.name, f"Erased the pixels or art under {counted(len(found), 'mark')}.")


RULE = GraphicsUnderBox
