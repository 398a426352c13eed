"""The paper behind a line of a scan: its colour, how far that reaches, and the rules that run over it."""

from __future__ import annotations

from typing import Any

import numpy as np

from redactlint.locate.scan.components import (
    JPEG_BLOCK_PIXELS,
    RULE_EMS,
    THICKEST_RULE_EMS,
    Components,
    connected_components,
    grown,
    runs,
)
from redactlint.pdf.drawing.opencv import cv2

Span = tuple[float, float]

_SAME_PAPER_LEVELS = 14  # paper within this many levels is of one tone
_PALEST_RULE_LEVELS = 7  # by which a rule differs from its paper
_UPRIGHT_RULE_EMS = 1.2  # the least length of an upright rule
_BLUR_EMS = 0.12  # how far ink may tint its paper
_LUMA = (0.114, 0.587, 0.299)  # rules are sought by their lightness, since a JPEG smears colour into streaks


def paper_behind(components: Components, bare: Any, start: int, end: int) -> tuple[Any, list[Span]] | None:
    """The paper's colour, and the spans beside the line where it has another. None if it changes within the line."""
    pixels, step = components.scan.pixels[components.rows], max(2, round(components.em / 2))
    near = slice(max(0, start - 2 * step), end + 2 * step)
    if not bare[:, near].any():
        return None
    off = (_distance(pixels, np.median(pixels[:, near][bare[:, near]], axis=0)) > _SAME_PAPER_LEVELS) & bare
    edges = np.arange(0, bare.shape[1], step)
    wrong, counted = (np.add.reduceat(each.sum(axis=0), edges) for each in (off, bare))
    other = edges[(wrong > 0.6 * counted) & (counted > step * components.em / 2)].tolist()
    if any(start < edge and edge + step < end for edge in other):
        return None
    # Coloured print tints the paper near it in a JPEG, so the colour is taken from all the stretch that it will fill.
    low = max((edge + step for edge in other if edge <= start), default=0)
    high = min((edge for edge in other if edge > start), default=off.shape[1])
    room = slice(min(low, near.start), max(high, near.stop))
    paper = np.median(pixels[:, room][:, ::3][bare[:, room][:, ::3]], axis=0).astype(np.uint8)
    return paper, [(edge - step, edge + 2 * step) for edge in other]


def backdrop(components: Components, paper: Any, moving: Any) -> Any:
    """The rows as they would be with no print and no marks: paper, and the rules that pass behind them.

    A rule is continued through a mark, or else the hole in it would keep the mark's width.
    """
    pixels, em = components.scan.pixels[components.rows], components.em
    hidden = grown(components.marked, JPEG_BLOCK_PIXELS) | grown(moving | components.inked, max(2, _BLUR_EMS * em))
    tinted = cv2.absdiff(components.scan.grey[components.rows], np.array([paper[:3] @ _LUMA])) > _PALEST_RULE_LEVELS
    result = np.empty_like(pixels)
    result[:] = paper
    seen, thickness = tinted & ~hidden, THICKEST_RULE_EMS * em
    _draw_rules(result, pixels, seen, hidden, RULE_EMS * em, thickness)
    _draw_rules(result.swapaxes(0, 1), pixels.swapaxes(0, 1), seen.T, hidden.T, _UPRIGHT_RULE_EMS * em, thickness)
    return result


def _draw_rules(result: Any, pixels: Any, seen: Any, hidden: Any, length: float, thickness: float) -> None:
    """Draw the rules that run along the rows, each from where it is first seen or hidden to where it is last seen."""
    rules = runs(seen, 1, length)
    if not rules.any():
        return
    rules &= ~runs(seen, thickness, length)
    for row in np.flatnonzero(rules.any(axis=1)).tolist():
        [stretches], _ = connected_components(grown((seen[row] | hidden[row])[None], 0, 1))
        for stretch in np.unique(stretches[rules[row]]).tolist():
            own = stretches == stretch
            columns = slice(own.argmax() + 1, np.flatnonzero(own & seen[row])[-1] + 1)
            result[row, columns] = np.median(pixels[row][own & rules[row]], axis=0)


def _distance(pixels: Any, colour: Any) -> Any:
    """In the channel that differs most."""
    blue, green, red, _ = cv2.split(cv2.absdiff(pixels, np.asarray(colour, float)))
    return cv2.max(cv2.max(blue, green), red)
