"""Remove the old marks and the cuts that show a gap's old width, and draw new marks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import pikepdf

from redactlint.locate.lines.clip_holes import Cut
from redactlint.locate.marks.model import Kind, Mark, Patch
from redactlint.locate.text.glyph_text import spell
from redactlint.pdf import objects, syntax
from redactlint.pdf.colour import BLACK, WHITE, Colour, device, lightness
from redactlint.pdf.fonts import Font
from redactlint.pdf.geometry import Box, Frame, Point, apply
from redactlint.pdf.reading.annots import Annotation
from redactlint.pdf.reading.appearances import fitting
from redactlint.pdf.reading.document import Document, upright_frame
from redactlint.pdf.reading.interpret import interpret
from redactlint.pdf.reading.model import Glyph, StreamUse, sides_of
from redactlint.pdf.writing.edit import PageEditor

_LABEL_SPACE_EMS = 0.28
_PAPER_LIGHTNESS_SHARE = 0.97  # a lighter colour cannot be told from the paper

Letter = tuple[Font, int] | None  # a font and a character code, or None for a space


@dataclass(frozen=True)
class BoxStyle:
    """How a mark is drawn."""

    fill: Colour | None
    outline: tuple[Colour, float] | None = None
    label: tuple[Letter, ...] = ()
    ink: Colour | None = None
    paints_box: bool = True
    """False if the box is there already, and only its label is to be added."""

    @property
    def text(self) -> str:
        return "".join(letter[0].text(letter[1]) if letter else " " for letter in self.label)

    @property
    def shows(self) -> bool:
        """Whether its box can be told from the paper."""
        colours = (self.fill, self.outline[0] if self.outline else None)
        return any(colour is not None and lightness(colour) < _PAPER_LIGHTNESS_SHARE for colour in colours)

    @property
    def contrasting_ink(self) -> Colour:
        return BLACK if lightness(self.fill or WHITE) > 0.5 else WHITE

    def text_after(self, word: str) -> str:
        """The label's text, made to start with `word`."""
        return self.text if self.text.startswith(word) else f"{word} {self.text}".strip()

    def label_only(self, ink: Colour | None) -> BoxStyle:
        return replace(self, fill=None, outline=None, ink=ink)


def style_of(marks: Sequence[Mark], document: Document, editor: PageEditor) -> BoxStyle:
    """The style of the uppermost of the marks on one gap, with each of their different labels."""
    styles = {mark: _own_style(mark, document, editor) for mark in marks}
    labelled = {style.text: style.label for style in styles.values() if style.label}
    labels = (label for text, label in labelled.items() if not any(text in other for other in labelled.keys() - {text}))
    uppermost = max(marks, key=lambda mark: (bool(mark.label), mark.patch.order, mark.box.area))
    return replace(styles[uppermost], label=tuple(letter for label in labels for letter in (None, *label))[1:])


def _own_style(mark: Mark, document: Document, editor: PageEditor) -> BoxStyle:
    if mark.pending and not mark.requested:
        return _pending_style(mark, document, editor)
    fill = None if mark.patch.hollow else mark.patch.colour or BLACK
    if mark.new_label:
        font = editor.document.added_font()
        return BoxStyle(fill, mark.outline, tuple((font, code) for code in font.shape(mark.new_label)))
    ink = mark.label[0].run.colour if mark.label else None
    return BoxStyle(fill, mark.outline, _letters(mark.label), ink)


def _pending_style(mark: Mark, document: Document, editor: PageEditor) -> BoxStyle:
    assert mark.patch.annotation is not None
    obj = mark.patch.annotation.obj
    fill, ink = device(objects.numbers(obj.get("/IC"))), None
    label: tuple[Letter, ...] = ()
    if isinstance(overlay := obj.get("/RO"), pikepdf.Stream):
        resources = pikepdf.Dictionary(XObject=pikepdf.Dictionary(Overlay=overlay))
        drawn = interpret(document, editor.page.number - 1, b"/Overlay Do", resources)
        fill = next((path.fill for path in drawn.paths if path.filled and not path.stream.annotation), fill)
        glyphs = [glyph for run in drawn.runs if not run.stream.annotation for glyph in run.glyphs]
        label, ink = _letters(glyphs), glyphs[0].run.colour if glyphs else None
    if not label and (words := " ".join(objects.text(obj.get("/OverlayText")).split())):
        font = editor.document.added_font()
        label = tuple((font, code) for code in font.shape(words))
    # With no /IC the standard leaves the area transparent, but a released document must show where it was redacted.
    return BoxStyle(fill or BLACK, None, label, ink)


def _letters(glyphs: Sequence[Glyph]) -> tuple[Letter, ...]:
    """A label's letters on one line, and only once if the label was repeated to fill the old box."""
    letters: list[Letter] = []
    for index, glyph in enumerate(glyphs):
        apart = glyph.blank or (index > 0 and " " in spell(glyphs[index - 1 : index + 1]))
        if apart and letters and letters[-1] is not None:
            letters.append(None)
        if not glyph.blank:
            letters.append((glyph.run.font, glyph.code))
    for period in range(3, len(letters)):
        # The last copy may be cut short, but then it must start a word.
        if (2 * period <= len(letters) or letters[period - 1] is None) and letters[period:] == letters[:-period]:
            letters = letters[:period]
            break
    return tuple(letters[:-1] if letters and letters[-1] is None else letters)


