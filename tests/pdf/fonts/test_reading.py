"""Codes, advances and text, against what PDFium and reportlab make of the same fonts."""

from itertools import accumulate

import pikepdf
import pytest
from fontTools.agl import toUnicode
from pikepdf import Dictionary, Name
from reportlab.pdfbase import pdfmetrics

from redactlint.pdf.fonts import load_font
from tests.pdf.fonts import builders
from tests.pdf.fonts.builders import add_page, cmap_stream, origins, unique, width

TEXT = "Waltz, café 42"


@pytest.fixture
def pdf():
    with pikepdf.new() as document:
        yield document


def assert_as_pdfium(pdf, obj, data, tolerance=0.01):
    add_page(pdf, b"BT /F 10 Tf 10 50 Td <%s> Tj ET" % data.hex().encode(), Font=Dictionary(F=obj))
    font, seen = load_font(obj), origins(pdf)
    codes = font.codes(data)
    assert b"".join(map(font.encode, codes)) == data
    assert [font.text(code) for code in codes] == [character for character, _, _ in seen]
    axis = 2 if font.vertical else 1
    starts = list(accumulate((10 * font.widths[code] for code in codes[:-1]), initial=seen[0][axis]))
    assert starts == pytest.approx([place[axis] for place in seen], abs=tolerance)
    return font


def cid_font(encoding, ordering="Japan1", **entries):
    info = Dictionary(Registry="Adobe", Ordering=ordering, Supplement=2)
    described = Dictionary(FontName=Name.Sample, Flags=4)
    descendant = Dictionary(
        Subtype=Name.CIDFontType0, BaseFont=Name.Sample, CIDSystemInfo=info, FontDescriptor=described, **entries
    )
    return Dictionary(Type=Name.Font, Subtype=Name.Type0, Encoding=encoding, DescendantFonts=[descendant])


@pytest.mark.parametrize("embed", builders.EMBEDDINGS)
def test_embedded_fonts_read_as_in_pdfium(pdf, embed):
    obj, codes = embed(pdf, unique(TEXT))
    font = assert_as_pdfium(pdf, obj, b"".join(codes[character] for character in TEXT))
    assert font.character_widths() == {character: width(character) for character in TEXT}
    assert "+" not in font.name


@pytest.mark.parametrize("embed", [builders.win_ansi_truetype, builders.named_cff, builders.opentype, builders.type1])
def test_a_font_without_widths_is_measured_in_its_program(pdf, embed):
    obj, codes = embed(pdf, unique(TEXT))
    del obj.Widths
    assert_as_pdfium(pdf, obj, b"".join(codes[character] for character in TEXT), tolerance=0.1)


@pytest.mark.parametrize("name", pdfmetrics.standardFonts)
def test_standard_fonts_agree_with_reportlab(name):
    theirs = pdfmetrics.getFont(name)
    font = load_font(Dictionary(Subtype=Name.Type1, BaseFont=Name("/" + name), Encoding=Name.WinAnsiEncoding))
    for code, glyph in enumerate(theirs.encoding.vector):
        if glyph and glyph != "bullet":
            assert font.text(code) == toUnicode(glyph, name == "ZapfDingbats")
            assert font.widths[code] * 1000 == pytest.approx(theirs.widths[code]), glyph


@pytest.mark.parametrize("name", ["Arial,Bold", "ArialMT", "TimesNewRomanPS-ItalicMT", "CourierNew"])
def test_aliases_of_standard_fonts(pdf, name):
    assert_as_pdfium(pdf, Dictionary(Type=Name.Font, Subtype=Name.TrueType, BaseFont=Name("/" + name)), b"Wire", 0.05)


def test_a_type1_program_supplies_the_encoding(pdf):
    described = builders.descriptor(pdf, Name.Sample, 4, FontFile=builders.type1_program(pdf))
    obj = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Sample, FontDescriptor=described)
    assert assert_as_pdfium(pdf, obj, b"it's").text(ord("'")) == "\N{RIGHT SINGLE QUOTATION MARK}"


def test_a_truetype_cmap_supplies_the_text(pdf):
    obj, codes = builders.cid_truetype(pdf, "word")
    del obj.ToUnicode
    font = load_font(obj)
    assert "".join(map(font.text, font.codes(b"".join(codes.values())))) == "word"


