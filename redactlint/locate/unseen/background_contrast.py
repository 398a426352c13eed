"""The second proof that text is seen, for text on a picture or on art: one drawing shows every such ground."""

from __future__ import annotations

from redactlint.pdf.drawing.display_list import PageObject
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box

_CONTRAST = 80
"""Levels, in some channel. A pixel that is mostly of the text's own colour falls short of this."""
_FEWEST_PIXELS = 5
"""Across the text."""


def lacking_contrast(renderer: Renderer, texts: list[PageObject]) -> list[PageObject]:
    """Those with any pixel beneath them that is near their own colour."""
    display, thinnest = renderer.display, sorted(min(each.box.width, each.box.height) for each in texts)
    box = Box.joining(each.box for each in texts).grown(2).clipped(display.box)
    scale = min(_FEWEST_PIXELS / thinnest[len(texts) // 10] * 1.01, 2 * renderer.scale)
    ground = renderer.draw(box, scale, leaving=display.texts) if box.area else None

    def contrasts(text: PageObject) -> bool:
        if not (ground and text.colour) or min(text.box.width, text.box.height) * ground.scale < _FEWEST_PIXELS:
            return False
        low, high = ((*(level + side * _CONTRAST for level in text.colour[::-1]), 255 * side) for side in (-1, 1))
        pixels = ground.crop(text.box)
        return bool(pixels.size) and not cv2.hasNonZero(cv2.inRange(pixels, low, high))

    return [text for text in texts if not contrasts(text)]
