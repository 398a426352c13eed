"""Redacting a few words of an ordinary page, well or badly, so that the right answer is known."""

import io
import random
import zlib
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
import pdfplumber
import pikepdf
import pypdfium2
from excising import excise
from pdfplumber.utils.exceptions import MalformedPDFException, PdfminerException
from PIL import Image
from reportlab.pdfbase.pdfmetrics import stringWidth
from viewing import Box, first_picture, has_invisible_text, letters, look_alike

LEAKING_WAYS = ("drawn", "annotation", "scan-with-ocr")
SOUND_WAYS = ("removed", "scan-without-text")
EXTENTS = ("phrase", "line", "block")


class Look(NamedTuple):
    fill: tuple[float, float, float]
    outlined: bool = False
    label_grey: float | None = None


LOOKS = {
    "black": Look((0, 0, 0)),
    "black-labelled": Look((0, 0, 0), label_grey=1),
    "grey-labelled": Look((0.8, 0.8, 0.8), label_grey=0),
    "outlined-labelled": Look((1, 1, 1), outlined=True, label_grey=0),
    "outlined": Look((1, 1, 1), outlined=True),
    "white": Look((1, 1, 1)),
    "blue": Look((0.15, 0.3, 0.7)),
}
_LOOKS_OF_SOUND_MARKS = ("black", "black-labelled", "grey-labelled", "outlined-labelled")
"""With nothing under them the other looks pass for design, and docs/limits.md says that they are not found."""
_LABELS = ("(b)(4)", "(b)(5)", "(b)(7)(E)", "7(1)(b)", "10.2.e", "REDACTED")

_PAGES_TRIED = 3
_PLACES_TRIED = 10
_LONGEST_SIDE_POINTS = 1500
_FEWEST_WORDS_ON_PAGE = 30
_FEWEST_LETTERS = 6
_LINES_IN_BLOCK = 3
_SMALLEST_TYPE_POINTS, _LARGEST_TYPE_POINTS = 7, 20
_ASCENT_EMS, _DESCENT_EMS, _LOWERCASE_EMS = 0.85, 0.25, 0.6
_WIDEST_SPACE_EMS, _WIDEST_LEADING_EMS = 1.2, 2.2
_BASELINE_SLACK_POINTS = 1
_PAPER_GREY_LEVEL, _INK_GREY_LEVEL = 220, 150
_LEAST_SHARE_OF_PAPER, _LEAST_SHARE_OF_INK = 0.5, 0.02
_SCAN_DOTS_PER_INCH = (150, 200, 300)


class Word(NamedTuple):
    text: str
    left: float
    right: float
    baseline: float
    size: float
    glyphs: range
    """Their numbers on the page, in the order of painting."""

    @property
    def core(self) -> Box:
        return Box(self.left, self.baseline, self.right, self.baseline + _LOWERCASE_EMS * self.size)


class Wear(NamedTuple):
    """What a photocopier does to a page."""

    skew: float  # in degrees, anticlockwise
    blur: float  # in points
    noise: float  # in grey levels

    def on(self, picture: Image.Image, scale: float, chance: random.Random) -> Image.Image:
        turned = np.asarray(picture.rotate(self.skew, Image.Resampling.BILINEAR, fillcolor="white"), np.float32)
        grain = np.random.default_rng(chance.getrandbits(32)).standard_normal(turned.shape, np.float32)
        worn = cv2.GaussianBlur(turned + self.noise * scale * grain, (0, 0), self.blur * scale)
        return Image.fromarray(worn.clip(0, 255).astype(np.uint8))


class Recipe(NamedTuple):
    way: str
    look: str
    extent: str


class Planted(NamedTuple):
    data: bytes
    """A PDF of one page."""
    page: int
    """Its number in the source."""
    box: Box
    text: str


def random_recipe(chance: random.Random) -> Recipe:
    way = chance.choice(LEAKING_WAYS + SOUND_WAYS)
    look = chance.choice(list(LOOKS) if way in LEAKING_WAYS else _LOOKS_OF_SOUND_MARKS)
    return Recipe(way, look, chance.choices(EXTENTS, weights=(3, 1, 1))[0])


def plant(source: Path, recipe: Recipe, chance: random.Random) -> Planted | None:
    """None if the pages that it tries have no place for such a mark, or cannot be read."""
    try:
        with pikepdf.open(source) as pdf:
            for index in chance.sample(range(len(pdf.pages)), min(_PAGES_TRIED, len(pdf.pages))):
                page = page_alone(pdf.pages[index])
                if page and (planted := _plant_on(page, index + 1, recipe, chance)):
                    return planted
    except (pikepdf.PdfError, pikepdf.PasswordError, pypdfium2.PdfiumError, PdfminerException, MalformedPDFException):
        return None
    return None


def page_alone(page: pikepdf.Page) -> bytes | None:
    """The page as a file, if its coordinates are those of its picture and it is no scan already."""
    media, crop = (Box(*map(float, box)) for box in (page.mediabox, page.cropbox))
    if page.obj.get("/Rotate", 0) or media != crop or media.left or media.bottom or max(media) > _LONGEST_SIDE_POINTS:
        return None
    if "/Annots" in page:
        del page["/Annots"]
    with pikepdf.new() as pdf:
        pdf.pages.append(page)
        data = saved(pdf)
    return None if has_invisible_text(data) else data


