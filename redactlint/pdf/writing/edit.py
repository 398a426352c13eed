"""Edit one page through the records of its model. Nothing changes until `commit`."""

from __future__ import annotations

import pathlib
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import pikepdf

from redactlint.old_names import with_old_names
from redactlint.pdf import syntax
from redactlint.pdf.fonts.added import AddedFont
from redactlint.pdf.geometry import IDENTITY, apply, invert
from redactlint.pdf.objects import entries, entry, is_dictionary
from redactlint.pdf.parts.annotation_removal import leave_only_appearance, remove_annotations
from redactlint.pdf.parts.uses import Uses, drop_undrawn
from redactlint.pdf.parts.xmp import claims_pdfa_1
from redactlint.pdf.reading.annots import Annotation
from redactlint.pdf.reading.appearances import appearance_of
from redactlint.pdf.reading.model import (
    Clip,
    Glyph,
    Image,
    MarkedContent,
    Page,
    Painted,
    Path,
    Run,
    Segment,
    StreamUse,
    Subpath,
)
from redactlint.pdf.reading.path_operators import OPERAND_COUNTS
from redactlint.pdf.reading.tiles import as_group, unrolled
from redactlint.pdf.streams import operator_of
from redactlint.pdf.writing import tidy
from redactlint.pdf.writing.rewrite import Drawing, Setting, StreamEdits, rewritten
from redactlint.pdf.writing.tags import retagged
from redactlint.pdf.writing.tidy import Op

_PATTERN_KEYS = ("/PatternType", "/PaintType", "/TilingType", "/XStep", "/YStep")


class DocumentEditor:
    """What the editors of a document's pages share."""

    def __init__(self, pdf: pikepdf.Pdf, font_files: tuple[pathlib.Path, ...] = ()) -> None:
        self.pdf, self._font_files = pdf, font_files
        self.replaced: list[pikepdf.Object] = []  # XObjects that an edit stopped drawing in one place
        self.copies: dict[tuple[tuple[int, int], bytes, bytes], pikepdf.Object] = {}
        self.added_fonts: dict[bool, AddedFont] = {}

    @cached_property
    def uses(self) -> Uses:
        return Uses(self.pdf)

    def added_font(self, *, monospace: bool = False) -> AddedFont:
        if monospace not in self.added_fonts:
            self.added_fonts[monospace] = AddedFont(self.pdf, self._font_files, monospace=monospace)
        return self.added_fonts[monospace]

    def finish(self) -> None:
        drop_undrawn(self.pdf, self.replaced)
        for font in self.added_fonts.values():
            font.finish(listed=claims_pdfa_1(self.pdf))


