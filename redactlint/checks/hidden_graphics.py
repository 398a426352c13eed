"""Parts of images and paths that cannot be seen though no mark covers them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from redactlint.checks._common import counted
from redactlint.checks.base import Rule, RuleDoc
from redactlint.findings import Exposure, Finding, Repair, Severity

if TYPE_CHECKING:
    from redactlint.locate.survey import DocumentSurvey, HiddenGraphic, PageSurvey
    from redactlint.repairs.plan import PagePlan

_MESSAGES = {
    "picture": "Part of a picture is cropped, covered or masked, and can be taken out whole.",
    "drawing": "Part of a drawing is cropped or covered, and is still in the file.",
}


class HiddenGraphics(Rule):
    name = "hidden-graphics"
    default_severity = "low"
    fixes_by_default = False
    exposure = Exposure.READABLE
    doc = RuleDoc(
        summary="Parts of pictures and drawings that cannot be seen",
        finds="The part of a picture that none of its uses shows, if it has any detail; and drawings that the page "
        "looks the same without. Plain rules and rectangles do not count. A file with no redaction is tested only if "
        "the policy or `--select` names this rule, or if the policy fails on low.",
        risk="Cropping a picture, or laying something over it, takes nothing out of it. An editor can save it whole.",
        repair="None unless the policy sets `fix: true`, as `foia` does. It then overwrites those pixels in the image "
        "itself and removes the drawings. The page looks the same.",
        before="A screenshot is cropped to one window, and the image holds the whole desktop.",
        after="The image is blank outside the window.",
    )

    @property
    def wants_hidden_graphics(self) -> bool:
        return self.fix or self.selected or self.severity is not None or self.fail_on is Severity.LOW

    def check_document(self, document: DocumentSurvey) -> Iterator[Finding]:
        if not (self.wants_hidden_graphics or document.redacted):
            return
        own = [graphic for page in document.pages for graphic in page.graphics if graphic.part is None]
        for graphic in (*own, *(uses[0] for uses, _ in _unseen_everywhere(document))):
            message = _MESSAGES[graphic.kind]
            yield Finding(
                self.name,
                Severity.LOW,
                message,
                graphic.page,
                graphic.box,
                fixable=True,
                context=graphic.kind,
                why=graphic.why,
            )

    def repair_page(self, page: PageSurvey, plan: PagePlan) -> None:
        for path, subpath in page.unseen_paths:
            plan.editor.delete_subpath(path, subpath)
        if page.unseen_paths:
            plan.note(self.name, "Removed the parts of drawings that cannot be seen.")
        if parts := [part for part in page.unseen_parts if part.image is None]:
            for part in parts:
                plan.erase_part(part)
            plan.note(self.name, _blanked(len(parts)))

    def repair_document(self, document: DocumentSurvey) -> Iterator[Repair]:
        for uses, region in _unseen_everywhere(document):
            from redactlint.pdf.drawing.areas import Area
            from redactlint.pdf.writing.overwrite_images import overwrite_in_place

            assert uses[0].part is not None
            overwrite_in_place(document.pdf, document.pdf.get_object(uses[0].part.image), [Area(region)])
            document.restyled |= {use.page - 1 for use in uses}
            yield Repair(self.name, _blanked(1), uses[0].page)


def _blanked(count: int) -> str:
    return f"Overwrote what cannot be seen of {counted(count, 'picture')}."


def _unseen_everywhere(document: DocumentSurvey) -> Iterator[tuple[list[HiddenGraphic], Any]]:
    """Each image's uses, and the region that none of them shows."""
    by_image = defaultdict(list)
    for graphic in (graphic for page in document.pages for graphic in page.graphics):
        if graphic.part:
            by_image[graphic.part.image].append(graphic)
    if not by_image:
        return
    from redactlint.locate.unseen.shared_images import common_region
    from redactlint.pdf.parts.uses import Uses

    counts = Uses(document.pdf).counts
    for image, uses in by_image.items():
        if len(uses) == counts[image] and (region := common_region([use.part for use in uses if use.part])) is not None:
            yield uses, region


RULE = HiddenGraphics
