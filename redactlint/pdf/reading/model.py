"""The page model: what a page paints, in order, with the place that each record came from.

Coordinates are the page's own (default user space), before any `/Rotate` or `/UserUnit`.
"""

from __future__ import annotations

import math
import statistics
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from typing import TYPE_CHECKING, Any, NamedTuple

import pikepdf

from redactlint.old_names import with_old_names
from redactlint.pdf.colour import Colour, lightness
from redactlint.pdf.fonts import Font
from redactlint.pdf.geometry import Box, Frame, Matrix, Point, apply
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.long_content import ParsedOnDemand
from redactlint.pdf.reading.annots import Annotation
from redactlint.pdf.streams import Instruction, operator_of, unparsed

ASCENT_EMS, DESCENT_EMS = 0.8, 0.22  # how far, in ems, a line of text is taken to reach above and below its baseline
CORE_HEIGHT_EMS = 0.5  # every letter and digit has ink between its baseline and this many ems above it
_VERTICAL_LIFT_EMS = 0.3  # vertical text is centred on its origin, so its baseline is taken to lie this far aside
_INVISIBLE_ALPHA_SHARE = 0.02


@dataclass(eq=False)
class StreamUse:
    """One use of one content stream: a page's, a form XObject's at one `Do`, a pattern's tile, or an appearance."""

    owner: pikepdf.Object | None  # the page, form or pattern; None for an appearance that is left to the viewer
    instructions: Sequence[Instruction]
    resources: Any
    ctm: Matrix
    parent: StreamUse | None = None
    index: int = -1  # the position of the `Do`, or of the fill, in the parent
    annotation: Annotation | None = None
    fill: Path | None = None  # for a tile, the path that the pattern fills

    @property
    def plain(self) -> bool:
        """Whether it is the page's content or a form drawn from there. Most readers extract only such text."""
        return not (self.annotation or self.fill) and (self.parent is None or self.parent.plain)

    @cached_property
    def lines(self) -> Sequence[bytes]:
        own = self.instructions
        return own.lines if isinstance(own, ParsedOnDemand) else unparsed(list(own))

    @cached_property
    def operators(self) -> list[str]:
        return list(map(sys.intern, map(operator_of, self.lines)))


@dataclass(eq=False, slots=True)
class Clip:
    box: Box  # bounds what this clip and all outer ones let through
    exact: bool  # whether they let all of `box` through
    outer: Clip | None = None
    path: Path | None = None  # None for a page's or a form's own bounds


@with_old_names(layer="stream")
@dataclass(eq=False, slots=True)
class MarkedContent:
    name: str
    properties: Any
    stream: StreamUse
    index: int
    ctm: Matrix


class Context(NamedTuple):
    """The clip, transparency, visibility and marked content under which something is painted."""

    clip: Clip
    fill_alpha: float = 1.0
    stroke_alpha: float = 1.0
    blend: str = "/Normal"
    masked: bool = False
    off: bool = False  # in optional content that is off, or in a hidden annotation
    tags: tuple[MarkedContent, ...] = ()


@with_old_names(layer="stream")
@dataclass(eq=False, slots=True)
class Painted:
    order: int
    stream: StreamUse
    index: int  # the position of the painting operator in `stream`
    context: Context
    ctm: Matrix

    if TYPE_CHECKING:  # a field of a run or an image, and a property of a path

        @property
        def box(self) -> Box: ...


class Segment(NamedTuple):
    operator: str  # `m`, `l`, `c` or `h`; `re`, `v` and `y` are converted to these
    points: tuple[Point, ...]


def sides_of(corners: Sequence[Point]) -> list[Segment]:
    """The segments of a polygon."""
    return [Segment("m", (corners[0],)), *(Segment("l", (corner,)) for corner in corners[1:]), Segment("h", ())]


@dataclass(eq=False, slots=True)
class Subpath:
    start: int
    end: int  # its instructions are `start` to `end`, inclusive
    box: Box
    _stream: StreamUse
    _ctm: Matrix
    _read: Callable[[StreamUse, Matrix, int, int], list[Segment]]
    _segments: list[Segment] | None = None

    @property
    def segments(self) -> list[Segment]:
        if self._segments is None:
            self._segments = self._read(self._stream, self._ctm, self.start, self.end)
        return self._segments

    def release(self) -> None:
        """Free its segments, which are read again if they are needed."""
        self._segments = None

    @property
    def points(self) -> list[Point]:
        """The points of all its segments, including control points."""
        return [point for segment in self.segments for point in segment.points]

    @property
    def curved(self) -> bool:
        return any(segment.operator == "c" for segment in self.segments)

    @property
    def closed(self) -> bool:
        return self.segments[-1].operator == "h"

    def corners(self) -> tuple[Point, ...] | None:
        """Its four corners if it is a rectangle at any angle, allowing for the slight skew that some tools leave."""
        if len(self.segments) > 7 or self.curved:
            return None
        points = self.points
        while len(points) > 4 and math.dist(points[0], points[-1]) < 0.2:
            points.pop()
        if len(points) != 4:
            return None
        a, b, c, d = points
        parallel = math.dist((a[0] + c[0], a[1] + c[1]), (b[0] + d[0], b[1] + d[1])) < 0.6
        return (a, b, c, d) if parallel and abs(math.dist(a, c) - math.dist(b, d)) < 0.6 else None