@with_old_names(replace_picture="replace_image")
class PageEditor:
    def __init__(self, document: DocumentEditor, page: Page) -> None:
        self.document, self.page = document, page
        self.removed: set[Glyph] = set()  # the glyphs that are deleted or typeset again
        self.undrawn: set[Image] = set()
        self.dropped: set[Annotation] = set()
        self.retagged = False  # whether text has moved between an element's marked-content sequences
        self._edits: dict[StreamUse, StreamEdits] = defaultdict(StreamEdits)
        self._resources: dict[StreamUse, pikepdf.Object] = {}
        self._subpaths: dict[Path, set[Subpath]] = defaultdict(set)
        self._reshaped: dict[Subpath, list[Segment]] = {}
        self._flattened: set[Annotation] = set()
        self._tiles: dict[StreamUse, pikepdf.Object] = {}
        self._annotations: list[bytes] = []
        self._under: list[bytes] = []
        self._over: list[bytes] = []

    @property
    def changed(self) -> bool:
        return bool(self._edits or self._over or self.dropped or self._flattened)

    def delete_glyphs(self, glyphs: Iterable[Glyph]) -> None:
        for glyph in glyphs:
            self.clear_shifts(glyph.run)
            self._edits[glyph.run.stream].deleted[glyph.run].add(glyph)
            self.removed.add(glyph)

    def clear_shifts(self, run: Run) -> None:
        """Rewrite a run so that no displacement before or after its glyphs is kept."""
        if run not in self._edits[run.stream].deleted:
            self._edits[run.stream].deleted[run] = set()
            self._drop_tags_if_emptied(run)

    def set_text(self, run: Run, setting: Setting | Drawing) -> None:
        """Show text, or draw, at a run's place in the paint order, in its colour and under its tags."""
        self.clear_shifts(run)
        edits = self._edits[run.stream]
        edits.settings[run].append(setting)
        if isinstance(setting, Setting) and setting.font:
            edits.fonts[run] = run.state.font_name or self.resource("/Font", run.font.obj, run.stream)

    def unpaint_text(self) -> None:
        """Make all the page's text invisible, as an OCR layer is."""
        for run in self.page.runs:
            if not run.stream.annotation:
                self.clear_shifts(run)
                self._edits[run.stream].unpainted = True

    def delete_subpath(self, path: Path, subpath: Subpath) -> None:
        if self.is_deleted(path, subpath):
            return
        self._subpaths[path].add(subpath)
        self._drop_tags_if_emptied(path)
        if subpath in self._reshaped and len(path.subpaths) == 1:
            self._edits[path.stream].replaced.pop(path.index, None)
        if self._is_clip(path):
            self._edits[path.stream].replaced[path.index] = []  # it must go on clipping, so it only stops painting
        else:
            self._drop_path_operators(path.stream, range(subpath.start, subpath.end + 1))

    def close_hole(self, path: Path, subpath: Subpath) -> None:
        """Take a subpath out of a path that goes on painting and clipping."""
        self._subpaths[path].add(subpath)
        self._drop_path_operators(path.stream, range(subpath.start, subpath.end + 1))

    def is_deleted(self, path: Path, subpath: Subpath) -> bool:
        return subpath in self._subpaths.get(path, ())

    def segments_of(self, subpath: Subpath) -> list[Segment]:
        return self._reshaped.get(subpath, subpath.segments)

    def reshape_subpath(self, path: Path, subpath: Subpath, segments: list[Segment]) -> None:
        """Give a subpath other segments, in page coordinates.

        Producers often place a shape with a `cm`, which would give away its old corner. So a path's only subpath is
        written in page coordinates, and no longer needs that `cm`.
        """
        self._reshaped[subpath] = segments
        a, b, c, d, _, _ = path.ctm
        same_strokes = not path.stroked or abs(abs(a * d - b * c) - 1) < 1e-6
        alone = len(path.subpaths) == 1 and same_strokes and not self._is_clip(path)
        inverse = IDENTITY if alone else invert(path.ctm) or IDENTITY
        parts = [
            b" ".join([*(syntax.reals(apply(inverse, *point)) for point in points), operator.encode()])
            for operator, points in segments
        ]
        self._drop_path_operators(path.stream, range(subpath.start, subpath.end + 1))
        replaced = self._edits[path.stream].replaced
        if alone:
            replaced[path.index] = [Op(tidy.DRAWN, b" ".join([*parts, path.stream.lines[path.index]]))]
        else:
            replaced[subpath.start] = [Op(tidy.PATH, b" ".join(parts))]

    def delete_clip(self, clip: Clip) -> None:
        if (path := clip.path) is not None:
            self._drop_path_operators(path.stream, range(path.subpaths[-1].end + 1, path.index))

    def replace_image(self, image: Image, xobject: pikepdf.Object | None) -> None:
        """Draw another image in this one's place, or none."""
        self._drop_tags_if_emptied(image)
        if xobject is None:
            self.undrawn.add(image)
        drawn = [] if xobject is None else [Op(tidy.GRAPHIC, self._draw_op(xobject, image.stream))]
        self._edits[image.stream].replaced[image.index] = drawn
        if image.xobject is not None:
            self.document.replaced.append(image.xobject)

    def drop_properties(self, tag: MarkedContent, keys: Iterable[str] | None = None) -> None:
        """Take some properties off marked content, or all of them and its name."""
        keys = None if keys is None else set(keys)
        kept = {key: value for key, value in entries(tag.properties) if keys is not None and key not in keys}
        for key in keys or ():
            if is_dictionary(tag.properties) and key in tag.properties:
                del tag.properties[key]  # it may be a resource, which would keep the text
        name = syntax.name(tag.name if keys is not None else "/Span")
        if kept:
            op = Op("BDC", b"%b %b BDC" % (name, pikepdf.Dictionary(kept).unparse()))
        else:
            op = Op(tidy.EMPTIED, name + b" BMC")
        self._edits[tag.stream].replaced[tag.index] = [op]

    def remove_annotation(self, annotation: Annotation) -> None:
        self.dropped.add(annotation)

    def flatten(self, annotation: Annotation) -> None:
        """Make what an annotation draws, with any edits, part of the page."""
        self._flattened.add(annotation)

    def draw(self, content: bytes, *, under: bool = False, after: Image | None = None) -> None:
        """Add content, in page coordinates, over or under all else; or just after an image that was replaced."""
        if after is not None:
            self._edits[after.stream].replaced[after.index].append(Op(tidy.DRAWN, content))
        else:
            (self._under if under else self._over).append(content)

    def resource(self, kind: str, obj: pikepdf.Object, stream: StreamUse | None = None) -> str:
        """The name by which a content stream, by default the page's, can refer to `obj`."""
        stream = stream or self.page.stream
        if stream not in self._resources:  # its resources may be shared, so it gets a copy
            self._resources[stream] = _copied(stream.resources)
        resources = self._resources[stream]
        table = dict(entries(resources.get(kind)))
        for name, other in sorted(table.items()):
            if obj.is_indirect and isinstance(other, pikepdf.Object) and other.objgen == obj.objgen:
                return name
        name = next(name for number in range(1, len(table) + 2) if (name := f"/Rl{number}") not in table)
        resources[kind] = _copied(resources.get(kind))
        resources[kind][name] = obj
        return name

    def commit(self) -> None:
        if self._edits or self._over or self._under or self._flattened:
            self._write_streams()
        remove_annotations(self.document.pdf, self.page.obj, [each.obj for each in self.dropped | self._flattened])

    def _write_streams(self) -> None:
        runs: dict[StreamUse, list[Run]] = defaultdict(list)
        for run in self.page.runs:
            runs[run.stream].append(run)
        textless = self._textless()
        masked = any(item.context.masked for item in (*self.page.runs, *self.page.paths, *self.page.images))
        for stream in reversed(self.page.streams):  # each form before the stream that draws it
            flattened = stream.parent is None and stream.annotation in self._flattened
            own = stream is self.page.stream and bool(self._over or self._under or self._annotations)
            if (stream in self._edits or flattened or own) and stream.annotation not in self.dropped:
                ops = rewritten(stream, runs[stream], self._edits[stream], textless[stream])
                ops = tidy.tidy(ops, masked=masked)
                if stream is self.page.stream and self.retagged:
                    ops = retagged(self.document.pdf, self.page.obj, ops)
                ops = tidy.finished(ops, stream.ctm)
                if stream.parent and stream.fill:
                    self._write_tile(stream, ops)
                elif stream.parent:
                    self._write_form(stream, ops)
                elif stream.annotation:
                    self._write_annotation(stream, ops)
                else:
                    self._write_page(stream, ops)

    def _is_clip(self, path: Path) -> bool:
        return any(clip.path is path for clip in self.page.clips)

    def _drop_path_operators(self, stream: StreamUse, positions: range) -> None:
        """Other operators stay: some producers put a `q` or a colour within a path, and later content relies on it."""
        for index in positions:
            if operator_of(stream.lines[index]) in (*OPERAND_COUNTS, "W", "W*"):
                self._edits[stream].replaced[index] = []

    def _textless(self) -> dict[StreamUse, set[int]]:
        with_text = {run.stream for run in self.page.runs}
        positions: dict[StreamUse, set[int]] = defaultdict(set)
        for stream in reversed(self.page.streams):
            if stream.parent and stream in with_text:
                with_text.add(stream.parent)
            elif stream.parent and not stream.fill:
                positions[stream.parent].add(stream.index)
        for image in self.page.images:
            positions[image.stream].add(image.index)
        return positions

    def _write_page(self, stream: StreamUse, ops: list[Op]) -> None:
        parts = [op.data for op in ops if op.data]
        over = [*self._annotations, *self._over]
        content = b"\n".join([*self._under, b"q", *parts, b"Q", *over] if over else [*self._under, *parts])
        self.page.obj["/Contents"] = self.document.pdf.make_stream(content + b"\n")
        if stream in self._resources:
            self.page.obj["/Resources"] = self._resources[stream]

    def _write_form(self, stream: StreamUse, ops: list[Op]) -> None:
        """A form that is drawn elsewhere too is copied for this use; its last use edits it in place."""
        form, parent, counts = stream.owner, stream.parent, self.document.uses.counts
        assert form is not None
        assert parent is not None
        content = b"\n".join(op.data for op in ops if op.data)
        if not tidy.paints(ops):
            counts[form.objgen] -= 1
            self.document.replaced.append(form)
            self._edits[parent].replaced[stream.index] = []
            return
        if counts[form.objgen] > 1:
            counts[form.objgen] -= 1
            self.document.replaced.append(form)  # another process may be copying its other uses
            form = self._copy(stream, content)
            self._edits[parent].replaced[stream.index] = [Op("Do", self._draw_op(form, parent))]
        else:
            form.write(content)
            self._finish_form(form, stream)

    def _write_tile(self, stream: StreamUse, ops: list[Op]) -> None:
        """The fill becomes a form for each of its tiles, and the pattern stays as it is for its other uses."""
        fill = stream.fill
        assert fill is not None
        tiles = [tile for tile in self.page.streams if tile.fill is fill]
        self._tiles[stream] = self._copy(stream, b"\n".join(op.data for op in ops if op.data))
        for tile in tiles:
            if tile not in self._tiles:
                self._tiles[tile] = self._copy(tile, b"\n".join(tile.lines))
        for tile in tiles:
            as_group(self._tiles[tile], fill)
        content = unrolled(fill, ((tile, self.resource("/XObject", self._tiles[tile], fill.stream)) for tile in tiles))
        drawn = [Op("q", b"q"), Op("g", b"0 g"), Op("Do", content), Op("Q", b"Q")]
        self._edits[fill.stream].replaced[fill.index] = drawn

    def _write_annotation(self, stream: StreamUse, ops: list[Op]) -> None:
        """Keep only the edited appearance, since the annotation's other entries may repeat what the edit took out."""
        annotation = stream.annotation
        appearance = appearance_of(annotation) if annotation else None
        assert annotation is not None
        assert appearance is not None
        if stream.owner is not None:
            self.document.replaced.append(stream.owner)
        if not tidy.paints([op for op in ops if op.name not in tidy.BEGINS_MARKED]):
            self.dropped.add(annotation)
            return
        form = self._copy(stream, b"\n".join(op.data for op in ops if op.data))
        if annotation in self._flattened or stream.owner is None:
            self._flattened.add(annotation)
            drawn = b"q %b cm %b Q" % (syntax.matrix(appearance.matrix), self._draw_op(form, self.page.stream))
            if annotation.shown:
                self._annotations.insert(0, drawn)
        else:
            leave_only_appearance(self.document.pdf, annotation.obj, form)

    def _copy(self, stream: StreamUse, content: bytes) -> pikepdf.Object:
        """A copy of the stream's form XObject with other content. Uses that are edited alike share one."""
        pdf, copies, resources = self.document.pdf, self.document.copies, self._resources.get(stream)
        form: pikepdf.Object
        if stream.owner is None:
            form = pdf.make_stream(content, Resources=stream.resources, BBox=list(self.page.box))
        elif (key := (stream.owner.objgen, content, b"" if resources is None else resources.unparse())) in copies:
            return copies[key]
        else:
            form = copies[key] = copy_stream(pdf, stream.owner, content, leaving=_PATTERN_KEYS)
        form["/Type"], form["/Subtype"] = pikepdf.Name.XObject, pikepdf.Name.Form
        self._finish_form(form, stream)
        return form

    def _finish_form(self, form: pikepdf.Object, stream: StreamUse) -> None:
        if "/PieceInfo" in form:  # an authoring program's private copy of the content
            del form["/PieceInfo"]
        if stream in self._resources:
            form["/Resources"] = self._resources[stream]

    def _draw_op(self, xobject: pikepdf.Object, stream: StreamUse) -> bytes:
        return syntax.name(self.resource("/XObject", xobject, stream)) + b" Do"

    def _drop_tags_if_emptied(self, item: Painted) -> None:
        """Have the marked content around an item removed once empty, unless the structure tree points to it."""
        for tag in item.context.tags:
            if entry(tag.properties, "/MCID") is None and tag.name in ("/Span", "/Artifact", "/OC"):
                data = tag.stream.lines[tag.index]
                self._edits[tag.stream].replaced.setdefault(tag.index, [Op(tidy.EMPTIED, data)])


def _copied(dictionary: Any) -> pikepdf.Object:
    return dictionary.copy() if is_dictionary(dictionary) else pikepdf.Dictionary()


def copy_stream(
    pdf: pikepdf.Pdf, stream: pikepdf.Object, data: bytes, *, leaving: Iterable[str] = ()
) -> pikepdf.Object:
    """A stream with another's dictionary and new, unfiltered data."""
    copy = pdf.make_stream(data)
    for key, value in entries(stream):
        if key not in {"/Length", "/Filter", "/DecodeParms", "/DL", *leaving}:
            copy[key] = value
    return copy
