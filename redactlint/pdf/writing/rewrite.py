"""Turn a content stream's instructions, with edits, back into operators."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from redactlint.pdf import syntax
from redactlint.pdf.geometry import Matrix, multiply
from redactlint.pdf.reading import path_operators
from redactlint.pdf.reading.model import Glyph, Run, StreamUse
from redactlint.pdf.reading.state import floats, matrix_of
from redactlint.pdf.streams import operator_of
from redactlint.pdf.writing import tidy
from redactlint.pdf.writing.tidy import Op

_SHOWS = frozenset({"Tj", "TJ", "'", '"'})
_POSITIONS = frozenset({"Tm", "Td", "TD", "T*"})


@dataclass(frozen=True)
class Setting:
    """Text to show in place of a run's, with no spacing but its own."""

    matrix: Matrix  # from text space to the page
    scale: float
    elements: tuple[bytes | float, ...]
    font: tuple[str, float] | None = None  # a resource name and a size, if they are not the run's


@dataclass(frozen=True)
class Drawing:
    """Content, in page coordinates, to paint among a run's text."""

    content: bytes


def can_draw_at(run: Run) -> bool:
    """A `Drawing` splits its run's text object in two, which marked content that began inside the object forbids."""
    plain = run.context.fill_alpha == 1 and run.context.blend == "/Normal" and run.state.mode < 4
    return plain and all(tag.stream is not run.stream or tag.index < run.block for tag in run.context.tags)


@dataclass
class StreamEdits:
    replaced: dict[int, list[Op]] = field(default_factory=dict)  # replacements, by the instruction's position
    deleted: dict[Run, set[Glyph]] = field(default_factory=lambda: defaultdict(set))  # has a key for every edited run
    settings: dict[Run, list[Setting | Drawing]] = field(default_factory=lambda: defaultdict(list))
    fonts: dict[Run, str] = field(default_factory=dict)  # the resource name by which to go back to a run's own font
    unpainted: bool = False  # whether all the text turns invisible


def rewritten(stream: StreamUse, runs: list[Run], edits: StreamEdits, textless: set[int]) -> list[Op]:
    """`textless` holds the positions of the `Do` operators that show no text."""
    by_index = {run.index: run for run in runs}
    starts = _rewritten_from(runs, edits)
    ops: list[Op] = []
    path: list[bytes] = []
    clips, edited, block = False, False, -1
    for index, (instruction, data) in enumerate(zip(stream.instructions, stream.lines, strict=True)):
        name = operator_of(data)
        replacement = edits.replaced.get(index)
        if name == "BT":
            block = index
        rewrite = index > starts.get(block, index)
        if name in path_operators.OPERAND_COUNTS:
            path += [data] if replacement is None else [op.data for op in replacement]
            edited |= replacement is not None
        elif name in ("W", "W*"):
            if clips := replacement is None:
                path.append(data)
        elif name in path_operators.PAINTING:
            painted = name != "n" and replacement is None
            has_segments = len(path) > (1 if clips else 0)
            # Viewers disagree on a clip with an empty path, so one is neither made nor dropped.
            if (has_segments and painted) or (clips and (has_segments or not edited)):
                ops.append(Op(tidy.PATH if painted else tidy.CLIP, b" ".join([*path, data if painted else b"n"])))
            ops += replacement or []
            path, clips, edited = [], False, False
        elif replacement is not None:
            ops += replacement
        elif name in _SHOWS and rewrite:
            run = by_index[index]
            if name == '"':  # it also sets the spacing for later text
                ops += [_set("Tw", run.state.word_spacing), _set("Tc", run.state.character_spacing)]
            ops += _run_ops(run, edits)
        elif name in _POSITIONS and rewrite:
            if name == "TD":
                ops.append(_set("TL", -floats(instruction.operands, 2)[1]))
        elif name == "cm":
            ops.append(Op(name, data, matrix_of(instruction.operands)))
        else:
            ops.append(Op(tidy.GRAPHIC if name in ("sh", "BI") or index in textless else name, data))
    return ops


def _rewritten_from(runs: list[Run], edits: StreamEdits) -> dict[int, int]:
    """For each edited text object, the position of the last operator that stays as it was written."""
    starts: dict[int, int] = {}
    for previous, run in pairwise([None, *runs]):
        if run and run in edits.deleted and run.block not in starts:
            starts[run.block] = previous.index if previous and previous.block == run.block else run.block
    return starts


def _set(name: str, value: float) -> Op:
    return Op(name, syntax.real(value, 6) + b" " + name.encode())


def _run_ops(run: Run, edits: StreamEdits) -> Iterator[Op]:
    """Each run from the first edit on gets its own matrix, since a relative move would keep an old width."""
    state = run.state
    if edits.unpainted:
        yield _set("Tr", 3)
    for setting in edits.settings.get(run, ()):
        if isinstance(setting, Drawing):
            yield from (Op("ET", b"ET"), Op(tidy.DRAWN, setting.content), Op("BT", b"BT"))
            continue
        if setting.font:
            yield _font(*setting.font)
        yield from (_set("Tc", 0), _set("Tw", 0), _set("Ts", 0), _set("Tz", 100 * setting.scale))
        yield Op(tidy.PLACED, syntax.shown(setting.elements), setting.matrix)
        if state.mode % 4 in (1, 2):  # an outline's thickness depends on the transformation
            yield Op(tidy.OUTLINED, b"")
        yield from (_set("Tc", state.character_spacing), _set("Tw", state.word_spacing))
        yield from (_set("Ts", state.rise), _set("Tz", 100 * state.scale))
        if setting.font:
            yield _font(edits.fonts[run], state.size)
    deleted = edits.deleted.get(run, ())
    if len(deleted) == len(run.glyphs):
        return
    for gone, group in groupby(zip(run.glyphs, _shifts(run), strict=True), lambda pair: pair[0] in deleted):
        if not gone:
            pairs = list(group)
            offset = pairs[0][0].offset
            dx, dy = (0.0, offset) if run.font.vertical else (offset, 0.0)
            elements = [element for glyph, shift in pairs for element in (shift, run.font.encode(glyph.code))]
            yield Op("Tm", syntax.matrix(multiply((1.0, 0.0, 0.0, 1.0, dx, dy), run.text_matrix)) + b" Tm")
            yield Op("TJ", syntax.shown(elements[1:]))


def _shifts(run: Run) -> Iterator[float]:
    """The `TJ` number before each glyph."""
    pending = 0.0
    for element in run.elements:
        if isinstance(element, float):
            pending += element
            continue
        for _ in element:
            yield pending
            pending = 0.0


def _font(name: str, size: float) -> Op:
    return Op("Tf", b"%b %b Tf" % (syntax.name(name), syntax.real(size, 6)))
