"""Letters that only removed text used are found, and what writers add of their own accord is not."""

import io

import pikepdf
import pytest
from pikepdf import Dictionary, Name
from reportlab.pdfbase import pdfmetrics, ttfonts
from reportlab.pdfgen.canvas import Canvas

from redactlint.pdf.fonts.subset import find_residue, font_key
from tests.pdf.fonts import builders
from tests.pdf.fonts.builders import add_page, redacted, string


def found(pdf):
    return [residue.characters for residue in find_residue(pdf)]


@pytest.mark.parametrize("embed", builders.EMBEDDINGS)
def test_removed_letters_are_found(embed):
    pdf, font = redacted(embed, "Signed by ", "Quix", " at noon")
    (residue,) = find_residue(pdf)
    assert (residue.font, residue.count, residue.characters, residue.rebuildable) == (font_key(font), 3, "Qux", True)
    assert "Qux" not in repr(residue)


@pytest.mark.parametrize("embed", builders.EMBEDDINGS)
def test_an_ordinary_subset_with_accents_and_a_spare_space_is_clean(embed):
    assert found(redacted(embed, "Café", " ", "Zoo")[0]) == []


def test_outlines_alone_are_residue():
    pdf, font = redacted(builders.cid_truetype, "ab", "Q", "c")
    font.ToUnicode = builders.to_unicode(pdf, {})
    assert found(pdf) == ["Q"]


def test_maps_alone_are_residue():
    pdf, font = redacted(builders.cid_truetype, "ab", "Q", "c")
    program = builders.to_bytes(builders.cut_vera("abc", keep_numbers=True))
    font.DescendantFonts[0].FontDescriptor.FontFile2.write(program)
    assert found(pdf) == ["Q"]


def test_a_cid_set_alone_is_residue():
    pdf, font = redacted(builders.cid_truetype, "ab", "", "c")
    font.DescendantFonts[0].FontDescriptor.CIDSet.write(b"\x80\0\x01")
    assert [residue.count for residue in find_residue(pdf)] == [1]


def test_a_font_that_shows_nothing_is_all_residue():
    assert found(redacted(builders.first_use_truetype, "", "Quix", "")[0]) == ["Qiux"]


@pytest.mark.parametrize("embed", [builders.win_ansi_truetype, builders.not_embedded])
def test_a_full_table_of_widths_is_clean(embed):
    pdf, font = redacted(embed, "Signed", "", " today")
    font.FirstChar, font.LastChar, font.Widths = 32, 126, [builders.width(chr(code)) for code in range(32, 127)]
    assert found(pdf) == []


def test_a_whole_program_under_a_subset_tag_is_clean():
    pdf, font = redacted(builders.win_ansi_truetype, "Signed", "", " today")
    font.FontDescriptor.FontFile2.write((builders.BUNDLED / "Vera.ttf").read_bytes())
    assert found(pdf) == []


def test_an_untagged_subset_is_still_a_subset():
    pdf, font = redacted(builders.named_cff, "ab", "Q", "c")
    font.BaseFont = font.FontDescriptor.FontName = Name.Sample
    assert found(pdf) == ["Q"]


def test_reportlab_adds_ascii_whatever_the_text():
    # reportlab keeps a face's first settings for the whole process, so no other test may register this one.
    pdfmetrics.registerFont(ttfonts.TTFont("VeraBold", builders.BUNDLED / "VeraBd.ttf"))
    output = io.BytesIO()
    canvas = Canvas(output, initialFontName="VeraBold")
    for text in ("Café", "Señor"):
        canvas.drawString(50, 50, text)
        canvas.showPage()
    canvas.save()
    with pikepdf.open(output) as pdf:
        assert found(pdf) == []
        del pdf.pages[1]
        assert found(pdf) == ["ñ"]


def test_fonts_that_share_a_program_cover_for_each_other():
    with pikepdf.new() as pdf:
        first, codes = builders.cid_truetype(pdf, "abxy")
        second = pdf.make_indirect(first.copy())
        content = b"BT /A 9 Tf %s Tj /B 9 Tf %s Tj ET" % (string(codes, "ab"), string(codes, "xy"))
        add_page(pdf, content, Font=Dictionary(A=first, B=second))
        assert found(pdf) == []


def test_only_a_font_that_fields_name_is_exempt():
    pdf, _ = redacted(builders.win_ansi_truetype, "ab", "Q", "c")
    pdf.Root.AcroForm = Dictionary(DR=pdf.pages[0].Resources, Fields=[Dictionary(DA="/Other 9 Tf")])
    assert found(pdf) == ["Q"]
    pdf.Root.AcroForm.Fields[0].DA = "/F 9 Tf"
    assert found(pdf) == []
