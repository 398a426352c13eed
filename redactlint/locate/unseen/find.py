"""Find what is unseen on one page. Objects that `visibility_proof` cannot prove visible are tested by rendering."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from redactlint.locate.thresholds import OCR_PAGE_SHARE
from redactlint.locate.unseen.at_risk import may_be_covered, paths_under_boxes
from redactlint.locate.unseen.glyphs import Cause, UnseenText, find_unseen_text
from redactlint.locate.unseen.ocr_text import all_have_ink, judge_ocr_text
from redactlint.locate.unseen.visibility_proof import Unproven, unproven
from redactlint.pdf.drawing.display_list import TEXT, DisplaySubpath, PageObject
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.locate.unseen.images import HiddenImage
    from redactlint.pdf.reading.model import Glyph, Path, Run, Subpath

_REPEATED_RUN_SHARE = 0.9  # of a run's hidden glyphs, which must be printed again for those to count as visible
_REPEAT_OFFSET_EMS = 0.3  # a copy of a glyph that starts within this is in the same place


@dataclass
class Unseen:
    """What one page holds that a reader cannot see."""

    text: UnseenText = field(default_factory=UnseenText)
    images: list[HiddenImage] = field(default_factory=list)
    paths: dict[PageObject, list[DisplaySubpath]] = field(default_factory=dict)
    ocr_runs: set[Run] | None = None
    """The runs that stand for print, such as an OCR layer's. None if all the invisible runs do."""
    excused: dict[Glyph, Why] = field(default_factory=dict)
    """OCR text whose print was not shown to be in its place, but that is taken to hide nothing, with the reason."""
    boxed: set[Glyph] = field(default_factory=set)  # OCR text that lies in a box that was fitted to it

    spared: Unproven | None = None
    """Set if some of its graphics were not tested, since they could only have been cropped or masked."""
    _subpaths: BoxIndex[tuple[Path, Subpath]] | None = None

    def __bool__(self) -> bool:
        text = self.text
        return bool(text.unseen or text.obscured or text.block_letters or self.images or self.paths or self.excused)

    def stands_for_print(self, run: Run) -> bool:
        return run.invisible if self.ocr_runs is None else run in self.ocr_runs

    def subpaths(self, renderer: Renderer) -> BoxIndex[tuple[Path, Subpath]]:
        """The interpreter's subpaths that match `paths`, which are PDFium's."""
        if self._subpaths is None:
            from redactlint.locate.unseen.paths import interpreted_subpaths

            self._subpaths = BoxIndex((each[1].box, each) for each in interpreted_subpaths(renderer, self.paths))
        return self._subpaths


def find_unseen(renderer: Renderer, boxes: Sequence[Box] = (), *, all_graphics: bool = True) -> Unseen:
    """`boxes` are the rectangles in the page's images. Without `all_graphics`, only what may be covered is tested."""
    doubtful, found = unproven(renderer.display), Unseen()
    if doubtful.on_unknown_background:
        from redactlint.locate.unseen.background_contrast import lacking_contrast

        doubtful.texts += lacking_contrast(renderer, doubtful.on_unknown_background)
        doubtful.texts.sort(key=lambda each: each.order)
    if doubtful.texts:
        found.text = find_unseen_text(renderer, doubtful.texts)
    beneath = _beneath_a_scan(renderer, found.text)
    boxed = any(each.kind == TEXT and not each.alpha for box in boxes for each in renderer.display.near(box))
    if beneath or boxed or (doubtful.unpainted and not all_have_ink(renderer, doubtful.unpainted)):
        _add_ocr_verdict(renderer, doubtful.unpainted, beneath, boxes, found)
    if found.text.unseen or found.text.obscured:
        _drop_repeats(renderer, found)
    paths = doubtful.paths if all_graphics else paths_under_boxes(renderer.display, doubtful.paths)
    images = [each for each in doubtful.images if all_graphics or may_be_covered(renderer.display, each)]
    if len(paths) < len(doubtful.paths) or len(images) < len(doubtful.images):
        found.spared = doubtful
    _add_graphics(renderer, paths, images, found)
    if found.paths and len(paths) < len(doubtful.paths):  # a drawing's excuse depends on all that is unseen of it
        add_spared_graphics(renderer, found)
    return found


