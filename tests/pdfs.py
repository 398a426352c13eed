"""Build real PDFs for the tests, without any of redactlint's own code."""

import io
import re

import pikepdf
from pdfminer.fontmetrics import FONT_METRICS
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

FONTS = {"T": "Times-Roman", "H": "Helvetica", "C": "Courier", "B": "Times-Bold"}
BEFORE, AFTER = "The permit was approved by Ms. ", " after the second hearing."
LEFT, BASELINE, SIZE = 72, 660, 12
OPENING = "Minutes of the licensing panel, as taken down by the clerk on the day."
CLOSING = "The panel rose at four."


def vera_canvas(output):
    """A reportlab canvas that embeds only the letters it draws, numbered in order of first use.

    reportlab keeps a face's first settings for the whole process, so Vera is registered here and nowhere else.
    """
    pdfmetrics.registerFont(TTFont("Vera", "Vera.ttf", asciiReadable=False))
    return Canvas(output, invariant=True, initialFontName="Vera")


def width(words, font="T", size=SIZE):
    return sum(FONT_METRICS[FONTS[font]][1][char] for char in words) * size / 1000


def string(words):
    return "(" + words.replace("\\", "\\\\").replace("(", "\\(").replace(")", "\\)") + ")"


def text(words, x=LEFT, y=BASELINE, font="T", size=SIZE):
    return f"BT /{font} {size} Tf {x:.4f} {y:.4f} Td {string(words)} Tj ET\n"


def rectangle(x0, y0, x1, y1):
    return f"{x0:.3f} {y0:.3f} {x1 - x0:.3f} {y1 - y0:.3f} re "


def spot(secret="Quillfeather", *, before=BEFORE, font="T"):
    """The rectangle over the secret in `sentence`."""
    start = LEFT + width(before, font)
    return (start, BASELINE - 3, start + width(secret, font), BASELINE + 11)


def black(box):
    return f"q 0 g {rectangle(*box)} f Q\n"


def sentence(secret="Quillfeather", *, removed=False, before=BEFORE, after=AFTER, font="T"):
    """The line with the secret in it, or with a displacement in its place."""
    middle = f"{-width(secret, font, 1000):g}" if removed else string(secret)
    return f"BT /{font} {SIZE} Tf {LEFT} {BASELINE} Td [{string(before)} {middle} {string(after)}] TJ ET\n"


def body(secret="Quillfeather", **options):
    return text(OPENING, y=BASELINE + 28) + sentence(secret, **options) + text(CLOSING, y=BASELINE - 28)


def fonts(pdf):
    def font(name):
        entries = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": f"/{name}", "/Encoding": "/WinAnsiEncoding"}
        return pdf.make_indirect(pikepdf.Dictionary({key: pikepdf.Name(value) for key, value in entries.items()}))

    return pikepdf.Dictionary({f"/{key}": font(name) for key, name in FONTS.items()})


def document(*contents):
    """An open document with a page for each content string."""
    pdf = pikepdf.new()
    shared = fonts(pdf)
    for content in contents:
        page = pdf.add_blank_page()
        page.Resources = pikepdf.Dictionary(Font=shared, XObject={}, ExtGState={})
        page.Contents = pdf.make_stream(content.encode("latin-1"))
    return pdf


def form(pdf, content, box=(0, 0, 612, 792), **entries):
    resources = pikepdf.Dictionary(Font=pdf.pages[0].Resources.Font, XObject={})
    names = {"Type": pikepdf.Name.XObject, "Subtype": pikepdf.Name.Form}
    return pdf.make_stream(content.encode("latin-1"), **{"BBox": list(box), "Resources": resources, **names, **entries})


def annotate(pdf, subtype, box, page=0, **entries):
    annotation = pdf.make_indirect(
        pikepdf.Dictionary(Type=pikepdf.Name.Annot, Subtype=pikepdf.Name(subtype), Rect=list(box), **entries)
    )
    pdf.pages[page].Annots = pikepdf.Array([*pdf.pages[page].get("/Annots", []), annotation])
    return annotation


def saved(pdf, **options):
    output = io.BytesIO()
    pdf.save(output, **({"deterministic_id": True} if "encryption" not in options else {}), **options)
    return output.getvalue()


def page(*contents):
    return saved(document(*contents))


def memo(secret="Quillfeather", *, removed=False, box=True, pages=1):
    """A name under a black box; with `removed`, only its gap; without `box`, a file that is sound."""
    return page(*[body(secret, removed=removed) + (black(spot(secret)) if box else "")] * pages)


def squiggles(x0, count):
    """The paths of a row of shapes that are as intricate as letters."""
    return "".join(
        f"{x} 660 m {x + 1} 668 {x + 3} 668 {x + 4} 660 c {x + 3} 663 {x + 1} 663 {x} 660 c "
        f"{x + 1} 659 l {x + 2} 659 l h "
        for x in range(x0, x0 + 6 * count, 6)
    )


def embedded(name):
    """A name under a box, in a font of which only the used letters are embedded."""
    output = io.BytesIO()
    canvas = vera_canvas(output)
    canvas.setFont("Vera", 11)
    before = "The second was opposed by Dr. "
    canvas.drawString(72, 700, f"{before}{name} on grounds of noise.")
    canvas.drawString(72, 680, "It was refused by four votes to one.")
    start = 72 + pdfmetrics.stringWidth(before, "Vera", 11)
    canvas.rect(start, 697, pdfmetrics.stringWidth(name, "Vera", 11), 13, stroke=0, fill=1)
    canvas.save()
    return output.getvalue()


def updated(data, content):
    """An incremental save that replaces the first page's content."""
    with pikepdf.open(io.BytesIO(data)) as pdf:
        number, size, root = pdf.pages[0].Contents.objgen[0], int(pdf.trailer.Size), pdf.Root.objgen[0]
    previous = int(re.findall(rb"startxref\s+(\d+)", data)[-1])
    added = b"%d 0 obj\n<</Length %d>>\nstream\n%b\nendstream\nendobj\n" % (number, len(content), content.encode())
    table = b"xref\n%d 1\n%010d 00000 n \ntrailer\n<</Size %d/Root %d 0 R/Prev %d>>\n" % (
        number,
        len(data),
        size,
        root,
        previous,
    )
    return data + added + table + b"startxref\n%d\n%%%%EOF\n" % (len(data) + len(added))


def orphaning(pdf, orphan):
    """pikepdf writes only what can be reached, so the reference is blanked afterwards."""
    pdf.Root.Orphan = orphan
    return re.sub(rb"/Orphan \d+ 0 R", lambda found: b" " * len(found[0]), saved(pdf))
