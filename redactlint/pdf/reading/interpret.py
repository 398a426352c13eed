"""Walk a page's content once, with an explicit graphics stack, into the page model."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property, partial
from itertools import count
from typing import Any

import pikepdf

from redactlint.errors import ReadError
from redactlint.pdf import objects
from redactlint.pdf.colour import BLACK, colour_space, device
from redactlint.pdf.fonts import Font
from redactlint.pdf.geometry import IDENTITY, UNIT, Box, Matrix, multiply
from redactlint.pdf.long_content import instructions_of
from redactlint.pdf.objects import entry, listed, name, number
from redactlint.pdf.reading import annots, path_operators, text_operators
from redactlint.pdf.reading.annots import Annotation
from redactlint.pdf.reading.appearances import appearance_of
from redactlint.pdf.reading.document import Document, user_unit, visible_box
from redactlint.pdf.reading.model import Clip, Context, Image, MarkedContent, Page, Path, StreamUse
from redactlint.pdf.reading.preflight import is_form, resources_of
from redactlint.pdf.reading.state import Operands, State, floats, last, matrix_of, numeric_operands
from redactlint.pdf.reading.tiles import tile_matrices
from redactlint.pdf.reading.traits import holds_content
from redactlint.pdf.streams import page_content, parse_content, read_stream

_NOT_NUMERIC = frozenset({"Tj", "TJ", "Tf", "gs", "BDC", "BMC", "Do", "cs", "CS"})
_LARGEST_MATRIX_VALUE = 1e30


def interpret(document: Document, index: int, content: bytes | None = None, resources: Any = None) -> Page:
    """The model of a page, counting from 0. `content` and `resources` stand in for the page's own."""
    obj = document.pages[index]
    content = page_content(obj) if content is None else content
    stream = StreamUse(
        obj, instructions_of(content), obj.get("/Resources") if resources is None else resources, IDENTITY
    )
    page = Page(obj, index + 1, visible_box(obj), stream, user_unit(obj))
    interpreter = _Interpreter(document, page)
    blank = State(IDENTITY, Context(Clip(page.box, exact=True)))
    interpreter.walk(stream, blank.copy())
    page.annotations = annots.read_annotations(obj, document.optional_content, document.pdf.Root)
    for annotation in page.annotations:
        interpreter.draw_annotation(annotation, blank.copy())
    return page


class _Interpreter:
    """The state that all the content streams of one page share."""

    def __init__(self, document: Document, page: Page) -> None:
        self.document, self.page = document, page
        self.order = 0
        self._operators = 0
        self._depth = 0
        self._first_uses: dict[tuple[int, int], StreamUse] = {}

    def next_order(self) -> int:
        self.order += 1
        return self.order

    @cached_property
    def fallback_font(self) -> Font:
        """What viewers use for text whose font is missing."""
        names = {"Type": "/Font", "Subtype": "/Type1", "BaseFont": "/Helvetica", "Encoding": "/WinAnsiEncoding"}
        return self.document.font(pikepdf.Dictionary({f"/{key}": pikepdf.Name(v) for key, v in names.items()}))

    def walk(self, stream: StreamUse, state: State) -> None:
        self._operators += len(stream.instructions)
        self.document.limits.require("page_operators", self._operators, "the number of operators")
        self.document.limits.require("form_depth", self._depth, "the nesting of forms")
        self.page.streams.append(stream)
        self._depth += 1
        _Walk(self, stream, state).run()
        self._depth -= 1

    def draw_form(self, form: pikepdf.Object, stream: StreamUse, state: State) -> None:
        """Walk `form` as `stream`, which has no instructions yet."""
        if (first := self._first_uses.setdefault(form.objgen, stream)) is stream:
            stream.instructions = instructions_of(read_stream(form))
        else:
            stream.instructions, stream.lines, stream.operators = first.instructions, first.lines, first.operators
        stream.ctm = state.ctm = multiply(objects.matrix(form.get("/Matrix")), state.ctm)
        clip = state.context.clip
        if bounds := objects.box(form.get("/BBox")):
            upright = not (state.ctm[1] or state.ctm[2]) or not (state.ctm[0] or state.ctm[3])
            clip = Clip(bounds.transformed(state.ctm).clipped(clip.box), clip.exact and upright, clip)
        off = state.context.off or self.document.optional_content.hides(form.get("/OC"))
        if "/Group" in form:
            state.group = state.effective()
            state.context = Context(clip, tags=state.context.tags)
        state.context = state.context._replace(clip=clip, off=off)
        self.walk(stream, state)

    def draw_annotation(self, annotation: Annotation, state: State) -> None:
        if (appearance := appearance_of(annotation)) is None:
            return
        state.ctm, state.context = appearance.matrix, state.context._replace(off=not annotation.shown)
        stream = StreamUse(appearance.form, [], appearance.resources, appearance.matrix, annotation=annotation)
        if appearance.form is not None:
            self.draw_form(appearance.form, stream, state)
        else:
            stream.instructions = parse_content(appearance.content)
            self.walk(stream, state)