@dataclass(eq=False, slots=True)
class Path(Painted):
    bounds: Box  # of its points
    subpaths: list[Subpath]
    filled: bool
    stroked: bool
    fill: Colour | None
    stroke: Colour | None
    line_width: float  # in page coordinates
    capped: bool  # whether strokes have round or square caps, which reach past their ends

    @property
    def box(self) -> Box:
        """With the width of its stroke. Storing it would take a tenth more memory on a crowded page."""
        return self.bounds.grown(self.line_width / 2) if self.stroked else self.bounds

    @box.setter
    def box(self, box: Box) -> None:
        self.bounds = box.grown(-self.line_width / 2) if self.stroked else box

    @property
    def highlights(self) -> bool:
        """Whether it is the pale paint of a highlight annotation."""
        annotation = self.stream.annotation
        return bool(annotation and annotation.subtype == "/Highlight" and self.fill and lightness(self.fill) > 0.5)


@with_old_names(image="xobject")
@dataclass(eq=False, slots=True)
class Image(Painted):
    """An image XObject, an inline image, or a shading (`sh`). A shading's box is that of its clip."""

    box: Box
    xobject: pikepdf.Object | None  # None for an inline image or a shading
    pixels: tuple[int, int]  # width and height; (0, 0) for a shading


class TextState(NamedTuple):
    font: Font | None = None
    font_name: str = ""
    size: float = 0.0
    character_spacing: float = 0.0
    word_spacing: float = 0.0
    scale: float = 1.0
    leading: float = 0.0
    rise: float = 0.0
    mode: int = 0


@dataclass(eq=False, slots=True)
class Glyph:
    run: Run
    position: int  # its index in `run.glyphs`
    code: int
    text: str
    blank: bool
    offset: float  # from the run's start, in text space
    start: float
    end: float  # its advance goes from `start` to `end` along x, in its run's frame

    @property
    def width(self) -> float:
        return self.end - self.start

    @property
    def paint_order(self) -> tuple[int, int]:
        return self.run.order, self.position

    def band(self, low: float = -DESCENT_EMS, high: float = ASCENT_EMS) -> Box:
        """The box that spans the glyph's advance and two heights in ems, in its run's frame."""
        run = self.run
        ends = (run.baseline + low * run.rising, run.baseline + high * run.rising)
        return Box(self.start, min(ends), self.end, max(ends))

    @property
    def box(self) -> Box:
        return self.band().transformed(self.run.frame.to_page)

    @property
    def middle(self) -> Point:
        """The centre of the glyph's core, in its run's frame."""
        return ((self.start + self.end) / 2, self.run.baseline + self.run.rising * CORE_HEIGHT_EMS / 2)

    @property
    def core(self) -> Box:
        return self.band(0, CORE_HEIGHT_EMS).transformed(self.run.frame.to_page)


