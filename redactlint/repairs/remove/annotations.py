"""Turn the annotations at repaired marks into page content, so that nobody can drag them away."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from redactlint.locate.marks.model import Mark
from redactlint.locate.survey import PageSurvey
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.annots import Annotation
from redactlint.pdf.reading.appearances import is_left_to_viewer
from redactlint.pdf.writing.edit import PageEditor
from redactlint.repairs.shared.boxes import draw_overlay, repaint, style_of

TEXT_BOUND_SUBTYPES = frozenset({"/Link", "/Highlight", "/Underline", "/StrikeOut", "/Squiggly"})  # move with the words


class AnnotationFlattener:
    def __init__(self, survey: PageSurvey, editor: PageEditor) -> None:
        self.survey, self.editor = survey, editor
        self.areas: list[Box] = []  # where the page's appearance may have changed
        self.adds_text = False  # whether the page's content may have gained text

    def flatten(self, annotation: Annotation) -> None:
        self.editor.flatten(annotation)
        self.adds_text = True
        if is_left_to_viewer(annotation):  # each viewer made up its own appearance
            self.areas.append(annotation.box)

    def flatten_marks(self, cleared: Collection[Mark], erased: Iterable[Mark], redrawn: set[Mark]) -> None:
        """Make repaired marks page content. Text was deleted at those `cleared`, and other content at those `erased`.

        Annotations that lie across them are flattened too, since page content is drawn beneath any that stay.
        """
        page, repaired = self.survey.page, [*cleared, *erased, *redrawn]
        for annotation in (each for each in page.annotations if each in page.painted_by and each.shown):
            painted = page.painted_by[annotation]
            met = [mark for mark in repaired if any(item.box.meets(mark.box.grown(-1)) for item in painted)]
            is_mark = any(mark.patch.annotation is annotation for mark in met)
            follows_text = annotation.subtype in TEXT_BOUND_SUBTYPES and not is_mark
            # Other blend modes involve the paper, and render differently as page content.
            blends = {item.context.blend for item in painted} - {"/Normal", "/Multiply", "/Darken"}
            if not met or follows_text or blends:
                continue
            if not (annotation.subtype == "/FreeText" and is_left_to_viewer(annotation)):
                self.flatten(annotation)
        for mark in cleared:
            if (mark.requested or mark.in_block_font) and mark not in redrawn:
                self._draw(mark)
        pending = [mark for mark in cleared if mark.pending]
        for annotation in dict.fromkeys(mark.patch.annotation for mark in pending if mark.patch.annotation):
            marks = [mark for mark in pending if mark.patch.annotation is annotation]
            self.editor.remove_annotation(annotation)
            self.areas.append(annotation.box)
            self.adds_text = True
            if not (redrawn.isdisjoint(marks) and draw_overlay(annotation, self.editor)):
                for mark in (mark for mark in marks if mark not in redrawn):
                    self._draw(mark)

    def _draw(self, mark: Mark) -> None:
        repaint(mark.patch, style_of([mark], self.survey.document, self.editor), self.editor)