class _Walk:
    """One pass over one content stream. As in viewers, unknown operators and an unmatched Q or EMC are ignored."""

    def __init__(self, interpreter: _Interpreter, stream: StreamUse, state: State) -> None:
        self.interpreter, self.page, self.stream, self.state = interpreter, interpreter.page, stream, state
        self.index = 0
        self.saved: list[State] = []
        self.marked: list[tuple[tuple[MarkedContent, ...], bool]] = []
        self.steps: list[path_operators.Step] = []
        self.clipping = False
        self.block = -1
        self.fonts: dict[str, Font] = {}

    def run(self) -> None:
        instructions = self.stream.instructions
        for step in zip(count(), self.stream.operators, self.stream.lines):
            index, operator, line = step
            self.index = index
            if operator in path_operators.OPERAND_COUNTS:
                self.steps.append(step)
            elif operator in path_operators.PAINTING:
                self.paint(*path_operators.PAINTING[operator])
            elif handler := _HANDLERS.get(operator):
                plain = numeric_operands(line) if operator not in _NOT_NUMERIC else None
                handler(self, instructions[index].operands if plain is None else plain)
            elif operator == "BI" and isinstance(instructions[index], pikepdf.ContentStreamInlineImage):
                self.image(None, instructions[index].iimage.obj)

    def resource(self, kind: str, operand: Any) -> Any:
        found = entry(self.stream.resources, kind, name(operand) or "/")
        if found is None and entry(self.stream.resources, kind) is None:
            return entry(self.page.stream.resources, kind, name(operand) or "/")
        return found

    def save(self, operands: Operands) -> None:
        self.saved.append(self.state.copy())

    def restore(self, operands: Operands) -> None:
        if self.saved:
            now, self.state = self.state.context, self.saved.pop()
            if now.tags is not self.state.context.tags:  # marked content need not nest with q and Q
                self.state.context = self.state.context._replace(tags=now.tags, off=now.off)

    def transform(self, operands: Operands) -> None:
        self.state.ctm = _finite(multiply(matrix_of(operands), self.state.ctm))

    def line_width(self, operands: Operands) -> None:
        self.state.line_width = floats(operands, 1)[0]

    def line_cap(self, operands: Operands) -> None:
        self.state.capped = floats(operands, 1)[0] != 0

    def parameters(self, operands: Operands) -> None:
        state, changes = self.state, dict[str, Any]()
        for key, value in objects.entries(self.resource("/ExtGState", last(operands))):
            if key in ("/ca", "/CA"):
                changes["fill_alpha" if key == "/ca" else "stroke_alpha"] = number(value, 1.0)
            elif key == "/BM":
                blend = name(next(iter(listed(value)), None))
                changes["blend"] = "/Normal" if blend in ("", "/Compatible") else blend
            elif key == "/SMask":
                changes["masked"] = objects.is_dictionary(value)
            elif key == "/LW":
                state.line_width = number(value)
            elif key == "/Font" and len(pair := listed(value)) == 2 and objects.is_dictionary(pair[0]):
                font = self.interpreter.document.font(pair[0])
                state.text = state.text._replace(font=font, font_name="", size=number(pair[1]))
        state.context = state.context._replace(**changes)

    def set_space(self, operands: Operands, side: str) -> None:
        space = colour_space(last(operands), self.stream.resources)
        setattr(self.state, f"{side}_space", space)
        setattr(self.state, side, BLACK if space is device else None)
        if side == "fill":
            self.state.pattern = None

    def set_colour(self, operands: Operands, side: str, components: int = 0) -> None:
        if components:
            setattr(self.state, f"{side}_space", device)
        values = floats(operands, components or len(operands))
        pattern = isinstance(last(operands), pikepdf.Name)
        if side == "fill":
            self.state.pattern = self.resource("/Pattern", last(operands)) if pattern else None
        setattr(self.state, side, None if pattern else getattr(self.state, f"{side}_space")(values))

    def clip(self, operands: Operands) -> None:
        self.clipping = True

    def paint(self, filled: bool, stroked: bool) -> None:
        state, stream, clipping = self.state, self.stream, self.clipping
        subpaths = path_operators.subpaths_of(stream, self.steps, state.ctm)
        self.clipping, self.steps = False, []
        if not subpaths:
            return
        a, b, c, d, _, _ = state.ctm
        width = abs(state.line_width) * math.sqrt(abs(a * d - b * c))
        box = subpaths[0].box if len(subpaths) == 1 else Box.joining(subpath.box for subpath in subpaths)
        order, context = self.interpreter.next_order(), state.effective()
        path = Path(
            order, stream, self.index, context, state.ctm, box, subpaths,
            filled, stroked, state.fill, state.stroke, width, state.capped,
        )  # fmt: skip
        tiled = filled and not (stroked or clipping) and state.pattern is not None and self.tile(path)
        if (filled or stroked) and not tiled:
            self.page.paths.append(path)
        if clipping:
            self.page.clips.append(clip := _clip_to(path, box))
            state.context = state.context._replace(clip=clip)

    def tile(self, fill: Path) -> bool:
        """Walk the tiles of a pattern that has content of its own. False for any other pattern."""
        pattern, stream, clip = self.state.pattern, self.stream, _clip_to(fill, fill.box)
        matrices = tile_matrices(pattern, stream.ctm, clip.box) if holds_content(pattern) else []
        for matrix in matrices:
            resources = resources_of(pattern, stream.resources)
            tile = StreamUse(pattern, [], resources, IDENTITY, stream, self.index, stream.annotation, fill)
            self.interpreter.draw_form(pattern, tile, State(matrix, fill.context._replace(clip=clip)))
        return bool(matrices)

    def image(self, xobject: pikepdf.Object | None, description: Any) -> None:
        state, context = self.state, self.state.effective()
        if self.interpreter.document.optional_content.hides(entry(xobject, "/OC")):
            context = context._replace(off=True)
        pixels = objects.image_size(description)
        box = context.clip.box if description is None else UNIT.transformed(state.ctm)
        order = self.interpreter.next_order()
        self.page.images.append(Image(order, self.stream, self.index, context, state.ctm, box, xobject, pixels))

    def shading(self, operands: Operands) -> None:
        self.image(None, None)

    def xobject(self, operands: Operands) -> None:
        xobject, stream = self.resource("/XObject", last(operands)), self.stream
        if is_form(xobject):
            resources = resources_of(xobject, stream.resources)
            inner = StreamUse(xobject, [], resources, IDENTITY, stream, self.index, stream.annotation)
            self.interpreter.draw_form(xobject, inner, self.state.copy())
        elif isinstance(xobject, pikepdf.Stream):
            self.image(xobject, xobject)

    def begin_marked(self, operands: Operands) -> None:
        context = self.state.context
        self.marked.append((context.tags, context.off))
        properties = operands[1] if len(operands) > 1 else None
        if isinstance(properties, pikepdf.Name):
            properties = self.resource("/Properties", properties)
        tag_name = name(operands[0]) if len(operands) else ""
        tag = MarkedContent(tag_name, properties, self.stream, self.index, self.state.ctm)
        self.page.tags.append(tag)
        off = context.off or (tag.name == "/OC" and self.interpreter.document.optional_content.hides(properties))
        self.state.context = context._replace(tags=(*context.tags[-63:], tag), off=off)

    def end_marked(self, operands: Operands) -> None:
        if self.marked:
            tags, off = self.marked.pop()
            self.state.context = self.state.context._replace(tags=tags, off=off)

    def begin_text(self, operands: Operands) -> None:
        self.state.text_matrix = self.state.line_matrix = IDENTITY
        self.block = self.index

    def set_text(self, operands: Operands, key: str, convert: Callable[[float], float] = float) -> None:
        changes: dict[str, Any] = {key: convert(floats(operands, 1)[0])}
        self.state.text = self.state.text._replace(**changes)

    def set_font(self, operands: Operands) -> None:
        operand = operands[len(operands) - 2] if len(operands) > 1 else None
        key = name(operand)
        if key not in self.fonts:
            if objects.is_dictionary(obj := self.resource("/Font", operand)):
                self.fonts[key] = self.interpreter.document.font(obj)
            else:
                self.fonts[key] = self.interpreter.fallback_font
        self.state.text = self.state.text._replace(font=self.fonts[key], font_name=key, size=number(last(operands)))

    def set_text_matrix(self, operands: Operands) -> None:
        self.state.text_matrix = self.state.line_matrix = matrix_of(operands)

    def move(self, operands: Operands) -> None:
        text_operators.move_line(self.state, *floats(operands, 2))

    def move_and_lead(self, operands: Operands) -> None:
        self.state.text = self.state.text._replace(leading=-floats(operands, 2)[1])
        self.move(operands)

    def next_line(self, operands: Operands) -> None:
        text_operators.move_line(self.state, 0.0, -self.state.text.leading)

    def show(self, operands: Operands) -> None:
        font = self.state.text.font or self.interpreter.fallback_font
        order = self.interpreter.next_order()
        run = text_operators.show(self.state, font, last(operands), order, self.stream, self.index, self.block)
        self.page.runs.append(run)

    def next_line_and_show(self, operands: Operands) -> None:
        self.next_line(operands)
        self.show(operands)

    def space_and_show(self, operands: Operands) -> None:
        word, character, _ = floats(operands, 3)
        self.state.text = self.state.text._replace(word_spacing=word, character_spacing=character)
        self.next_line_and_show(operands)


