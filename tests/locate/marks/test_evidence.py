"""The rest of a document can tip the balance for a box that is in doubt."""

from tests import pdfs
from tests.locate.marks.test_find import BOX, GONE, shaded
from tests.pdfs import black, text
from tests.readers import check, fixed, picture

BAR = (300, 300, 380, 314)
LONE_BAR = pdfs.body() + black(BAR)


def reasons_for_the_bar(*pages):
    """Empty if it is not counted. The bar is on the first page."""
    return {why for each in check(pdfs.page(*pages)).redactions if each.page == 1 for why in each.why}


def test_a_lone_bar_is_only_doubtful():
    report = check(pdfs.page(LONE_BAR, pdfs.body()))
    assert (report.redactions, [each.confidence for each in report.findings]) == ((), ["doubtful"])


def test_a_mark_of_its_style_on_another_page_gets_it_counted():
    assert "like-other-pages" in reasons_for_the_bar(LONE_BAR, pdfs.body(), GONE + black(BOX))


def test_a_mark_of_another_style_does_not():
    assert not reasons_for_the_bar(LONE_BAR, GONE + shaded(0.75, BOX))


def test_an_exemption_code_in_the_margin_gets_it_counted():
    assert "code-in-margin" in reasons_for_the_bar(LONE_BAR + text("b7C", 560, 303))


def test_a_code_at_another_height_or_a_plain_note_does_not():
    assert not reasons_for_the_bar(LONE_BAR + text("b7C", 560, 500))
    assert not reasons_for_the_bar(LONE_BAR + text("Note", 560, 303))


def test_a_hole_of_its_size_in_a_fill_gets_it_counted():
    def with_hole(box):
        return f"q 1 g {pdfs.rectangle(36, 200, 576, 400)} {pdfs.rectangle(*box)} f* Q {LONE_BAR}"

    assert "hole-beneath" in reasons_for_the_bar(with_hole([edge + 1 for edge in BAR]))
    assert not reasons_for_the_bar(with_hole((280, 280, 400, 340)))


def test_a_mark_that_is_only_counted_stays_where_it_is_and_its_finding_says_so():
    emblem = f"q 0.2 0.4 0.8 rg {pdfs.rectangle(*BOX)} f Q q 1 g {text('(b)(6)', BOX[0] + 4, font='H', size=7)} Q "
    data = pdfs.page(text(pdfs.OPENING, y=688) + text(pdfs.BEFORE) + text(pdfs.AFTER, BOX[2]) + emblem)
    report = check(data)
    widths = [(each.fixable, each.reason) for each in report.findings if each.rule == "redaction-width"]
    assert (len(report.redactions), widths) == (
        1,
        [(False, "its mark is sure enough to be counted, but not to be moved")],
    )
    assert (picture(fixed(data, "foia")) == picture(data)).all()


def test_a_style_that_more_boxes_have_without_being_marks_is_no_evidence():
    marked = GONE + black(BOX) + black(BAR)
    assert len(check(pdfs.page(marked)).redactions) == 2
    shading = "".join(black((x, y, x + 30, y + 14)) for x, y in ((50, 50), (532, 50), (50, 728), (532, 728)))
    assert len(check(pdfs.page(marked + shading)).redactions) == 1
