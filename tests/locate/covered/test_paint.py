"""Paint that PDFium's list of objects does not describe as viewers draw it."""

import io

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pikepdf import Dictionary, Name

from tests import pdfs
from tests.pdfs import black, body, spot, text
from tests.readers import check, content_rules, fixed, holds, picture, words

SECRET = "Quillfeather"
BOX = X0, Y0, X1, Y1 = spot()
MIDDLE = (Y0 + Y1) / 2
WIDTHS = {"FirstChar": 65, "LastChar": 122, "Widths": [395] * 58}
LETTER = "60 0 m 60 700 l 340 700 l 340 620 l 140 620 l 140 0 l f"


def type3(pdf, procedure):
    names = sorted(set(SECRET))
    differences = [item for name in names for item in (ord(name), Name(f"/{name}"))]
    procedures = Dictionary({f"/{name}": pdf.make_stream(procedure.encode()) for name in names})
    shape = {"FontBBox": [0, -200, 395, 800], "FontMatrix": [0.001, 0, 0, 0.001, 0, 0]}
    return Dictionary(Subtype=Name.Type3, CharProcs=procedures, Encoding=Dictionary(Differences=differences), **shape)


def block_font(pdf):
    pen, names = TTGlyphPen(None), [".notdef", *sorted(set(SECRET))]
    pen.moveTo((0, -200))
    for corner in ((0, 800), (395, 800), (395, -200)):
        pen.lineTo(corner)
    pen.closePath()
    builder, glyph = FontBuilder(1000), pen.glyph()
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({ord(name): name for name in names[1:]})
    builder.setupGlyf(dict.fromkeys(names, glyph))
    builder.setupHorizontalMetrics(dict.fromkeys(names, (395, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupPost()
    builder.save(program := io.BytesIO())
    descriptor = Dictionary(FontName=Name.Blocks, Flags=32, FontFile2=pdf.make_stream(program.getvalue()))
    descriptor.FontBBox = [0, -200, 395, 800]
    return Dictionary(
        Subtype=Name.TrueType, BaseFont=Name.Blocks, FontDescriptor=descriptor, Encoding=Name.WinAnsiEncoding
    )


def set_in(make_font):
    pdf = pdfs.document(body(removed=True) + text(SECRET, X0, font="Odd"))
    font = pdf.pages[0].Resources.Font.Odd = pdf.make_indirect(make_font(pdf))
    for key, value in {"Type": Name.Font, **WIDTHS}.items():
        font[f"/{key}"] = value
    return pdfs.saved(pdf)


@pytest.mark.parametrize("policy", ["default", "preserve-layout"])
@pytest.mark.parametrize(
    "font",
    [block_font, lambda pdf: type3(pdf, "395 0 0 -200 395 800 d1 0 -200 395 1000 re f")],
    ids=["TrueType", "Type 3"],
)
def test_a_word_in_a_font_of_blocks_gives_way_to_a_box(font, policy):
    data = set_in(font)
    assert content_rules(data) == ["text-under-box:critical"]
    assert [each.why for each in check(data).redactions] == [("block-font",)]
    output = fixed(data, policy)
    assert words(output) == words(pdfs.page(body(removed=True)))
    assert picture(output)[round(792 - MIDDLE), round(X0) + 3 : round(X1) - 3].max() == 0


@pytest.mark.parametrize(
    ("procedure", "hidden"),
    [(f"395 0 d0 1 g {LETTER}", True), ("395 0 d0", True), (f"395 0 d0 0 0 1 rg {LETTER}", False)],
)
def test_type_3_glyphs_are_judged_by_what_they_paint(procedure, hidden):
    data = set_in(lambda pdf: type3(pdf, procedure))
    assert content_rules(data) == ["text-under-box:critical"] * hidden
    assert (SECRET in words(fixed(data))) != hidden


ANNOTATIONS = {
    "/Square": {},
    "/Ink": {"InkList": [[X0, MIDDLE, X1, MIDDLE]]},
    "/FreeText": {"DA": "0 0 0 rg /T 12 Tf", "Contents": " "},
}


@pytest.mark.parametrize("subtype", ANNOTATIONS)
def test_a_thick_border_in_the_default_colour_covers_text_and_a_thin_one_does_not(subtype):
    def made(width):
        pdf = pdfs.document(body())
        pdfs.annotate(pdf, subtype, BOX, BS=Dictionary(W=width), **ANNOTATIONS[subtype])
        return pdfs.saved(pdf)

    thick = made(14 if subtype == "/Ink" else 7)
    assert content_rules(thick) == ["text-under-box:critical"]
    assert not holds(fixed(thick), SECRET)
    assert content_rules(made(0.5)) == []


@pytest.mark.parametrize(("redrawn", "expected"), [(True, ["text-under-box:critical"]), (False, [])])
def test_a_background_that_the_viewer_is_asked_to_draw_covers_text(redrawn, expected):
    pdf = pdfs.document(body())
    empty = Dictionary(N=pdfs.form(pdf, "/Tx BMC EMC", (0, 0, 60, 14)))
    widget = pdfs.annotate(pdf, "/Widget", BOX, FT=Name.Tx, T="a", AP=empty, MK=Dictionary(BG=[0]))
    pdf.Root.AcroForm = Dictionary(Fields=[widget], NeedAppearances=redrawn)
    data = pdfs.saved(pdf)
    assert (content_rules(data), holds(fixed(data), SECRET)) == (expected, not redrawn)


@pytest.mark.parametrize("in_form", [False, True])
def test_cs_resets_the_colour_to_black(in_form):
    def made(content):
        pdf = pdfs.document(body("Marsh") + ("/X Do" if in_form else content))
        if in_form:
            pdf.pages[0].Resources.XObject.X = pdfs.form(pdf, content)
        return pdfs.saved(pdf)

    notice = "1 g /DeviceGray cs " + text(f"Ask {SECRET} today", y=500)
    assert content_rules(made(notice), "foia") == []
    assert "text-under-box:critical" in content_rules(made(black((70, 496, 190, 512)) + notice))
    assert content_rules(made(notice.replace(" cs ", " cs 1 sc "))) == ["hidden-text:critical"]