def _clip_to(path: Path, box: Box) -> Clip:
    outer, corners = path.context.clip, path.subpaths[0].corners() if len(path.subpaths) == 1 else None
    upright = corners is not None and min(abs(p - q) for p, q in zip(*corners[:2], strict=True)) < 0.2
    return Clip(box.clipped(outer.box), outer.exact and upright, outer, path)


def _finite(matrix: Matrix) -> Matrix:
    if max(map(abs, matrix)) > _LARGEST_MATRIX_VALUE:
        raise ReadError("its coordinates overflow")
    return matrix


_HANDLERS: dict[str, Callable[[_Walk, Operands], None]] = {
    "q": _Walk.save,
    "Q": _Walk.restore,
    "cm": _Walk.transform,
    "w": _Walk.line_width,
    "J": _Walk.line_cap,
    "gs": _Walk.parameters,
    "W": _Walk.clip,
    "W*": _Walk.clip,
    "sh": _Walk.shading,
    "Do": _Walk.xobject,
    "BMC": _Walk.begin_marked,
    "BDC": _Walk.begin_marked,
    "EMC": _Walk.end_marked,
    "BT": _Walk.begin_text,
    "Tc": partial(_Walk.set_text, key="character_spacing"),
    "Tw": partial(_Walk.set_text, key="word_spacing"),
    "Tz": partial(_Walk.set_text, key="scale", convert=lambda percent: percent / 100),
    "TL": partial(_Walk.set_text, key="leading"),
    "Ts": partial(_Walk.set_text, key="rise"),
    "Tr": partial(_Walk.set_text, key="mode", convert=int),
    "Tf": _Walk.set_font,
    "Tm": _Walk.set_text_matrix,
    "Td": _Walk.move,
    "TD": _Walk.move_and_lead,
    "T*": _Walk.next_line,
    "Tj": _Walk.show,
    "TJ": _Walk.show,
    "'": _Walk.next_line_and_show,
    '"': _Walk.space_and_show,
}
for _side, _case in (("fill", str.lower), ("stroke", str.upper)):
    _HANDLERS[_case("cs")] = partial(_Walk.set_space, side=_side)
    for _operator, _components in (("g", 1), ("rg", 3), ("k", 4), ("sc", 0), ("scn", 0)):
        _HANDLERS[_case(_operator)] = partial(_Walk.set_colour, side=_side, components=_components)