def add_spared_graphics(renderer: Renderer, found: Unseen) -> None:
    if doubtful := found.spared:
        found.spared = found._subpaths = None
        _add_graphics(renderer, doubtful.paths, doubtful.images, found)


def _add_graphics(renderer: Renderer, paths: list[PageObject], images: list[PageObject], found: Unseen) -> None:
    if paths:
        from redactlint.locate.unseen.paths import find_unseen_paths

        found.paths = find_unseen_paths(renderer, paths)
    if images:
        from redactlint.locate.unseen.images import find_hidden_images  # loads OpenCV, which most pages do not need

        unseen_paths = [path for path, subpaths in found.paths.items() if len(subpaths) == len(path.subpaths())]
        found.images = find_hidden_images(renderer, images, unseen_paths)


def _beneath_a_scan(renderer: Renderer, text: UnseenText) -> set[Run]:
    """The runs of an OCR layer whose engine painted the text first, and then the scan over it."""
    display = renderer.display
    behind = [glyph for glyph, cause in text.unseen.items() if cause is Cause.BEHIND]
    if not behind:
        return set()
    first = min(renderer.objects[glyph.run].order for glyph in behind)
    filled = sum(each.box.clipped(display.box).area for each in display.images if each.order > first)
    painted = (not glyph.blank for run in renderer.page.runs if not run.invisible for glyph in run.glyphs)
    if filled < OCR_PAGE_SHARE * display.box.area or len(behind) < sum(painted) / 2:
        return set()
    runs = {glyph.run for glyph in behind}
    return {run for run in runs if all(glyph.blank or glyph in text.unseen for glyph in run.glyphs)}


def _add_ocr_verdict(
    renderer: Renderer, unpainted: list[PageObject], beneath: set[Run], boxes: Sequence[Box], found: Unseen
) -> None:
    records = {renderer.records.get(each) for each in unpainted}
    runs = [run for run in renderer.page.runs if run in records or run in beneath]
    judged, text = judge_ocr_text(renderer, runs, boxes), found.text
    found.ocr_runs, found.excused, found.boxed = judged.runs, judged.excused, judged.boxed
    for glyph in (glyph for run in runs for glyph in run.glyphs):
        if glyph in judged.without_print:
            text.unseen.setdefault(glyph, Cause.LAYER if glyph.run.context.off else Cause.INVISIBLE)
        else:
            text.unseen.pop(glyph, None)
    text.obscured |= judged.obscured


def _drop_repeats(renderer: Renderer, found: Unseen) -> None:
    """Count hidden text as visible if it is printed again in the same place, as a shadow or over a cell's shading."""
    text, page = found.text, renderer.page
    hidden = {*text.unseen, *text.obscured}
    for run in {glyph.run for glyph in hidden}:
        others = [other for other in page.run_index.near(run.box) if other is not run and not other.invisible]
        copies = BoxIndex((g.core, g) for other in others for g in other.glyphs if g not in hidden)
        own = [glyph for glyph in run.glyphs if glyph in hidden]
        again = [glyph for glyph in own if any(_repeats(glyph, copy) for copy in copies.near(glyph.core))]
        if len(again) >= _REPEATED_RUN_SHARE * len(own):
            for glyph in again:
                text.unseen.pop(glyph, None)
                text.obscured.discard(glyph)


def _repeats(glyph: Glyph, copy: Glyph) -> bool:
    same = glyph.text == copy.text if glyph.text else (glyph.run.font, glyph.code) == (copy.run.font, copy.code)
    return same and abs(glyph.start - copy.start) < _REPEAT_OFFSET_EMS * glyph.run.size
