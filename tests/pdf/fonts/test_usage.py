"""Text is found wherever a document can show it."""

import pickle

import pikepdf
import pytest
from pikepdf import Dictionary, Name

from redactlint.pdf.fonts.subset import font_key, font_usage
from tests.pdf.fonts.builders import add_page, appearance, form, type3

SHOW = b"BT /F 9 Tf (ab) Tj ET"


@pytest.fixture
def pdf():
    with pikepdf.new() as document:
        yield document


@pytest.fixture
def font(pdf):
    return pdf.make_indirect(Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica))


def shown(pdf, font):
    usage, key = font_usage(pdf, [font_key(font)]), font_key(font)
    assert usage.codes.get(key) == font_usage(pdf).codes.get(key)
    return bytes(usage.codes.get(key, ())), usage.pages.get(key, set())


def in_nested_form(pdf, fonts):
    inner = form(pdf, SHOW, Resources=Dictionary(Font=fonts))
    add_page(
        pdf, b"/X Do", XObject=Dictionary(X=form(pdf, b"/Y Do", Resources=Dictionary(XObject=Dictionary(Y=inner))))
    )


def inherited_by_form(pdf, fonts):
    inner = form(pdf, b"BT (ab) Tj ET", Resources=Dictionary())
    add_page(pdf, b"/F 9 Tf /X Do", Font=fonts, XObject=Dictionary(X=inner))


def in_form_without_resources(pdf, fonts):
    add_page(pdf, b"/X Do", Font=fonts, XObject=Dictionary(X=form(pdf, SHOW)))


def in_form_that_draws_itself(pdf, fonts):
    loop = form(pdf, SHOW + b" /X Do")
    loop.Resources = Dictionary(Font=fonts, XObject=Dictionary(X=loop))
    add_page(pdf, b"/X Do", XObject=Dictionary(X=loop))


def by_graphics_state(pdf, fonts):
    add_page(pdf, b"/G gs BT (ab) Tj ET", ExtGState=Dictionary(G=Dictionary(Font=[fonts.F, 9])))


def in_annotation(pdf, fonts):
    states = Dictionary(D=Dictionary(On=form(pdf, SHOW, Resources=Dictionary(Font=fonts))))
    add_page(pdf, b"").Annots = [Dictionary(Subtype=Name.Stamp, AP=states)]


def in_pattern(pdf, fonts):
    pattern = pdf.make_stream(SHOW, PatternType=1, Resources=Dictionary(Font=fonts))
    add_page(pdf, b"/Pattern cs /P scn 0 0 9 9 re f", Pattern=Dictionary(P=pattern))


def in_soft_mask(pdf, fonts):
    mask = Dictionary(S=Name.Luminosity, G=form(pdf, SHOW, Resources=Dictionary(Font=fonts)))
    add_page(pdf, b"/G gs", ExtGState=Dictionary(G=Dictionary(SMask=mask)))


def in_type3_glyph(pdf, fonts):
    outer, _ = type3(pdf, "xy")
    outer.Resources = Dictionary(Font=fonts)
    outer.CharProcs["/1"].write(b"500 0 d0 " + SHOW)
    outer.CharProcs["/2"].write(b"500 0 d0 BT /F 9 Tf (unshown) Tj ET")
    add_page(pdf, b"BT /T 9 Tf <01> Tj ET", Font=Dictionary(T=outer))


def split_over_streams(pdf, fonts):
    add_page(pdf, b"", Font=fonts).Contents = [pdf.make_stream(part) for part in (b"BT /F", b"9 Tf [(a)", b"(b)] TJ")]


def after_restored_state(pdf, fonts):
    fonts.G = Dictionary(Subtype=Name.Type1)
    add_page(pdf, b"/F 9 Tf q /G 9 Tf BT (x) Tj ET Q BT (a)' 1 2 (b)\" ET", Font=fonts)


def among_lookalikes(pdf, fonts):
    image = b"BI /W 12 /H 1 /BPC 8 /CS /G ID EI (x) Tj ( \nEI\n"
    add_page(pdf, b"/#46 9 Tf % (y) Tj\n/Tj <</Alt (z\\) Tj)>> BDC " + image + b"BT (\\141) Tj <6 2> Tj ET", Font=fonts)


@pytest.mark.parametrize(
    "place",
    [
        in_nested_form,
        inherited_by_form,
        in_form_without_resources,
        in_form_that_draws_itself,
        by_graphics_state,
        in_annotation,
        in_pattern,
        in_soft_mask,
        in_type3_glyph,
        split_over_streams,
        after_restored_state,
        among_lookalikes,
    ],
)
def test_text_is_found(pdf, font, place):
    add_page(pdf, b"")
    place(pdf, Dictionary(F=font))
    assert shown(pdf, font) == (b"ab", {1})


def test_a_shared_form_counts_on_each_page_that_draws_it(pdf, font):
    forms = Dictionary(X=form(pdf, SHOW, Resources=Dictionary(Font=Dictionary(F=font))))
    for content in (b"/X Do", b"", b"/X Do"):
        add_page(pdf, content, XObject=forms)
    assert appearance(pdf)["text"] == ["ab", "", "ab"]
    assert shown(pdf, font) == (b"ab", {0, 2})


def test_a_form_that_is_never_drawn_keeps_its_glyphs(pdf, font):
    add_page(pdf, b"", XObject=Dictionary(X=form(pdf, SHOW, Resources=Dictionary(Font=Dictionary(F=font)))))
    assert shown(pdf, font) == (b"ab", set())


def test_equal_direct_dictionaries_are_one_font(pdf):
    for text in (b"a", b"b"):
        page = add_page(pdf, b"BT /F 9 Tf (%s) Tj ET" % text, Font=Dictionary(F=Dictionary(Subtype=Name.Type1)))
    assert shown(pdf, page.Resources.Font.F) == (b"ab", {0, 1})
    assert pickle.loads(pickle.dumps(font_usage(pdf))) == font_usage(pdf)


def test_unreadable_content_casts_doubt_only_on_fonts_within_its_reach(pdf, font):
    other = pdf.make_indirect(Dictionary(Subtype=Name.Type1))
    add_page(pdf, SHOW, Font=Dictionary(F=font))
    add_page(pdf, b"BT /F 9 Tf (never closed", Font=Dictionary(F=other))
    assert font_usage(pdf).doubtful == {font_key(other)}