def _plant_on(page: bytes, number: int, recipe: Recipe, chance: random.Random) -> Planted | None:
    words, advances = read_words(page)
    if len(words) < _FEWEST_WORDS_ON_PAGE:
        return None
    picture, look = first_picture(page), LOOKS[recipe.look]
    places = list(_places(lines_of(words), recipe.extent))
    for covered in chance.sample(places, min(_PLACES_TRIED, len(places))):
        box = box_around(covered).grown(chance.uniform(0.3, 1.5), chance.uniform(0, 0.8))
        text = " ".join(word.text for word in covered)
        touched = {word for word in words if word.core.shared_area(box)}
        if not text.isascii() or letters(text).total() < _FEWEST_LETTERS or touched != set(covered):
            continue
        if not is_print_on_paper(picture, box):
            continue
        if recipe.way == "removed":
            if not (emptied := _without(page, covered, advances, box)):
                continue
            page = emptied
        data = with_paint(page, box, _paint(box, look, chance.choice(_LABELS)), recipe.way == "annotation")
        if recipe.way == "scan-with-ocr":
            data = scanned(data, words, look, chance)
        elif recipe.way == "scan-without-text":
            data = scanned(data, [], look, chance)
        return Planted(data, number, box, text)
    return None


@lru_cache(maxsize=8)  # a short file gives the same page again and again
def read_words(page: bytes) -> tuple[list[Word], list[float]]:
    """The page's level words, and the advance of each of its glyphs."""
    with pdfplumber.open(io.BytesIO(page)) as pdf:
        glyphs = pdf.pages[0].chars
        numbers = {id(glyph): number for number, glyph in enumerate(glyphs)}
        words = []
        for word in pdf.pages[0].extract_words(x_tolerance_ratio=0.15, use_text_flow=True, return_chars=True):
            first, last = word["chars"][0], word["chars"][-1]
            if word["upright"] and word["x1"] > word["x0"] and first["size"] > 0:
                painted = range(numbers[id(first)], numbers[id(last)] + 1)
                words.append(Word(word["text"], word["x0"], word["x1"], first["matrix"][5], first["size"], painted))
        return words, [glyph["adv"] for glyph in glyphs]


def lines_of(words: list[Word]) -> list[list[Word]]:
    lines = [[words[0]]]
    for word in words[1:]:
        last = lines[-1][-1]
        level = abs(word.baseline - last.baseline) < _BASELINE_SLACK_POINTS
        if level and 0 <= word.left - last.right < _WIDEST_SPACE_EMS * last.size:
            lines[-1].append(word)
        else:
            lines.append([word])
    return [line for line in lines if all(_SMALLEST_TYPE_POINTS <= word.size <= _LARGEST_TYPE_POINTS for word in line)]


def _places(lines: list[list[Word]], extent: str) -> Iterator[list[Word]]:
    """A phrase is one to three words, anywhere in a line that has others."""
    for number, line in enumerate(lines):
        if extent == "line":
            yield line
        elif extent == "phrase":
            for length in range(1, min(4, len(line))):
                yield from (line[start : start + length] for start in range(len(line) - length + 1))
        else:
            block = lines[number : number + _LINES_IN_BLOCK]
            drops = [upper[0].baseline - lower[0].baseline for upper, lower in pairwise(block)]
            if len(block) == _LINES_IN_BLOCK and all(0 < drop < _WIDEST_LEADING_EMS * line[0].size for drop in drops):
                yield [word for row in block for word in row]


def box_around(words: list[Word]) -> Box:
    return Box(
        min(word.left for word in words),
        min(word.baseline - _DESCENT_EMS * word.size for word in words),
        max(word.right for word in words),
        max(word.baseline + _ASCENT_EMS * word.size for word in words),
    )


def is_print_on_paper(picture: Image.Image, box: Box) -> bool:
    left, top, right, bottom = box.pixels(picture)
    if left < 0 or top < 0 or right > picture.width or bottom > picture.height:
        return False
    levels = picture.crop((left, top, right, bottom)).histogram()
    paper, ink = sum(levels[_PAPER_GREY_LEVEL:]) / sum(levels), sum(levels[:_INK_GREY_LEVEL]) / sum(levels)
    return paper >= _LEAST_SHARE_OF_PAPER and ink >= _LEAST_SHARE_OF_INK


def _without(page: bytes, words: list[Word], advances: list[float], box: Box) -> bytes | None:
    """The page less those words and the spaces between them, if that leaves the box blank and the rest as it was."""
    with pikepdf.open(io.BytesIO(page)) as pdf:
        if not excise(pdf, advances, range(words[0].glyphs.start, words[-1].glyphs.stop)):
            return None
        emptied = saved(pdf)
    old, new = first_picture(page), first_picture(emptied)
    ink = sum(new.crop(box.pixels(new)).histogram()[:_INK_GREY_LEVEL])
    return emptied if not ink and look_alike(old, new, outside=box) else None


