"""A rebuilt font looks and reads as before, and owes nothing to removed text."""

import io

import pikepdf
import pytest
from fontTools import t1Lib
from fontTools.cffLib import CFFFontSet
from fontTools.misc.psCharStrings import T1CharString
from fontTools.ttLib import TTFont
from pikepdf import Dictionary, Name

from redactlint.pdf.fonts.subset import find_residue, font_key, rebuild_fonts
from tests.pdf.fonts import builders
from tests.pdf.fonts.builders import add_page, appearance, form, redacted, saved, string

BEFORE, AFTER = "Signed by ", ", the café's owner (June 1984): VALUED work"
SECRETS = ["Quix", "Zamplej", "wool", ""]


def rebuild(pdf, *fonts):
    return rebuild_fonts(pdf, [font_key(font) for font in fonts])


def assert_rebuilt_unchanged(pdf, *fonts):
    before = appearance(pdf)
    result = rebuild(pdf, *fonts)
    assert result.skipped == {}
    assert result.fonts
    assert appearance(pdf) == before
    assert find_residue(pdf) == []
    return result


@pytest.mark.parametrize("embed", builders.EMBEDDINGS)
def test_the_page_is_unchanged_and_a_second_run_changes_nothing(embed):
    pdf, font = redacted(embed, BEFORE, "Quix", AFTER)
    assert len(set(appearance(pdf)["pixels"][0])) > 1
    result = assert_rebuilt_unchanged(pdf, font)
    assert (result.fonts, result.pages, result.kept_numbering) == (1, {0}, set())
    once = saved(pdf)
    assert rebuild(pdf, font).fonts == 1
    assert saved(pdf) == once


@pytest.mark.parametrize("embed", builders.EMBEDDINGS)
def test_twins_come_out_identical(embed):
    twins = [redacted(embed, BEFORE, secret, AFTER) for secret in SECRETS]
    assert len({saved(pdf) for pdf, _ in twins}) > 2
    for pdf, font in twins:
        rebuild(pdf, font)
    assert len({saved(pdf) for pdf, _ in twins}) == 1


@pytest.mark.parametrize("embed", [builders.first_use_truetype, builders.one_byte_cid_truetype, builders.type3])
@pytest.mark.parametrize("after", [AFTER, " today"])
def test_word_spacing_stays_with_the_glyph_that_had_code_32(embed, after):
    assert_rebuilt_unchanged(*redacted(embed, BEFORE, "Quix", after, b"9 Tw"))


def test_truetype_tables_describe_just_the_remaining_glyphs():
    pdf, font = redacted(builders.cid_truetype, "é", "WQ", "l")
    rebuild(pdf, font)
    described = font.DescendantFonts[0].FontDescriptor
    data = described.FontFile2.read_bytes()
    ours = TTFont(io.BytesIO(data), checkChecksums=2)
    recalculated = TTFont(io.BytesIO(data), recalcTimestamp=False)
    recalculated.ensureDecompiled()
    recalculated = TTFont(io.BytesIO(builders.to_bytes(recalculated)))
    assert len(ours.getGlyphOrder()) == 5  # with .notdef, e and the accent
    assert described.CIDSet.read_bytes() == b"\xf8"
    assert [ours.reader[tag] for tag in ("maxp", "hhea")] == [recalculated.reader[tag] for tag in ("maxp", "hhea")]
    assert ours.reader["head"][36:44] == recalculated.reader["head"][36:44]
    assert described.FontName == font.BaseFont == font.DescendantFonts[0].BaseFont


def test_cff_holds_just_the_remaining_glyphs():
    pdf, font = redacted(builders.named_cff, "ba", "Q", "c")
    rebuild(pdf, font)
    fonts = CFFFontSet()
    fonts.decompile(io.BytesIO(font.FontDescriptor.FontFile3.read_bytes()), None)
    assert fonts[0].charset == [".notdef", "a", "b", "c"]
    assert font.FontDescriptor.CharSet == "/a/b/c"


def test_type1_is_still_postscript(tmp_path):
    pdf, font = redacted(builders.type1, "ba", "Q", "c")
    rebuild(pdf, font)
    path = tmp_path / "font.pfa"
    path.write_bytes(font.FontDescriptor.FontFile.read_bytes())
    assert set(t1Lib.T1Font(path).getGlyphSet()) == {".notdef", "a", "b", "c"}


