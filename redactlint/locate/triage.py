"""Could this page hold a mark or hidden text? Answered from PDFium's object list. When in doubt, yes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from redactlint.locate.wording import is_exemption, is_placeholder, may_hold_label
from redactlint.pdf.drawing.display_list import DisplayList, PageObject, Rgb
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.annots import Annotation

_INERT = frozenset({"/Link", "/Popup", "/Text", "/FileAttachment", "/Underline", "/StrikeOut", "/Squiggly", "/Caret"})
_THIN = 3.0
"""Points. A shape this thin hides nothing unless others lie beside it."""
_SPECK = 0.6
"""Points. Text lower than this may be too small to see."""
_THINNEST_MARK = 5.0
_TALLEST_MARK = 72.0
_NEIGHBOUR = 1.0
"""How far from a mark, in its own heights, the text of its line may begin."""
_MOST_LABEL_OBJECTS = 24
_FAINT = 140
_SCAN_SHARE = 0.25


def scanned_area(display: DisplayList) -> Box | None:
    """The part of the page that pictures fill, if that is enough for it to be a scan."""
    boxes = [box for thing in display.pictures if (box := thing.box.clipped(display.box)).area]
    return Box.joining(boxes) if sum(box.area for box in boxes) > _SCAN_SHARE * display.box.area else None


def suspect(display: DisplayList, annotations: Sequence[Annotation], placeholders: tuple[str, ...]) -> bool:
    """Whether the page's objects call for interpreting it. A scan's pixels are another matter."""
    if any(annotation.subtype not in _INERT and annotation.subtype != "/Widget" for annotation in annotations):
        return True
    triage = _Triage(display, placeholders)
    x0, y0, x1, y1 = display.box.grown(2)
    for text in triage.texts:
        left, bottom, right, top = text.box
        if left < x0 or bottom < y0 or right > x1 or top > y1 or (top - bottom < _SPECK and text.font_size() < 1):
            return True
    return (
        any(triage.cut_off(text, text.clip) for text in triage.texts if text.clip)
        or any(triage.unseen(text) for text in display.texts if text.alpha < 16 or min(text.colour) > 235)
        or any(triage.covers_text(annotation.box) for annotation in annotations if annotation.subtype == "/Widget")
        or any(triage.frames_label(path.box) for path in display.paths if not path.filled and _box_sized(path.box))
        or any(triage.picture_is_suspect(picture) for picture in display.pictures)
        or any(triage.paint_is_suspect(paint) for paint in triage.paints)
    )


def _dark(colour: Rgb) -> bool:
    return 0.3 * colour[0] + 0.59 * colour[1] + 0.11 * colour[2] < 100


def _alike(one: Rgb, other: Rgb) -> bool:
    most = 70 if _dark(one) else 25
    return abs(one[0] - other[0]) < most and abs(one[1] - other[1]) < most and abs(one[2] - other[2]) < most


def _box_sized(box: Box) -> bool:
    return 8 < box[3] - box[1] < 24 and 14 < box[2] - box[0] < 300


def _overlaps(text: Box, cover: Box) -> bool:
    """Whether enough of a text object lies in a box for one of its glyphs to be hidden there."""
    shared = text.clipped(cover)
    return min(shared.width, shared.height) >= 0.4 * min(text.width, text.height)


class _Triage:
    def __init__(self, display: DisplayList, placeholders: tuple[str, ...]) -> None:
        self.display, self._placeholders = display, placeholders
        self.texts = [text for text in display.texts if text.box[2] - text.box[0] > 0.02 < text.box[3] - text.box[1]]
        self.paints = list(_paints(display.paths))
        self._texts = _indexed(self.texts)
        self._paints = _indexed(self.paints)
        self._pictures = _indexed(display.pictures)
        self._paths = _indexed(display.paths)

    def cut_off(self, text: PageObject, clip: Box) -> bool:
        """Whether a whole glyph may lie outside a clip. Cells often shave a little off the text in them."""

        def cuts(box: Box) -> bool:
            level = box.width >= box.height
            overhang = max(clip.x0 - box.x0, box.x1 - clip.x1) if level else max(clip.y0 - box.y0, box.y1 - clip.y1)
            return box.share_in(clip) < 0.4 or overhang > 0.2 * min(box.width, box.height)

        return cuts(text.box) and cuts(self.display.inked_box(text))

    def unseen(self, text: PageObject) -> bool:
        """Invisible or white text is in order only on a picture or on darker paint."""
        if any(text.box.share_in(picture.box) > 0.5 for picture in self._pictures.near(text.box)):
            return False
        if text.alpha < 16:
            return text.box.width + text.box.height > 1
        beneath = [paint for paint in self._paints.near(text.box) if paint.order < text.order]
        return bool(text.box.area) and not any(text.box.share_in(paint.box) > 0.8 for paint in beneath)

    def covers_text(self, box: Box) -> bool:
        return any(_overlaps(text.box, box) for text in self._texts.near(box))

    def frames_label(self, box: Box) -> bool:
        """Whether an outline in a line of text has a short text inside, which may be an exemption code."""
        inside = [text for text in self._texts.near(box) if box.contains(text.box)]
        return bool(inside) and self._in_a_line(box) and self._labelled(box)

    def picture_is_suspect(self, picture: PageObject) -> bool:
        box = picture.box
        texts = [text for text in self._texts.near(box) if text.alpha and _overlaps(text.box, box)]
        if any(text.order < picture.order for text in texts):
            return True
        if not _THINNEST_MARK < min(box.width, box.height) < _TALLEST_MARK or box.area > 0.1 * self.display.box.area:
            return False
        return bool(texts) or self._in_a_line(box) or self._over_picture(picture)

    def paint_is_suspect(self, paint: PageObject) -> bool:
        box = paint.box
        texts = [text for text in self._texts.near(box) if _overlaps(text.box, box)]
        if any(text.order < paint.order or not text.alpha or _alike(paint.colour, text.colour) for text in texts):
            return True
        if paint.filled and paint.segments() > 60 and not _dark(paint.colour):
            return False
        if self._over_picture(paint):
            return True
        plain = paint.segments() <= 6
        if _dark(paint.colour) and (plain or min(box.width, box.height) > 6) and self._over_art(paint):
            return True
        thickness = min(box.width, box.height)
        if thickness < _THINNEST_MARK or (plain and thickness > _TALLEST_MARK and not texts):
            return False
        if not plain:  # several boxes in one path, or one with rounded corners
            return max(paint.colour) < 60 or (not texts and self._in_a_line(box))
        if not texts:
            black = max(paint.colour) < 60 and max(box.width, box.height) > 12
            return black or (min(paint.colour) < 245 and self._in_a_line(box))
        inside = sum(text.box.share_in(box) > 0.6 for text in texts)
        if inside:
            return inside <= _MOST_LABEL_OBJECTS and self._labelled(box)
        # Text that crosses the box either runs over it or skips it.
        return thickness < _TALLEST_MARK and (not self.display.text_in(box).strip() or self._labelled(box))

    @cached_property
    def _any_label(self) -> bool:
        return may_hold_label(self.display.text(), self._placeholders)

    def _labelled(self, box: Box) -> bool:
        words = self.display.text_in(box) if self._any_label else ""
        return any(map(str.isalpha, words)) and (is_exemption(words) or is_placeholder(words, self._placeholders))

    def _over_picture(self, paint: PageObject) -> bool:
        near = self._pictures.near(paint.box)
        return any(picture.order < paint.order and picture.box.meets(paint.box.grown(-2)) for picture in near)

    def _over_art(self, paint: PageObject) -> bool:
        near = self._paths.near(paint.box)
        return any(path.order < paint.order and path.box.meets(paint.box) and path.segments() > 6 for path in near)

    def _in_a_line(self, box: Box) -> bool:
        """Whether text outside the box runs up to it, or across it, at about its own height."""
        for across, reach in ((True, box.height), (False, box.width)):
            if reach > _TALLEST_MARK or (box.width if across else box.height) < 0.4 * reach:
                continue
            more, less = _NEIGHBOUR * reach, -0.3 * reach
            dx, dy = (more, less) if across else (less, more)
            for text in self._texts.near(Box(box.x0 - dx, box.y0 - dy, box.x1 + dx, box.y1 + dy)):
                height = text.box.height if across else text.box.width
                if height < 1.7 * reach and not box.grown(1).contains(text.box):
                    return True
        return False


def _indexed(things: list[PageObject]) -> BoxIndex[PageObject]:
    return BoxIndex([(thing.box, thing) for thing in things])


def _paints(paths: list[PageObject]) -> Iterator[PageObject]:
    """The paths that could hide something, with thin strips that lie side by side made into one."""
    strips: dict[tuple[bool, int, int], list[PageObject]] = defaultdict(list)
    for path in paths:
        if path.alpha < _FAINT:
            continue
        x0, y0, x1, y1 = path.box
        if y1 - y0 <= _THIN or x1 - x0 <= _THIN:
            level = y1 - y0 <= x1 - x0
            strips[(level, round(x0), round(x1)) if level else (level, round(y0), round(y1))].append(path)
        elif path.filled or path.line_width() > _THIN / 2 or (path.segments() > 12 and min(x1 - x0, y1 - y0) < 40):
            yield path
    for (level, _, _), group in strips.items():
        if len(group) > 1:
            yield from _stacks(sorted(group, key=lambda strip: strip.box[level]), level)


def _stacks(strips: list[PageObject], level: bool) -> Iterator[PageObject]:
    start = 0
    for end, strip in enumerate(strips, 1):
        if end == len(strips) or strips[end].box[level] > strip.box[2 + level] + 0.3:
            box = Box.joining(each.box for each in strips[start:end])
            if min(box.width, box.height) > _THIN:
                yield PageObject(max(each.order for each in strips[start:end]), strip.handle, None, box, strip.colour)
            start = end
