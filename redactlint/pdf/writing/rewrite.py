"""Turn a layer's instructions, with edits, back into operators."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from redactlint.pdf import syntax
from redactlint.pdf.geometry import Matrix, multiply
from redactlint.pdf.reading import path_operators
from redactlint.pdf.reading.model import Glyph, Run, StreamUse, TextState
from redactlint.pdf.reading.state import floats, matrix_of
from redactlint.pdf.streams import operator_of
from redactlint.pdf.writing import tidy
from redactlint.pdf.writing.tidy import Op

_SHOWS = frozenset({"Tj", "TJ", "'", '"'})
_POSITIONS = frozenset({"Tm", "Td", "TD", "T*"})


@dataclass(frozen=True)
class Setting:
    """Text to show in place of a run's, with no spacing but its own."""

    matrix: Matrix
    """From text space to the page."""
    scale: float
    elements: tuple[bytes | float, ...]
    font: tuple[str, float] | None = None
    """A resource name and a size, if they are not the run's."""


@dataclass(frozen=True)
class Drawing:
    """Content, in page coordinates, to paint among a run's text."""

    content: bytes


def can_draw_at(run: Run) -> bool:
    """A drawing parts its run's text object in two, which marked content that began within that forbids."""
    plain = run.context.fill_alpha == 1 and run.context.blend == "/Normal" and run.state.mode < 4
    return plain and all(tag.stream is not run.stream or tag.index < run.block for tag in run.context.tags)


@dataclass
class StreamEdits:
    replaced: dict[int, list[Op]] = field(default_factory=dict)
    """What stands in place of single instructions."""
    deleted: dict[Run, set[Glyph]] = field(default_factory=lambda: defaultdict(set))
    """Every run that is edited, with the glyphs that leave it."""
    settings: dict[Run, list[Setting | Drawing]] = field(default_factory=lambda: defaultdict(list))
    fonts: dict[Run, str] = field(default_factory=dict)
    """The resource name by which to go back to a run's own font."""
    unpainted: bool = False
    """Whether all the text turns invisible."""


def rewritten(stream: StreamUse, runs: list[Run], edits: StreamEdits, textless: set[int]) -> list[Op]:
    """`textless` holds the positions of the `Do` operators that show no text."""
    by_index = {run.index: run for run in runs}
    starts = _rewritten_from(runs, edits)
    ops: list[Op] = []
    path: list[bytes] = []
    clips, block = False, -1
    for index, (instruction, data) in enumerate(zip(stream.instructions, stream.lines, strict=True)):
        name = operator_of(data)
        replacement = edits.replaced.get(index)
        block = index if name == "BT" else block
        rewrite = index > starts.get(block, index)
        if name in path_operators.OPERAND_COUNTS:
            path += [data] if replacement is None else [op.data for op in replacement]
        elif name in ("W", "W*"):
            clips = replacement is None
            path += [data] * clips
        elif name in path_operators.PAINTING:
            painted = name != "n" and replacement is None
            if len(path) > clips and (painted or clips):
                ops.append(Op(tidy.PATH if painted else tidy.CLIP, b" ".join([*path, data if painted else b"n"])))
            ops += replacement or []
            path, clips = [], False
        elif replacement is not None:
            ops += replacement
        elif name in _SHOWS and rewrite:
            ops += _side_effects(name, by_index[index].state)
            ops += _run_ops(by_index[index], edits)
        elif name in _POSITIONS and rewrite:
            ops += [_set("TL", -floats(instruction.operands, 2)[1])] if name == "TD" else []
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


def _side_effects(name: str, state: TextState) -> list[Op]:
    return [_set("Tw", state.word_spacing), _set("Tc", state.character_spacing)] if name == '"' else []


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
            start = (1.0, 0.0, 0.0, 1.0, *((0.0, offset) if run.font.vertical else (offset, 0.0)))
            elements = [element for glyph, shift in pairs for element in (shift, run.font.encode(glyph.code))]
            yield Op("Tm", syntax.matrix(multiply(start, run.text_matrix)) + b" Tm")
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
