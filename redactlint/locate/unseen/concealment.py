"""Which glyphs cannot be seen, and why. Geometry proposes and pixels decide."""

from __future__ import annotations

import enum
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from redactlint.locate.unseen.covers import Cover
from redactlint.pdf.colour import WHITE, Colour, distance, lightness
from redactlint.pdf.drawing.raster import Pixels
from redactlint.pdf.drawing.renderer import Probe, Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import CORE_HEIGHT, Glyph, Page, Run

_COVERED_WIDTH, _COVERED_HEIGHT = 0.6, 0.7
"""The share of a glyph's core that a cover must take for the glyph to be proposed."""
_UNSEEN_ON_LIGHT, _UNSEEN_ON_DARK = 10, 40
"""The most that a hidden glyph may change the page, out of 255. The eye tells dark tones apart less well."""
_INK = 60
_SMALLEST = 0.5
"""Points. Smaller text cannot be read at any ordinary zoom."""


class Cause(enum.StrEnum):
    """Why text that is under no mark cannot be seen."""

    CROPPED = "is cropped or clipped away"
    LAYER = "is in a layer that is switched off"
    COLOUR = "has the colour of its background"
    INVISIBLE = "is invisible, with no scan beneath it"
    BEHIND = "lies behind a picture or a shape"


@dataclass
class Concealment:
    under: dict[Cover, list[Glyph]] = field(default_factory=lambda: defaultdict(list))
    """Glyphs by the cover that they lie beneath, or whose colour they have."""
    elsewhere: dict[Cause, list[Glyph]] = field(default_factory=lambda: defaultdict(list))
    annotated: dict[Cover, list[Glyph]] = field(default_factory=lambda: defaultdict(list))
    """The same for the glyphs of fields and typed comments."""
    recognised: set[Run] = field(default_factory=set)
    """The runs of an OCR layer: unseen themselves, but standing for ink that is seen."""

    def glyphs(self) -> set[Glyph]:
        groups = (*self.under.values(), *self.elsewhere.values(), *self.annotated.values())
        return {glyph for group in groups for glyph in group}


def is_scan(cover: Cover, page: Page) -> bool:
    """Whether a cover is a scanned page, or a tile of one."""
    box, whole = cover.box, page.box
    if cover.picture is None or cover.picture.pixels == (0, 0) or cover.annotation:
        return False
    return box.area > 0.05 * whole.area or box.width > 0.7 * whole.width or box.height > 0.7 * whole.height


def find_concealed(page: Page, covers: list[Cover], renderer: Renderer) -> Concealment:
    search = _Search(page, covers, renderer)
    for run in page.runs:
        if not run.empty:
            (search.consider_annotated if run.layer.annotation else search.consider)(run)
    return search.decide()


def _level_within(text: Box, window: Box, slack: float) -> bool:
    """Whether a clip only shaves the top or bottom of a level run, as a table's cells do."""
    return window.x0 - slack < text.x0 and text.x1 < window.x1 + slack and window.y0 < text.centre[1] < window.y1


def _range(pixels: Pixels) -> int:
    return int(pixels.max()) - int(pixels.min()) if pixels.size else 0


def _inked(glyph: Glyph) -> bool:
    """Whether a glyph surely has ink in its core."""
    return glyph.text[:1].isalnum()


def _alike(one: Colour | None, other: Colour | None) -> bool:
    if one is None or other is None:
        return True
    return distance(one, other) < (0.27 if lightness(one) < 0.35 else 0.08)


