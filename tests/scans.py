"""Scanned pages for the tests, in each of the codecs that scanners use."""

import io
import zlib

import numpy as np
import pikepdf
import pypdfium2
from PIL import Image, ImageDraw

from tests import pdfs

SCALE = 2
PLACED = "q 612 0 0 792 0 0 cm /Scan Do Q\n"


def pixels_of(box):
    return tuple(round(SCALE * value) for value in (box[0], 792 - box[3], box[2], 792 - box[1]))


def paper(content=None, *, fill=None, outline=None, box=None):
    """A page as a scanner sees it, with a box painted on first if `fill` is given."""
    with pypdfium2.PdfDocument(pdfs.page(content or pdfs.body())) as pdf:
        image = pdf[0].render(scale=SCALE).to_pil().convert("L")
    if fill is not None:
        ImageDraw.Draw(image).rectangle(pixels_of(box or pdfs.spot()), fill=fill, outline=outline, width=2)
    return image


def packed(image, codec, **options):
    output = io.BytesIO()
    image.save(output, codec, **options)
    return output.getvalue()


def group_4(image):
    tiff = Image.open(
        io.BytesIO(
            packed(
                image.point(lambda v: 255 * (v < 128)).convert("1"),
                "TIFF",
                compression="group4",
                tiffinfo={278: image.height},
            )
        )
    )
    tiff.fp.seek(tiff.tag_v2[273][0])
    return tiff.fp.read(tiff.tag_v2[279][0])


def jbig2(image):
    """One page segment and one generic region, which JBIG2 may code as a fax."""

    def segment(number, kind, data):
        return number.to_bytes(4) + bytes([kind, 0, 1]) + len(data).to_bytes(4) + data

    size = image.width.to_bytes(4) + image.height.to_bytes(4)
    return segment(0, 48, size + bytes(11)) + segment(1, 38, size + bytes(9) + b"\1" + group_4(image))


def xobject(pdf, image, codec="flate"):
    bits = np.packbits(np.asarray(image) > 127, axis=1).tobytes()
    fax = {"DecodeParms": pikepdf.Dictionary(K=-1, Columns=image.width), "BitsPerComponent": 1}
    palette = [pikepdf.Name.Indexed, pikepdf.Name.DeviceGray, 255, bytes(range(255, -1, -1))]
    data, name, entries = {
        "flate": lambda: (zlib.compress(image.tobytes()), "/FlateDecode", {}),
        "rgb": lambda: (
            zlib.compress(image.convert("RGB").tobytes()),
            "/FlateDecode",
            {"ColorSpace": pikepdf.Name.DeviceRGB},
        ),
        "indexed": lambda: (
            zlib.compress((255 - np.asarray(image)).tobytes()),
            "/FlateDecode",
            {"ColorSpace": palette},
        ),
        "stencil": lambda: (
            zlib.compress(bits),
            "/FlateDecode",
            {"ImageMask": True, "BitsPerComponent": 1, "ColorSpace": None},
        ),
        "jpeg": lambda: (packed(image, "JPEG", quality=70), "/DCTDecode", {}),
        "colour jpeg": lambda: (packed(image, "JPEG"), "/DCTDecode", {"ColorSpace": pikepdf.Name.DeviceRGB}),
        "cmyk jpeg": lambda: (
            packed(image.convert("CMYK"), "JPEG"),
            "/DCTDecode",
            {"ColorSpace": pikepdf.Name.DeviceCMYK, "Decode": [1, 0] * 4},
        ),
        "jpeg 2000": lambda: (packed(image, "JPEG2000", quality_layers=[60], irreversible=True), "/JPXDecode", {}),
        "fax": lambda: (group_4(image), "/CCITTFaxDecode", fax),
        "jbig2": lambda: (jbig2(image), "/JBIG2Decode", {"BitsPerComponent": 1}),
    }[codec]()
    entries = {"ColorSpace": pikepdf.Name.DeviceGray, "BitsPerComponent": 8, **entries}
    entries = {key: value for key, value in entries.items() if value is not None}
    return pdf.make_stream(
        data, Subtype=pikepdf.Name.Image, Width=image.width, Height=image.height, Filter=pikepdf.Name(name), **entries
    )


def document(image, over="", codec="flate", under=""):
    pdf = pdfs.document(under + PLACED + over)
    pdf.pages[0].Resources.XObject.Scan = xobject(pdf, image, codec)
    return pdf


def scan(image, over="", codec="flate", under=""):
    return pdfs.saved(document(image, over, codec, under))


def ocr(content):
    return f"q 3 Tr {content} Q\n"


def bare_pictures(data, page=0):
    """The page with its images alone, as someone sees it who lifts the boxes off."""
    with pypdfium2.PdfDocument(data) as pdf:
        view = pdf[page]
        for obj in view.get_objects():
            if obj.type in (pypdfium2.raw.FPDF_PAGEOBJ_PATH, pypdfium2.raw.FPDF_PAGEOBJ_TEXT):
                pypdfium2.raw.FPDFPageObj_SetIsActive(obj.raw, False)
        return view.render(scale=SCALE).to_pil().convert("L")


def contrast(image, box):
    left, top, right, bottom = pixels_of(box)
    return int(np.ptp(np.asarray(image)[top + 4 : bottom - 4, left + 4 : right - 4]))