def test_missing_width_covers_codes_outside_the_table(pdf):
    obj, _ = builders.not_embedded(pdf, "bc")
    obj.FontDescriptor.MissingWidth = 333
    assert assert_as_pdfium(pdf, obj, b"abzc").widths[ord("z")] == 0.333


@pytest.mark.parametrize(
    ("cmap", "codec", "space"),
    [("90ms-RKSJ-H", "cp932", True), ("EUC-H", "euc-jp", True), ("UniJIS-UTF16-H", "utf-16-be", False)],
)
def test_predefined_cmaps(pdf, cmap, codec, space):
    obj = cid_font(Name("/" + cmap), W=[1, 632, 500, 843, [900]], DW=950)
    font = assert_as_pdfium(pdf, obj, "AあB語C".encode(codec))
    assert (font.space_code is not None) == space


def test_vertical_writing(pdf):
    obj, codes = builders.mapped_cid_truetype(pdf, "abcd")
    obj.Encoding, descendant = Name("/Identity-V"), obj.DescendantFonts[0]
    descendant.DW2, descendant.W2 = [880, -900], [1, [-700, 500, 880], 2, 3, -600, 500, 880]
    font = assert_as_pdfium(pdf, obj, b"".join(codes[character] for character in "abdc"))
    assert [font.widths[cid] for cid in (1, 2, 4)] == [-0.7, -0.6, -0.9]
    assert font.vertical_metrics(1) == (-700, 500, 880)


def test_an_embedded_cmap_with_codes_of_two_lengths(pdf):
    body = """2 begincodespacerange <00> <7f> <8000> <ffff> endcodespacerange
        1 begincidrange <41> <5a> 34 endcidrange 1 begincidchar <8041> 843 endcidchar"""
    obj = cid_font(cmap_stream(pdf, body), W=[34, [610, 620], 843, [900]])
    obj.ToUnicode = cmap_stream(pdf, "2 beginbfrange <41> <5a> <0041> <8041> <8041> [<3042>] endbfrange")
    font = assert_as_pdfium(pdf, obj, b"A\x80ABA")
    assert font.encode(font.space_code) == b" "


def test_an_embedded_cmap_builds_on_another(pdf):
    cmap = cmap_stream(pdf, "/90ms-RKSJ-H usecmap /WMode 1 def 1 begincidchar <41> 843 endcidchar")
    font = load_font(cid_font(cmap))
    assert font.vertical
    assert "".join(map(font.text, font.codes("AB語".encode("cp932")))) == "あB語"


def test_to_unicode_with_ligatures_and_surrogates(pdf):
    obj = cid_font(Name("/Identity-H"), "Identity")
    obj.ToUnicode = cmap_stream(pdf, "2 beginbfrange <0001> <0002> <d835dc00> <0005> <0005> <00660069> endbfrange")
    assert list(map(load_font(obj).text, (2, 5, 9))) == ["\U0001d401", "fi", ""]


@pytest.mark.parametrize(("scale", "em"), [(0.001, 1), (1 / 2048, 1), (0.16, 160)])
def test_type3_size_and_direction(pdf, scale, em):
    obj, codes = builders.type3(pdf, unique("a typical line of text"))
    obj.FontMatrix = [scale, 0, 0, -scale, 0, 0]
    font = load_font(obj)
    assert font.type3
    assert font.flipped
    assert font.em == pytest.approx(em, rel=0.3)
    assert font.widths[codes["a"][0]] == pytest.approx(width("a") * scale, rel=0.001)


@pytest.mark.parametrize("obj", [Dictionary(), Name.Font, Dictionary(Subtype=Name.Type1, Widths=7, Encoding=[1])])
def test_a_broken_font_is_shown_in_helvetica(obj):
    assert load_font(obj).widths[ord("W")] == pytest.approx(pdfmetrics.stringWidth("W", "Helvetica", 1))


def test_huge_ranges_and_cycles_cost_nothing(pdf):
    cmap = cmap_stream(pdf, "1 begincidrange <0000> <ffffffff> 0 endcidrange")
    cmap.UseCMap = cmap
    obj = cid_font(cmap, "Identity", W=[0, 999_999_999, 400])
    obj.ToUnicode = cmap_stream(pdf, "1 beginbfrange <00000000> <ffffffff> <0000> endbfrange")
    assert load_font(obj).character_widths()["A"] == 400
