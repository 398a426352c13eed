"""What PDFium shows and extracts, so that no claim of redactlint's is taken on trust."""

import unicodedata
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pypdfium2
from PIL import Image, ImageChops, ImageDraw, ImageFilter

_PIXELS_PER_POINT = 1.5
_LONGEST_SIDE_PIXELS = 3000
_NOTICEABLE_GREY_LEVELS = 40
_UNNOTICED_PIXELS = 12
_SCAN_SHARE_OF_PAGE = 0.8


class Box(NamedTuple):
    """In PDF points, from the foot of the page."""

    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def area(self) -> float:
        return self.width * self.height

    def holds_centre_of(self, other: "Box") -> bool:
        x, y = (other.left + other.right) / 2, (other.bottom + other.top) / 2
        return self.left <= x <= self.right and self.bottom <= y <= self.top

    def shared_area(self, other: "Box") -> float:
        width = min(self.right, other.right) - max(self.left, other.left)
        height = min(self.top, other.top) - max(self.bottom, other.bottom)
        return max(0, width) * max(0, height)

    def grown(self, across: float, up: float) -> "Box":
        return Box(self.left - across, self.bottom - up, self.right + across, self.top + up)

    def pixels(self, page: Image.Image) -> tuple[int, int, int, int]:
        """Its place in one of `pictures`, for a page that is upright and not so large as to be drawn smaller."""
        left, bottom, right, top = (round(edge * _PIXELS_PER_POINT) for edge in self)
        return left, page.height - top, right, page.height - bottom


def pictures(source: Path | bytes, *, annotations: bool = True) -> Iterator[Image.Image]:
    with pypdfium2.PdfDocument(source) as pdf:
        for page in pdf:
            scale = min(_PIXELS_PER_POINT, _LONGEST_SIDE_PIXELS / max(page.get_size()))
            yield page.render(scale=scale, draw_annots=annotations).to_pil().convert("L")


def first_picture(source: Path | bytes) -> Image.Image:
    return next(pictures(source))


def look_alike(old: Image.Image, new: Image.Image, *, outside: Box | None = None) -> bool:
    """Both are blurred a little first, since a letter that moves by part of a pixel looks the same."""
    if old.size != new.size:
        return False
    blur = ImageFilter.BoxBlur(1)
    difference = ImageChops.difference(old.filter(blur), new.filter(blur))
    if outside:
        ImageDraw.Draw(difference).rectangle(outside.pixels(old), fill=0)
    return sum(difference.histogram()[_NOTICEABLE_GREY_LEVELS:]) <= _UNNOTICED_PIXELS


def letters(text: str) -> Counter[str]:
    return Counter(filter(str.isalnum, unicodedata.normalize("NFKC", text)))


def extracted_letters(source: Path | bytes, level_with: Box | None = None) -> Counter[str]:
    """Those of the first page and its annotations, seen or not. Not words, since a repair may join or split those."""
    with pypdfium2.PdfDocument(source) as pdf:
        page = pdf[0]
        pypdfium2.raw.FPDFPage_Flatten(page, pypdfium2.raw.FLAT_NORMALDISPLAY)
        page.close()  # The flattened content shows only in a page that is loaded anew.
        text = pdf[0].get_textpage()
        found = []
        for index in range(text.count_chars()):
            _, bottom, _, top = text.get_charbox(index)
            if level_with is None or level_with.bottom < (bottom + top) / 2 < level_with.top:
                found.append(chr(pypdfium2.raw.FPDFText_GetUnicode(text, index)))
        return letters("".join(found))


def has_invisible_text(source: bytes) -> bool:
    with pypdfium2.PdfDocument(source) as pdf:
        texts = pdf[0].get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_TEXT])
        modes = {pypdfium2.raw.FPDFTextObj_GetTextRenderMode(text) for text in texts}
        return pypdfium2.raw.FPDF_TEXTRENDERMODE_INVISIBLE in modes


def is_scan(source: Path) -> bool:
    """Whether pictures fill one of its pages."""
    with pypdfium2.PdfDocument(source) as pdf:
        for page in pdf:
            images = page.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
            filled = sum(Box(*image.get_bounds()).area for image in images)
            if filled >= _SCAN_SHARE_OF_PAGE * page.get_width() * page.get_height():
                return True
    return False