class _Search:
    def __init__(self, page: Page, covers: list[Cover], renderer: Renderer) -> None:
        self.page, self.renderer = page, renderer
        self.index = BoxIndex((cover.box, cover) for cover in covers if not cover.hollow)
        self.found = Concealment()
        self.proposed: list[tuple[Probe, Cover | None]] = []

    def consider(self, run: Run) -> None:
        if run.context.off:
            self.found.elsewhere[Cause.LAYER] += run.glyphs
            return
        if run.size < _SMALLEST and not run.font.type3:
            self.found.elsewhere[Cause.INVISIBLE] += run.glyphs
            return
        cropped = self._cropped(run)
        self.found.elsewhere[Cause.CROPPED] += cropped
        near = self.index.near(run.box)
        if run.invisible or self._under_scan(run, near):
            self._consider_unpainted(run, near, set(cropped))
        else:
            self._consider_painted(run, near, set(cropped))

    def consider_annotated(self, run: Run) -> None:
        """PDFium cannot leave out part of an annotation, so geometry decides, and only for solid covers."""
        near = self.index.near(run.box)
        own = [cover for cover in near if cover.annotation is run.layer.annotation and cover.solid]
        covers = [
            cover
            for cover in near
            if cover.solid
            and cover.annotation is not run.layer.annotation
            and (cover.order > run.order or (cover.dark and not own and _alike(run.colour, cover.colour)))
        ]
        for glyph, cover in self._beneath(run, covers, set()):
            self.found.annotated[cover].append(glyph)

    def decide(self) -> Concealment:
        contrasts = self.renderer.contrasts([probe for probe, _ in self.proposed if probe.box.area])
        for (glyph, _), cover in self.proposed:
            run = glyph.run
            above = cover is not None and cover.order > run.order
            if glyph in contrasts and not (cover and cover.annotation and _implied(cover)):
                dark = (cover is not None and cover.dark) or (not above and lightness(run.colour or WHITE) < 0.35)
                hidden = contrasts[glyph] <= (_UNSEEN_ON_DARK if dark else _UNSEEN_ON_LIGHT)
            else:  # pixels cannot tell, so geometry does
                hidden = cover is not None and cover.solid and (above or cover.colour is not None)
            if hidden:
                (self.found.under[cover] if cover else self.found.elsewhere[Cause.COLOUR]).append(glyph)
        for cover, glyphs in list(self.found.under.items()):
            glyphs.sort(key=lambda glyph: (glyph.run.order, glyph.position))
            # A glyph with no ink also changes nothing, so a cover that may be see-through must hide a real one.
            sure = cover.solid and (cover.order > glyphs[0].run.order or cover.colour is not None)
            if not sure and not any(map(_inked, glyphs)) and sum(not glyph.text for glyph in glyphs) < 3:
                del self.found.under[cover]
        return self.found

    def _cropped(self, run: Run) -> list[Glyph]:
        window = run.context.clip.box
        if window.contains(run.box) or (run.frame.sin == 0 and _level_within(run.box, window, 0.1 * run.size)):
            return []
        outside = (glyph for glyph in run.glyphs if glyph.box.share_in(window) < 0.05)
        # Flattening transparency leaves slivers of clip that show just the overhang of one glyph.
        return [glyph for glyph in outside if window.empty or window.share_in(glyph.box.grown(0.2 * run.size)) < 0.3]

    def _under_scan(self, run: Run, near: list[Cover]) -> bool:
        scans = [cover for cover in near if cover.order > run.order and cover.solid and is_scan(cover, self.page)]
        return sum(run.box.share_in(cover.box) for cover in scans) > 0.5

    def _consider_unpainted(self, run: Run, near: list[Cover], cropped: set[Glyph]) -> None:
        pictures = [cover for cover in near if cover.picture and run.box.share_in(cover.box) > 0.1]
        scans = [cover for cover in pictures if is_scan(cover, self.page)]
        floor = min((cover.order for cover in scans), default=0)
        marks = [cover for cover in near if cover.order > floor and cover not in scans]
        if scans and (run.invisible or self._on_paper(run, scans)):
            sound = True
        else:
            worded = not all(glyph.blank for glyph in run.glyphs)
            sound = run.invisible and worded and _range(self.renderer.overview.crop(run.box)) > _INK
        covered = set(cropped)
        beneath = list(self._beneath(run, marks, cropped))
        shown = self.renderer.look(run.box) if beneath else None
        for glyph, cover in beneath:
            # Paint over a scan hides its print even if a label is on it. Elsewhere the ink may be drawn on the cover.
            opaque = bool(scans) and cover.solid and cover.colour is not None
            if opaque or (shown and _range(shown.crop(glyph.core.clipped(cover.box.grown(-1)))) <= _UNSEEN_ON_DARK):
                self.found.under[cover].append(glyph)
                covered.add(glyph)
        if sound:
            self.found.recognised.add(run)
        else:
            cause = Cause.INVISIBLE if run.invisible else Cause.BEHIND
            self.found.elsewhere[cause] += [glyph for glyph in run.glyphs if glyph not in covered]

    def _on_paper(self, run: Run, scans: list[Cover]) -> bool:
        """Whether the picture over a run is a scan with print on it, and not a photograph or a blank."""
        return self.renderer.looks_printed(
            run.box.grown(2 * run.size).clipped(Box.joining(s.box for s in scans).grown(-2))
        )

    def _consider_painted(self, run: Run, near: list[Cover], cropped: set[Glyph]) -> None:
        colour = run.colour
        backdrops = [cover for cover in near if cover.order < run.order]
        # Paint beneath the topmost backdrop that the whole run sits on cannot show.
        grounds = [cover for cover in backdrops if cover.solid and cover.box.contains(run.box.grown(-0.25 * run.size))]
        floor = grounds[-1].order if grounds else 0
        covers = [cover for cover in near if cover.order > run.order]
        covers += [
            cover
            for cover in backdrops
            if cover.order >= floor
            and _alike(colour, cover.colour)
            and (cover.colour is not None or min(cover.box.width, cover.box.height) < 3 * run.size)
        ]
        proposed = set(cropped)
        for glyph, cover in self._beneath(run, covers, cropped):
            proposed.add(glyph)
            box = glyph.core if _inked(glyph) else glyph.box
            if cover.fills(run.frame):
                box = box.clipped(cover.box.grown(-run.size / 16))
            self.proposed.append((Probe(glyph, _narrowed(glyph, box)), cover))
        if colour is not None and _alike(WHITE, colour) and not grounds:
            bare = (glyph for glyph in run.glyphs if glyph not in proposed and not glyph.blank)
            self.proposed += [(Probe(glyph, glyph.box), None) for glyph in bare]

    def _beneath(self, run: Run, covers: list[Cover], skipped: set[Glyph]) -> Iterator[tuple[Glyph, Cover]]:
        """The glyphs that lie mostly within covers, each with the likeliest cover to be hiding it."""
        low, high = sorted((run.baseline, run.baseline + CORE_HEIGHT * run.rising))
        boxes = ((cover.within(run.frame), cover) for cover in covers)
        level = [(b, c) for b, c in boxes if min(high, b.y1) - max(low, b.y0) >= _COVERED_HEIGHT * (high - low)]
        if not level:
            return
        level.sort(key=lambda pair: (not pair[1].solid, not pair[1].dark, pair[0].area))
        first, last = min(box.x0 for box, _ in level), max(box.x1 for box, _ in level)
        for glyph in run.glyphs:
            start, end = glyph.start, glyph.end
            if end < first or start > last or glyph.blank or glyph in skipped:
                continue
            if end - start < 0.01:  # a combining mark hangs over the glyph before it
                start, end = start - 0.3 * run.size, start
            shares = [
                (share, cover)
                for box, cover in level
                if box.x0 < end and (share := (min(end, box.x1) - max(start, box.x0)) / (end - start)) > 0
            ]
            if shares and sum(share for share, _ in shares) >= _COVERED_WIDTH:
                whole = (cover for share, cover in shares if share >= _COVERED_WIDTH)
                if cover := next(whole, None) or _straddled(shares):
                    yield glyph, cover


def _straddled(shares: list[tuple[float, Cover]]) -> Cover | None:
    """For a glyph across the join of two covers, the one with more of it."""
    most, cover = max(shares, key=lambda pair: pair[0])
    apart = [share for share, other in shares if cover.box.share_in(other.box) < 0.5]
    return cover if most + sum(apart) > 0.95 else None


def _narrowed(glyph: Glyph, box: Box) -> Box:
    """Keep clear of the glyph's sides, where its neighbours' ink may reach."""
    band, inset = glyph.band(), 0.12 * glyph.width
    inner = Box(band.x0 + inset, band.y0, band.x1 - inset, band.y1).transformed(glyph.run.frame.to_page)
    if not glyph.run.frame.square:
        return Box(*glyph.core.centre, *glyph.core.centre).grown(0.18 * glyph.run.size)
    return box.clipped(inner)


def _implied(cover: Cover) -> bool:
    """Whether it is an annotation whose look is left to the viewer, so that PDFium's rendering settles nothing."""
    return cover.annotation is not None and cover.annotation.implied and cover.solid
