"""Prove that text over an image or paths is visible, from one rendering of the page without its text."""

from __future__ import annotations

from redactlint.pdf.drawing.display_list import PageObject
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box

_CONTRAST_LEVELS = 80  # in some channel; a pixel that is mostly of the text's own colour falls short of this
_THINNEST_TEXT_PIXELS = 5


def lacking_contrast(renderer: Renderer, texts: list[PageObject]) -> list[PageObject]:
    """The text objects with any pixel beneath them that is near their own colour."""
    display, thinnest = renderer.display, sorted(min(each.box.width, each.box.height) for each in texts)
    whole = Box.joining(each.box for each in texts).grown(2).clipped(display.box)
    scale = min(_THINNEST_TEXT_PIXELS / thinnest[len(texts) // 10] * 1.01, 2 * renderer.scale)
    background = renderer.draw(whole, scale, leaving=display.texts) if whole.area else None

    def contrasts(text: PageObject) -> bool:
        box, colour = text.box, text.colour
        if not (background and colour) or min(box.width, box.height) * background.scale < _THINNEST_TEXT_PIXELS:
            return False
        low = (*(level - _CONTRAST_LEVELS for level in reversed(colour)), -255)
        high = (*(level + _CONTRAST_LEVELS for level in reversed(colour)), 255)
        pixels = background.crop(box)
        return bool(pixels.size) and not cv2.hasNonZero(cv2.inRange(pixels, low, high))

    return [text for text in texts if not contrasts(text)]