@dataclass(eq=False)
class Run(Painted):
    """The text of one showing operator. Its glyphs are worked out only when asked for, as most never are."""

    box: Box
    font: Font
    state: TextState
    text_matrix: Matrix
    matrix: Matrix  # from text space to the page, at the run's start
    elements: list[Sequence[int] | float]  # strings as character codes, and the numbers of a `TJ`
    advance: float
    block: int  # the position of its `BT` in `stream`
    fill: Colour | None
    stroke: Colour | None
    frame: Frame = field(init=False)
    size: float = field(init=False)  # the height of an em on the page
    rising: float = field(init=False)  # `size`, but negative for mirrored text
    baseline: float = field(init=False)
    lift: float = field(init=False)  # the distance from `baseline` to the glyphs' true origin
    start: float = field(init=False)
    end: float = field(init=False)
    unit: float = field(init=False)  # the length of one unit of text space along the frame

    def __post_init__(self) -> None:
        a, b, c, d, _, _ = self.matrix
        state, font = self.state, self.font
        if font.vertical:
            forward = -1.0 if state.size >= 0 else 1.0
            along, across = (c * forward, d * forward), (a, b)
        else:
            forward = 1.0 if state.size * state.scale >= 0 else -1.0
            along, across = (a * forward, b * forward), (c, d)
        self.frame = frame = Frame.along(*along)
        self.unit = forward * math.hypot(*along)
        self.rising = (across[1] * frame.cos - across[0] * frame.sin) * state.size * font.em
        if font.flipped:
            self.rising = -self.rising
        self.size = abs(self.rising)
        self.lift = _VERTICAL_LIFT_EMS * self.rising if font.vertical else 0.0
        self.start, origin = apply(frame.from_page, *apply(self.matrix, 0, state.rise))
        self.baseline = origin - self.lift
        self.end = self.start + self.advance * self.unit

    @property
    def empty(self) -> bool:
        return not any(not isinstance(element, float) and len(element) for element in self.elements)

    @property
    def em(self) -> float:
        """The length of an em along the line."""
        return abs(self.state.size * self.unit * self.font.em * (1.0 if self.font.vertical else self.state.scale))

    @property
    def colour(self) -> Colour | None:
        return self.stroke if self.state.mode % 4 == 1 else self.fill

    @property
    def invisible(self) -> bool:
        """Whether it paints nothing, as the text of an OCR layer does."""
        mode = self.state.mode % 4
        fills = mode in (0, 2) and self.context.fill_alpha > _INVISIBLE_ALPHA_SHARE
        return not (fills or (mode in (1, 2) and self.context.stroke_alpha > _INVISIBLE_ALPHA_SHARE))

    @property
    def first_origin(self) -> Point:
        """Where on the page its first glyph is placed, after any `TJ` numbers that lead up to it."""
        leading = takewhile(lambda element: isinstance(element, float) or not len(element), self.elements)
        shift = sum(element for element in leading if isinstance(element, float))
        return apply(self.frame.to_page, self.start + shift * self._pace, self.baseline + self.lift)

    @property
    def _pace(self) -> float:
        """How far along the frame a `TJ` number of 1 moves the pen."""
        return -self.state.size * (1.0 if self.font.vertical else self.state.scale) * self.unit / 1000

    @cached_property
    def glyphs(self) -> list[Glyph]:
        return self._layout[0]

    @property
    def jumps(self) -> list[tuple[float, float]]:
        """Where a `TJ` number moves on by over half an em: the trace that most tools leave for removed text."""
        least, pace = 0.99 * self.size / 2, self._pace
        far = any(isinstance(element, float) and element * pace > least for element in self.elements)
        return self._layout[1] if far else []

    @cached_property
    def _layout(self) -> tuple[list[Glyph], list[tuple[float, float]]]:
        state, font, origin, unit = self.state, self.font, self.start, self.unit
        scale = 1.0 if font.vertical else state.scale
        widths, text_of, space, size = font.widths, font.text, font.space_code, state.size * scale
        after_any, after_space = state.character_spacing * scale, (state.character_spacing + state.word_spacing) * scale
        glyphs: list[Glyph] = []
        jumps, offset = [], 0.0
        for element in self.elements:
            if isinstance(element, float):
                step = -element / 1000 * state.size * scale
                if step * unit > self.size / 2:
                    jumps.append((origin + offset * unit, origin + (offset + step) * unit))
                offset += step
                continue
            for code in element:
                advance, text = widths[code] * size, text_of(code)
                start = origin + offset * unit
                end = start + advance * unit
                glyphs.append(Glyph(self, len(glyphs), code, text, text.isspace(), offset, start, end))
                offset += advance + (after_space if code == space else after_any)
        return glyphs, jumps


@with_old_names(layer="stream", layers="streams", picture_index="image_index", pictures="images")
@dataclass(eq=False)
class Page:
    obj: pikepdf.Object
    number: int  # counting from 1
    box: Box  # what a viewer shows: the crop box within the media box
    stream: StreamUse
    unit: float = 1.0  # `/UserUnit`: the points in one unit of its coordinates
    runs: list[Run] = field(default_factory=list)
    paths: list[Path] = field(default_factory=list)
    images: list[Image] = field(default_factory=list)
    clips: list[Clip] = field(default_factory=list)
    tags: list[MarkedContent] = field(default_factory=list)
    annotations: list[Annotation] = field(default_factory=list)
    streams: list[StreamUse] = field(default_factory=list)

    @cached_property
    def painted_by(self) -> dict[Annotation, list[Painted]]:
        """What each annotation paints, for those that paint anything."""
        found: dict[Annotation, list[Painted]] = {}
        for item in (*self.runs, *self.paths, *self.images):
            if item.stream.annotation:
                found.setdefault(item.stream.annotation, []).append(item)
        return found

    @cached_property
    def usual_size(self) -> float:
        """The median of its runs' sizes."""
        return statistics.median(run.size for run in self.runs)

    @cached_property
    def run_index(self) -> BoxIndex[Run]:
        return BoxIndex((run.box, run) for run in self.runs)

    @cached_property
    def subpath_index(self) -> BoxIndex[tuple[Path, Subpath]]:
        return BoxIndex((subpath.box, (path, subpath)) for path in self.paths for subpath in path.subpaths)

    @cached_property
    def image_index(self) -> BoxIndex[Image]:
        return BoxIndex((image.box, image) for image in self.images)

    @cached_property
    def annotation_index(self) -> BoxIndex[Annotation]:
        return BoxIndex((annotation.box, annotation) for annotation in self.annotations)

    def glyphs_in(self, box: Box) -> list[Glyph]:
        """The glyphs whose cores have their middle in `box`."""
        found = []
        for run in self.run_index.near(box):
            x0, y0, x1, y1 = box.transformed(run.frame.from_page)
            if y0 <= run.baseline + run.rising * CORE_HEIGHT_EMS / 2 <= y1:
                found += [glyph for glyph in run.glyphs if x0 <= (glyph.start + glyph.end) / 2 <= x1]
        return found