def _paint(box: Box, look: Look, label: str) -> bytes:
    red, green, blue = look.fill
    content = f"{red} {green} {blue} rg 0 G 0.7 w {box.left:.3f} {box.bottom:.3f} {box.width:.3f} {box.height:.3f} re "
    content += "B" if look.outlined else "f"
    if look.label_grey is not None:
        size = min(9, 0.65 * box.height, (box.width - 3) / stringWidth(label, "Helvetica", 1))
        x, y = box.left + (box.width - stringWidth(label, "Helvetica", size)) / 2, box.top - 1.1 * size
        content += f" BT {look.label_grey} g /Planted {size:.2f} Tf {x:.3f} {y:.3f} Td <{label.encode().hex()}> Tj ET"
    return content.encode()


def with_paint(page: bytes, box: Box, paint: bytes, as_annotation: bool) -> bytes:
    with pikepdf.open(io.BytesIO(page)) as pdf:
        sheet = pdf.pages[0]
        if as_annotation:
            bounds = list(box.grown(0.5, 0.5))
            resources = {"/Font": {"/Planted": _helvetica(pdf)}}
            appearance = pdf.make_stream(paint, Subtype=pikepdf.Name.Form, BBox=bounds, Resources=resources)
            square = pikepdf.Dictionary(Subtype=pikepdf.Name.Square, Rect=bounds, F=4, AP={"/N": appearance})
            sheet.Annots = [pdf.make_indirect(square)]
        else:
            sheet.add_resource(_helvetica(pdf), pikepdf.Name.Font, pikepdf.Name.Planted)
            operators = [str(each.operator) for each in pikepdf.parse_content_stream(sheet, "q Q")]
            unclosed = max(0, operators.count("q") - operators.count("Q"))
            sheet.contents_add(b"q\n", prepend=True)
            sheet.contents_add(b"\nQ" * (unclosed + 1) + b"\n" + paint)
        return saved(pdf)


def scanned(
    page: bytes,
    ocr: list[Word],
    look: Look,
    chance: random.Random,
    *,
    in_colour: bool = False,
    wear: Wear | None = None,
) -> bytes:
    """A picture of the page, with each word of `ocr` unseen on its print."""
    with pypdfium2.PdfDocument(page) as source:
        width, height = source[0].get_size()
        scale = chance.choice(_SCAN_DOTS_PER_INCH) / 72
        picture = source[0].render(scale=scale).to_pil().convert("RGB" if in_colour else "L")
    if wear:
        picture = wear.on(picture, scale, chance)
    if set(look.fill) <= {0, 1} and not in_colour and chance.random() < 0.4:
        bitmap = picture.point(lambda level: 255 if level > _INK_GREY_LEVEL else 0, mode="1")
        data, coding, bits = zlib.compress(bitmap.tobytes()), pikepdf.Name.FlateDecode, 1
    else:
        jpeg = io.BytesIO()
        blurred = Image.fromarray(cv2.GaussianBlur(np.asarray(picture), (3, 3), 0.5))
        dulled = blurred.point(lambda level: 15 + 0.9 * level)
        dulled.save(jpeg, "JPEG", quality=chance.randint(50, 85))
        data, coding, bits = jpeg.getvalue(), pikepdf.Name.DCTDecode, 8
    content = [f"q {width:.3f} 0 0 {height:.3f} 0 0 cm /Scan Do Q"]
    for word in ocr:
        codes = word.text.encode("cp1252", errors="ignore")
        if natural_width := stringWidth(codes.decode("cp1252"), "Helvetica", word.size):
            content.append(
                f"BT 3 Tr /Planted {word.size:.2f} Tf {100 * (word.right - word.left) / natural_width:.2f} Tz "
                f"{word.left:.2f} {word.baseline:.2f} Td <{codes.hex()}> Tj ET"
            )
    with pikepdf.new() as pdf:
        image = pdf.make_stream(data, Subtype=pikepdf.Name.Image, Width=picture.width, Height=picture.height)
        image.Filter, image.BitsPerComponent = coding, bits
        image.ColorSpace = pikepdf.Name.DeviceRGB if in_colour else pikepdf.Name.DeviceGray
        sheet = pdf.add_blank_page(page_size=(width, height))
        sheet.Resources = pikepdf.Dictionary(XObject={"/Scan": image}, Font={"/Planted": _helvetica(pdf)})
        sheet.Contents = pdf.make_stream("\n".join(content).encode())
        return saved(pdf)


def _helvetica(pdf: pikepdf.Pdf) -> pikepdf.Object:
    name = pikepdf.Name
    font = pikepdf.Dictionary(
        Type=name.Font, Subtype=name.Type1, BaseFont=name.Helvetica, Encoding=name.WinAnsiEncoding
    )
    return pdf.make_indirect(font)


def saved(pdf: pikepdf.Pdf) -> bytes:
    output = io.BytesIO()
    pdf.save(output, deterministic_id=True)
    return output.getvalue()
