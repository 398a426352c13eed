"""PDFium's objects and the interpreter's records must agree in place, and not only in number."""

import pikepdf
import pytest

from redactlint import load_policy
from redactlint.engine import Job, fix_file
from redactlint.limits import Limits
from redactlint.pdf.drawing.renderer import opened
from redactlint.pdf.reading.document import Document
from tests import pdfs
from tests.readers import content_rules, error_of


def with_unknown_font(**entries):
    """The second string starts where the first ends. With no `/Widths`, each reader guesses where that is."""
    two_strings = " BT /X 12 Tf 72 300 Td (illillillillilli ) Tj (second) Tj ET"
    pdf = pdfs.document(pdfs.body() + pdfs.black(pdfs.spot()) + two_strings)
    name = pikepdf.Name
    font = pikepdf.Dictionary(Type=name.Font, Subtype=name.TrueType, BaseFont=name("/Unheard"), **entries)
    pdf.pages[0].Resources.Font.X = font
    return pdfs.saved(pdf)


def test_a_page_whose_readers_place_text_differently_is_not_passed_or_repaired():
    data = with_unknown_font()
    with Document(data, "", Limits()) as document, opened(document, 0) as renderer:
        assert len(renderer.page.runs) == len(renderer.display.texts)
    assert error_of(data).startswith("page 1: two PDF readers disagree")
    report, output = fix_file(Job(data, "test.pdf", load_policy("default")))
    assert "disagree" in report.error
    assert output is None


def test_the_same_page_with_widths_is_checked():
    data = with_unknown_font(FirstChar=32, LastChar=126, Widths=[500] * 95)
    assert content_rules(data) == ["text-under-box:critical"]


def test_paths_of_one_point_among_tiny_shapes_are_no_disagreement():
    crowd = "".join(f" 300 {y} m s 300 {y} 0.7 0.7 re S" for y in range(300, 320))
    data = pdfs.page(pdfs.body() + pdfs.black(pdfs.spot()) + " 1 J" + crowd)
    assert content_rules(data) == ["text-under-box:critical"]


@pytest.mark.parametrize("before", ["", " 50 50 m S"], ids=["equal counts", "a path that PDFium drops"])
def test_a_stroke_with_a_long_mitre_is_paired_with_its_own_record(before):
    zigzag = " 1 w 100 100 m 300 108 l 100 116 l 300 124 l S"
    with Document(pdfs.page(pdfs.body() + before + zigzag), "", Limits()) as document, opened(document, 0) as renderer:
        [stroke] = renderer.display.paths
        assert stroke.box.width > 220
        assert renderer.records[stroke].subpaths[0].box == pytest.approx((100, 100, 300, 124))
