"""Turn text in any script into outlines, with HarfBuzz and whichever font has its letters."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

UNITS_PER_EM = 1000
_FONT_FOLDERS = (
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "$HOME/.local/share/fonts",
    "/System/Library/Fonts",
    "/Library/Fonts",
    "$HOME/Library/Fonts",
    "$WINDIR/Fonts",
    "$LOCALAPPDATA/Microsoft/Windows/Fonts",
)
_NO_EMBEDDING_FLAGS = 0x0202  # the bits of OS/2 fsType that forbid embedding a font, or its outlines
_REPLACEMENT_CHARACTER = "?"


@dataclass(frozen=True)
class Cluster:
    """Characters that are drawn together."""

    text: str
    advance: int
    glyphs: tuple[tuple[int, int, int], ...]  # each glyph's number in its font, and its offset
    font: Any = field(repr=False)
    missing: bool = False

    def draw(self, pen: Any) -> None:
        from fontTools.pens.transformPen import TransformPen

        for glyph, x, y in self.glyphs:
            self.font.draw_glyph_with_pen(glyph, TransformPen(pen, (1, 0, 0, 1, x, y)))


def covers(text: str, *, monospace: bool) -> bool:
    """Whether the packaged font has every character, and none is a combining mark or a control character."""
    font = _packaged(monospace)
    return all(_has(font, each) and not unicodedata.category(each).startswith(("M", "C")) for each in text)


def shaped(text: str, preferred: tuple[Path, ...], *, monospace: bool) -> Iterator[Cluster]:
    """The text's clusters from left to right. Digits and Latin words in right-to-left text keep their own order."""
    kinds = [unicodedata.bidirectional(character) for character in text]
    known_rtl = [kind in ("R", "AL") if kind in ("L", "R", "AL", "EN", "AN") else None for kind in kinds]
    base_rtl = next((kind != "L" for kind in kinds if kind in ("L", "R", "AL")), False)

    def is_rtl(index: int) -> bool:
        before = next((each for each in reversed(known_rtl[: index + 1]) if each is not None), base_rtl)
        after = next((each for each in known_rtl[index:] if each is not None), base_rtl)
        return before if before == after else base_rtl

    groups = groupby(range(len(text)), lambda index: (is_rtl(index), _font_for(text[index], preferred, monospace)))
    runs = [(rtl, font, "".join(text[index] for index in indices)) for (rtl, font), indices in groups]
    ordered: list[tuple[bool, Any, str]] = []
    for rtl, group in groupby(runs, lambda run: run[0]):
        stretch = list(group)
        if rtl:
            stretch.reverse()
        ordered = stretch + ordered if base_rtl else ordered + stretch
    for rtl, font, part in ordered:
        if font is not None:
            yield from _clusters(font, part, rtl)
        else:
            substitute = next(_clusters(_packaged(monospace), _REPLACEMENT_CHARACTER, rtl))
            yield from (replace(substitute, text=each, missing=True) for each in part)


def _clusters(font: Any, text: str, rtl: bool) -> Iterator[Cluster]:
    import uharfbuzz

    buffer = uharfbuzz.Buffer()
    buffer.add_codepoints([ord(character) for character in text])
    buffer.direction = "rtl" if rtl else "ltr"
    buffer.guess_segment_properties()
    uharfbuzz.shape(font, buffer, {"kern": False, "liga": False})
    starts = sorted({info.cluster for info in buffer.glyph_infos})
    ends = dict(zip(starts, [*starts[1:], len(text)], strict=True))
    placed = zip(buffer.glyph_infos, buffer.glyph_positions, strict=True)
    for start, group in groupby(placed, lambda each: int(each[0].cluster)):
        pen, glyphs = 0, []
        for info, position in group:
            glyphs.append((info.codepoint, pen + position.x_offset, position.y_offset))
            pen += position.x_advance
        yield Cluster(text[start : ends[start]], pen, tuple(glyphs), font)


@cache
def _font_for(character: str, preferred: tuple[Path, ...], monospace: bool) -> Any:
    return next((font for font in _fonts(preferred, monospace) if font and _has(font, character)), None)


def _fonts(preferred: tuple[Path, ...], monospace: bool) -> Iterator[Any]:
    """The fonts that are installed with redactlint, then the policy's, then the machine's."""
    yield from (_packaged(monospace), _packaged(False))
    yield from map(embeddable_font, preferred)
    for folder in _FONT_FOLDERS:
        yield from map(embeddable_font, sorted(Path(os.path.expandvars(folder)).rglob("*.[oOtT][tT][fFcC]")))


def _has(font: Any, character: str) -> bool:
    return bool(font.get_nominal_glyph(ord(character)))


def packaged_font(*, monospace: bool = False) -> bytes:
    """Fira Mono or FiraGO."""
    import pymupdf_fonts

    return bytes(pymupdf_fonts.myfont("fimo" if monospace else "figo"))


@cache
def _packaged(monospace: bool) -> Any:
    import uharfbuzz

    return _scaled(uharfbuzz.Blob(packaged_font(monospace=monospace)))


@cache
def embeddable_font(path: Path) -> Any:
    """The font in a file. None if the file is no readable TrueType or OpenType font, or may not be embedded."""
    import uharfbuzz

    if not (path.is_file() and os.access(path, os.R_OK)):
        return None
    font = _scaled(uharfbuzz.Blob.from_file_path(str(path)))
    restricted = int.from_bytes(font.face.reference_table("OS/2").data[8:10]) & _NO_EMBEDDING_FLAGS
    return font if font.face.glyph_count and not restricted else None


def _scaled(blob: Any) -> Any:
    import uharfbuzz

    font = uharfbuzz.Font(uharfbuzz.Face(blob))
    font.scale = (UNITS_PER_EM, UNITS_PER_EM)
    return font