def test_a_cff_accent_keeps_its_parts():
    pdf, font = redacted(builders.named_cff, "é", "e\N{ACUTE ACCENT}Q", "")
    program = builders.cff_builder("ée\N{ACUTE ACCENT}Q", ["eacute", "e", "acute", "Q"]).font
    program["CFF "].cff[0].CharStrings["eacute"].program = [30, 200, ord("e"), 194, "endchar"]
    font.FontDescriptor.FontFile3.write(program["CFF "].compile(program))
    assert_rebuilt_unchanged(pdf, font)
    assert font.FontDescriptor.CharSet == "/acute/e/eacute"


def test_a_type1_accent_keeps_its_parts():
    pdf, font = redacted(builders.type1, "é", "Q", "")
    program = t1Lib.T1Font(builders.BUNDLED / "_er_____.pfb")
    program["CharStrings"]["eacute"] = T1CharString(program=[0, 444, "hsbw", 0, 30, 200, ord("e"), 194, "seac"])
    program["CharStrings"]["eacute"].compile()
    font.FontDescriptor.FontFile.write(program.createData())
    font.FontDescriptor.CharSet = ""
    assert_rebuilt_unchanged(pdf, font)
    assert font.FontDescriptor.CharSet == "/acute/e/eacute"


def test_metrics_that_were_measured_from_the_subset_are_measured_again():
    results = set()
    for secret in ("Qj", "l", "z"):
        pdf, font = redacted(builders.win_ansi_truetype, "one ", secret, " man")
        head = TTFont(io.BytesIO(font.FontDescriptor.FontFile2.read_bytes()))["glyf"]
        inked = [glyph for glyph in map(head.get, head.keys()) if glyph.numberOfContours]
        bottom, top = min(g.yMin for g in inked) * 1000 // 2048, max(g.yMax for g in inked) * 1000 // 2048
        described = font.FontDescriptor
        described.FontBBox, described.Descent, described.Ascent = [0, bottom, 999, top], bottom, top
        rebuild(pdf, font)
        results.add(saved(pdf))
    assert len(results) == 1


def test_vertical_metrics_follow_their_glyphs():
    pdf, font = redacted(builders.mapped_cid_truetype, "a", "Q", "bc")
    font.Encoding = Name("/Identity-V")
    font.DescendantFonts[0].W2 = [2, [-100, 0, 0, -600, 200, 700]]
    pdf.pages[0].MediaBox = [-50, -100, 50, 200]
    assert_rebuilt_unchanged(pdf, font)
    assert font.DescendantFonts[0].W2 == [2, [-600, 200, 700]]


def test_codes_without_a_map_stay_and_are_reported():
    pdf, font = redacted(builders.cid_truetype, "ab", "Q", "c")
    del font.ToUnicode
    assert assert_rebuilt_unchanged(pdf, font).kept_numbering == {font_key(font)}
    assert appearance(pdf)["characters"][0][0] == "a"


def test_only_the_strings_change():
    with pikepdf.new() as pdf:
        font, codes = builders.first_use_truetype(pdf, "Qab")
        start = b"/Span <</Alt (\\002) /N 1.50>> BDC BI /W 4 /H 1 /BPC 8 /CS /G ID (\2)' EI % note\nBT /F 9 Tf ["
        page = add_page(pdf, b"", Font=Dictionary(F=font))
        parts = (start + string(codes, "a"), b"-1.250 " + string(codes, "b") + b"]TJ ET EMC")
        page.Contents = [pdf.make_stream(part) for part in parts]
        assert_rebuilt_unchanged(pdf, font)
        assert [stream.read_bytes() for stream in page.Contents] == [start + b"<61>", b"-1.250 <62>]TJ ET EMC"]


def test_forms_and_annotations_are_recoded_once():
    with pikepdf.new() as pdf:
        font, codes = builders.mapped_cid_truetype(pdf, "Qabc")
        fonts = Dictionary(F=font)
        shared = form(pdf, b"BT 9 9 Td %s Tj ET" % string(codes, "ba"))
        add_page(pdf, b"")
        for _ in range(2):
            page = add_page(pdf, b"/F 20 Tf /X Do", Font=fonts, XObject=Dictionary(X=shared))
        stamp = form(pdf, b"BT /F 20 Tf 90 9 Td %s Tj ET" % string(codes, "c"), Resources=Dictionary(Font=fonts))
        page.Annots = [Dictionary(Subtype=Name.Stamp, Rect=[0, 0, 700, 100], AP=Dictionary(N=stamp))]
        assert assert_rebuilt_unchanged(pdf, font).pages == {1, 2}


