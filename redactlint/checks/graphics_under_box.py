"""Image pixels or paths beneath a redaction mark or any other opaque shape."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from redactlint.checks._common import counted, mark_finding
from redactlint.checks.base import Rule, RuleDoc
from redactlint.findings import Exposure, Finding
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.locate.covered.graphics import CoveredGraphics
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
        "as outlines or other drawings; and print that shows faintly through a marker stroke in a scan. An image "
        "that is already blank there is safe.",
        risk="The picture is whole beneath the box. Any PDF editor can lift the box off, or save the picture alone.",
        repair="Overwrites the pixels in the image itself, masks and layers too, and removes the drawings. No copy "
        "of the old image is left.",
        before="A box is drawn over a name on a scanned page, and the scan still shows the name.",
        after="The scan is blank paper beneath the box.",
    )

    def check_page(self, page: PageSurvey) -> Iterator[Finding]:
        for found in _covered(page):
            cover = "mark" if found.mark.number else "shape"
            if found.faint:
                message = "Print shows faintly through this mark, and can be read once the contrast is raised."
            elif found.images:
                message = f"The picture under this {cover} was never blanked, and can be taken out whole."
            else:
                message = f"The drawing under this {cover}, which may be text as outlines, is still in the file."
            why = Why.FAINT_PRINT if found.faint else Why.PAINTED_OVER
            yield mark_finding(self, page, found.mark, message, why=(why,))

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        if covered := _covered(page):
            for found in covered:
                plan.erase_graphics(found)
            plan.note(self.name, f"Erased the pixels or drawings under {counted(len(covered), 'mark')}.")


def _covered(page: PageSurvey) -> list[CoveredGraphics]:
    return [found for found in page.covered_graphics if not found.mark.pending]


RULE = GraphicsUnderBox
