"""The page model puts every glyph where PDFium does."""

import ctypes

import pikepdf
import pypdfium2
import pytest
from pikepdf import Dictionary, Name

from redactlint.pdf.geometry import apply
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.interpret import interpret
from tests import pdfs
from tests.readers import content_rules, fixed, picture


def ours(data):
    with Document(data) as document:
        glyphs = [glyph for run in interpret(document, 0).runs for glyph in run.glyphs if not glyph.blank]
        return [(g.text, *apply(g.run.frame.to_page, g.start, g.run.baseline + g.run.lift)) for g in glyphs]


def pdfiums(data):
    with pypdfium2.PdfDocument(data) as pdf:
        layer, found = pdf[0].get_textpage(), []
        for index in range(layer.count_chars()):
            x, y = ctypes.c_double(), ctypes.c_double()
            pypdfium2.raw.FPDFText_GetCharOrigin(layer, index, x, y)
            found.append((chr(pypdfium2.raw.FPDFText_GetUnicode(layer, index)), x.value, y.value))
        return [each for each in found if each[0].strip()]


def assert_agree(data, offset=(0, 0)):
    mine, theirs = sorted(ours(data)), sorted(pdfiums(data))
    assert [each[0] for each in mine] == [each[0] for each in theirs] != []
    for (_, x, y), (_, *expected) in zip(mine, theirs, strict=True):
        assert [x + offset[0], y + offset[1]] == pytest.approx(expected, abs=0.02)


CONTENT = {
    "spacing": "BT /T 12 Tf 1.5 Tc 4 Tw 80 Tz 3 Ts 72 700 Td (ab cd) Tj [(e) -250 (f g) 100] TJ (h) Tj ET",
    "line operators": "BT /H 10 Tf 72 700 Td (a) Tj 5 -14 TD (b) Tj T* (c) Tj 20 TL (d) ' 3 1 (e f) \" (g) Tj ET",
    "matrices": "q 0.8 0.6 -0.6 0.8 200 300 cm BT /C 1 Tf 9 0 2 11 5 5 Tm (ab) Tj 0 -1.5 Td (cd) Tj ET Q",
    "state across objects": "/B 14 Tf 2 Tc q 9 Tc Q BT 72 700 Td (ab) Tj ET BT 72 600 Td (cd) Tj ET",
    "negative size": "BT /T -12 Tf -1 0 0 -1 72 700 Tm (abc) Tj ET",
    "stray operands": "Q 7 BT /T 12 Tf 1 2 72 700 Td (a) Tj wobble 30 Td (b) Tj ET 4 5",
}


@pytest.mark.parametrize("kind", CONTENT)
def test_text_operators(kind):
    assert_agree(pdfs.page(CONTENT[kind]))


def test_nested_forms_inherit_the_text_state():
    pdf = pdfs.document("/T 12 Tf 2 Tc q 1 0 0 1 10 20 cm /Outer Do Q")
    outer = pdf.pages[0].Resources.XObject.Outer = pdfs.form(
        pdf, "0.5 0 0 0.5 0 0 cm /Inner Do", Matrix=[2, 0, 0, 1, 5, 5]
    )
    outer.Resources.XObject.Inner = pdfs.form(
        pdf, "BT /T 12 Tf 0 Tc 100 400 Td (abc) Tj ET", Matrix=[0, 1, -1, 0, 600, 0]
    )
    assert_agree(pdfs.saved(pdf))


LETTERS = "abcdefgh"


def type_3(content):
    pdf = pdfs.document(content)
    glyph = pdf.make_stream(b"60 0 0 0 50 70 d1 5 0 45 70 re f")
    pdf.pages[0].Resources.Font.X = Dictionary(
        Type=Name.Font,
        Subtype=Name.Type3,
        FontBBox=[0, 0, 50, 70],
        FontMatrix=[0.01, 0, 0, 0.01, 0, 0],
        FirstChar=97,
        LastChar=104,
        Widths=[60 + 2 * index for index in range(8)],
        Encoding=Dictionary(Differences=[97, *(Name(f"/{letter}") for letter in LETTERS)]),
        CharProcs={f"/{letter}": glyph for letter in LETTERS},
    )
    return pdfs.saved(pdf)


def type_0(content, *, vertical=False):
    """Codes of one byte and of two, through an embedded CMap."""
    pdf = pdfs.document(content)
    system = Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0)
    spaces = "2 begincodespacerange <00> <7f> <8000> <ffff> endcodespacerange "
    cids = (
        f"begincmap /WMode {int(vertical)} def {spaces} 2 begincidrange <61> <64> 1 <8001> <8004> 5 endcidrange endcmap"
    )
    texts = f"begincmap {spaces} 2 beginbfrange <61> <64> <0061> <8001> <8004> <0065> endbfrange endcmap"
    descendant = Dictionary(
        Subtype=Name.CIDFontType2, BaseFont=Name.Arial, CIDSystemInfo=system, W=[1, [500, 620], 5, 8, 700]
    )
    descendant.DW, descendant.W2 = 400, [1, 8, -900, 250, 880]
    pdf.pages[0].Resources.Font.X = Dictionary(
        Type=Name.Font,
        Subtype=Name.Type0,
        BaseFont=Name.Arial,
        DescendantFonts=[pdf.make_indirect(descendant)],
        Encoding=pdf.make_stream(cids.encode(), Type=Name.CMap, WMode=int(vertical), CIDSystemInfo=system),
        ToUnicode=pdf.make_stream(texts.encode()),
    )
    return pdfs.saved(pdf)


MIXED = "BT /X 10 Tf 1 Tc 200 700 Td [<6162 8001> -200 <63 8002 8003 64>] TJ ET "


def test_type_3_widths_go_through_the_font_matrix():
    assert_agree(type_3("BT /X 10 Tf 72 700 Td (abcdefgh) Tj ET"))


def test_an_embedded_cmap_with_codes_of_two_lengths():
    assert_agree(type_0(MIXED))


def test_vertical_writing():
    assert_agree(type_0(MIXED, vertical=True), offset=(-2.5, -8.8))  # PDFium gives the origin for level writing


@pytest.mark.parametrize(
    ("data", "left"),
    [
        (lambda: type_3("BT /X 10 Tf 72 700 Td (abcdefgh) Tj ET " + pdfs.black((84.2, 697, 104, 709))), "abfgh"),
        (lambda: type_0(MIXED + pdfs.black((213.2, 697, 236, 709))), "abgd"),
        (lambda: type_0(MIXED + pdfs.black((194, 661, 206, 683.5)), vertical=True), "abgd"),
    ],
    ids=["type 3", "embedded cmap", "vertical"],
)
def test_unusual_fonts_are_repaired(data, left):
    data = data()
    assert content_rules(data) == ["text-under-box:critical"]
    output = fixed(data)
    assert "".join(each[0] for each in pdfiums(output)) == left
    assert content_rules(output) == []
    assert (picture(output) < 100).sum() > 0.9 * (picture(data) < 100).sum()


def test_an_annotations_appearance_is_fitted_to_its_rectangle():
    pdf = pdfs.document("")
    shown = pdfs.form(pdf, pdfs.text("a", 10, 5), (0, 0, 50, 20))
    pdfs.annotate(pdf, "/FreeText", (100, 200, 200, 240), AP=pikepdf.Dictionary(N=shown))
    assert ours(pdfs.saved(pdf)) == [("a", 120, 210)]