def test_a_direct_dictionary_is_rebuilt_wherever_it_is():
    with pikepdf.new() as pdf:
        font, codes = builders.first_use_truetype(pdf, "Qab")
        for text in "ab":
            page = add_page(pdf, b"BT /F 20 Tf %s Tj ET" % string(codes, text), Font=Dictionary(F=font.copy()))
        assert assert_rebuilt_unchanged(pdf, page.Resources.Font.F).pages == {0, 1}


def test_fonts_that_share_a_program_change_together():
    with pikepdf.new() as pdf:
        first, codes = builders.cid_truetype(pdf, "abQxy")
        program = first.DescendantFonts[0].FontDescriptor.FontFile2.read_bytes()
        content = b"BT /A 20 Tf %s Tj /B 20 Tf %s Tj ET" % (string(codes, "ab"), string(codes, "xy"))
        add_page(pdf, content, Font=Dictionary(A=first, B=pdf.make_indirect(first.copy())))
        assert assert_rebuilt_unchanged(pdf, first).fonts == 2
        with pikepdf.open(io.BytesIO(saved(pdf))) as result:
            assert program not in [obj.read_bytes() for obj in result.objects if isinstance(obj, pikepdf.Stream)]


def test_an_unused_font_is_removed():
    pdf, font = redacted(builders.first_use_truetype, "ab", "", "c")
    unused = pdf.pages[0].Resources.Font.U = builders.cid_truetype(pdf, "Quix")[0]
    assert_rebuilt_unchanged(pdf, unused)
    assert list(pdf.pages[0].Resources.Font.values()) == [font]


def test_a_font_that_is_selected_but_shows_nothing_leaves_no_trace():
    results = set()
    for embed in (builders.first_use_truetype, builders.cid_cff):
        with pikepdf.new() as pdf:
            font, plain = embed(pdf, "Quix")[0], Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Courier)
            add_page(pdf, b"BT /F 20 Tf [-3000] TJ /G 20 Tf (end) Tj ET", Font=Dictionary(F=font, G=plain))
            assert_rebuilt_unchanged(pdf, font)
            results.add(saved(pdf))
    assert len(results) == 1


def test_a_whole_program_stays_while_its_tables_are_pruned():
    pdf, font = redacted(builders.win_ansi_truetype, "ab", "Q", "c")
    whole = (builders.BUNDLED / "Vera.ttf").read_bytes()
    font.BaseFont = font.FontDescriptor.FontName = Name.Sample
    font.FontDescriptor.FontFile2.write(whole)
    assert_rebuilt_unchanged(pdf, font)
    assert font.FontDescriptor.FontFile2.read_bytes() == whole
    assert (font.FirstChar, font.LastChar) == (ord("a"), ord("c"))


def make_whole(pdf, font):
    font.Widths, font.FirstChar, font.BaseFont = [500] * 256, 0, Name.Sample
    del font.FontDescriptor


def use_in_field(pdf, font):
    pdf.Root.AcroForm = Dictionary(DR=Dictionary(Font=Dictionary(F=font)), DA="/F 0 Tf", Fields=[])


def damage_program(pdf, font):
    font.FontDescriptor.FontFile2.write(b"\0\1\0\0 and no more")


def damage_content(pdf, font):
    add_page(pdf, b"BT /F 9 Tf (\1", Font=Dictionary(F=font))


def share_strings(pdf, font):
    add_page(pdf, b"", Font=Dictionary(F=Dictionary(Subtype=Name.Type1))).Contents = pdf.pages[0].Contents


@pytest.mark.parametrize(
    ("change", "reasons"),
    [
        (make_whole, []),
        (use_in_field, ["a form field needs it"]),
        (damage_program, ["its program cannot be read"]),
        (damage_content, ["content that may show it cannot be read"]),
        (share_strings, ["its strings are also shown in another font"]),
    ],
)
def test_a_font_that_must_stay_is_left_exactly_as_it_was(change, reasons):
    pdf, font = redacted(builders.first_use_truetype, "ab", "Q", "c")
    change(pdf, font)
    before = saved(pdf)
    result = rebuild(pdf, font)
    assert (result.fonts, list(result.skipped.values())) == (0, reasons)
    assert saved(pdf) == before


def test_a_draft_that_would_look_different_is_refused(monkeypatch):
    pdf, font = redacted(builders.first_use_truetype, "ab", "Q", "c")
    before = saved(pdf)
    monkeypatch.setattr("redactlint.pdf.fonts.subset.embedded.Embedded.glyph", lambda self, code: 1)
    assert rebuild(pdf, font).skipped == {font_key(font): "a glyph would look different"}
    assert saved(pdf) == before