def erase_mark(mark: Mark, editor: PageEditor) -> None:
    """Remove a mark's own paint, its label, and any outline, hatching or second layer of paint within it."""
    page, reach = editor.page, mark.reach
    for shape in mark.patch.shapes:
        editor.delete_subpath(*shape)
    if mark.kind is not Kind.BLANK or mark.hidden:
        for path, subpath in page.subpath_index.near(reach):
            visible = subpath.box.clipped(path.context.clip.box)
            if reach.contains(visible) and not visible.empty:
                for each in path.subpaths if reach.contains(path.context.clip.box) else [subpath]:
                    editor.delete_subpath(path, each)
    for image in page.image_index.near(reach):
        if reach.contains(image.box.clipped(image.context.clip.box)):
            editor.replace_image(image, None)
    editor.delete_glyphs([*mark.label, *mark.patch.blocks])
    if mark.marked_content:
        editor.drop_properties(mark.marked_content)


def close_cut(cut: Cut, editor: PageEditor) -> None:
    if cut.hole:
        editor.close_hole(cut.path, cut.subpath)
        return
    # Keep the subpath's direction: under the nonzero winding rule, the path's holes depend on it.
    points, corners = cut.subpath.points, cut.subpath.box.corners
    alike = _winding(points) == _winding(corners)
    editor.reshape_subpath(cut.path, cut.subpath, sides_of(corners if alike else corners[::-1]))


def _winding(points: Sequence[Point]) -> bool:
    return sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in pairwise([*points, points[0]])) > 0


def draw_box(
    editor: PageEditor, box_style: BoxStyle, frame: Frame, box: Box, size: float, stream: StreamUse | None = None
) -> bytes:
    """The operators that draw a mark on `box`, with a label of at most `size` points, in `stream` or on the page."""
    parts = []
    if box_style.paints_box and (box_style.fill is not None or box_style.outline is not None):
        parts.append(b"/Artifact BMC q")
        paint = b"f"
        if box_style.fill is not None:
            parts.append(syntax.colour(box_style.fill))
        if box_style.outline:
            parts += [syntax.colour(box_style.outline[0], stroke=True), syntax.real(box_style.outline[1]) + b" w"]
            paint = b"S" if box_style.fill is None else b"B"
        parts += [syntax.polygon(frame.corners_of(box)), paint, b"Q EMC"]
    if box_style.label:
        parts.append(_label(editor, box_style, frame, box, size, stream))
    return b" ".join(parts)


def _label(
    editor: PageEditor, box_style: BoxStyle, frame: Frame, box: Box, size: float, stream: StreamUse | None
) -> bytes:
    widths = [abs(each[0].widths[each[1]]) / each[0].em if each else _LABEL_SPACE_EMS for each in box_style.label]
    size = round(min(size, 0.92 * box.width / max(sum(widths), 0.1)), 2)
    ink = box_style.ink
    if not (ink and abs(lightness(ink) - lightness(box_style.fill or WHITE)) > 0.2):
        ink = box_style.contrasting_ink
    start, baseline = box.centre[0] - sum(widths) * size / 2, box.centre[1] - 0.3 * size
    start = start if box_style.shows else box.x0  # with no visible box, the label reads as the line's next word
    parts, font = [b"q BT 0 Tc 0 Tw 100 Tz 0 Ts 0 Tr" if stream else b"q BT", syntax.colour(ink)], None
    shown: list[bytes | float] = []
    for letter, width in zip(box_style.label, widths, strict=True):
        if letter and letter[0] is not font:
            font, up = letter[0], -1.0 if letter[0].flipped else 1.0
            matrix = (frame.cos, frame.sin, -frame.sin * up, frame.cos * up, *apply(frame.to_page, start, baseline))
            if shown:
                parts.append(syntax.shown(shown))
            parts += [syntax.name(editor.resource("/Font", font.obj, stream)), syntax.real(size / font.em), b"Tf"]
            parts, shown = [*parts, syntax.matrix(matrix), b"Tm"], []
        shown.append(letter[0].encode(letter[1]) if letter else -1000 * _LABEL_SPACE_EMS * (font.em if font else 1))
        start += width * size
    return b" ".join([*parts, syntax.shown(shown), b"ET Q"])


def draw_overlay(annotation: Annotation, editor: PageEditor) -> bool:
    """Make a `/Redact` annotation's own overlay part of the page. False if it has none."""
    form = annotation.obj.get("/RO")
    matrix = fitting(form, annotation.box) if isinstance(form, pikepdf.Stream) else None
    if form is None or matrix is None:
        return False
    form["/Type"], form["/Subtype"] = pikepdf.Name.XObject, pikepdf.Name.Form
    editor.draw(b"q %b cm %b Do Q" % (syntax.matrix(matrix), syntax.name(editor.resource("/XObject", form))))
    return True


def repaint(patch: Patch, box_style: BoxStyle, editor: PageEditor) -> None:
    """Draw a mark as page content, in the place that it has now."""
    runs = editor.page.run_index.near(patch.box)
    frame = runs[0].frame if runs and not runs[0].font.vertical else upright_frame(editor.page.obj)
    if not patch.fills(frame):
        frame = patch.frame
    box = patch.within(frame)
    editor.draw(draw_box(editor, box_style, frame, box, min(0.8 * box.height, 12.0)))
