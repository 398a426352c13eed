"""Which gaps are found in a line, where they start, how wide they are and which words stand beside them."""

import re

import pytest

from tests import pdfs, scans
from tests.gaps import BOX, GAP, MEASURED, NAME, NAMED, X0, X1, removed, widths
from tests.pdfs import AFTER, BASELINE, BEFORE, LEFT, black, body, rectangle, spot, text, width
from tests.readers import check, fixed, found, opened, survey_of


def separately(middle=""):
    return text(BEFORE) + middle + text(pdfs.AFTER, X1)


GAPS = {
    "displacement": (GAP + black(BOX), NAMED),
    "separate operators": (separately() + black(BOX), NAMED),
    "green": (GAP + f"0 0.7 0 rg {rectangle(*BOX)} f", NAMED),
    "white with a code": (GAP + f"1 g {rectangle(*BOX)} B 0 g " + text("(b)(6)", X0 + 3, size=7), NAMED),
    "outline with a code": (separately() + f"{rectangle(*BOX)} S " + text("b7C", X0 + 3, size=7), NAMED),
    "filled with spaces": (separately(text(" " * 15, X0)) + black(BOX), NAMED),
}
BARS = "".join(
    text(f"Ward {n}", y=500 - 18 * n)
    + black((112, 497 - 18 * n, 112 + length, 510 - 18 * n))
    + text(str(length), 116 + length, 500 - 18 * n)
    for n, length in enumerate((48, 31, 66))
)
CELLS = "".join(f"{x} 640 m {x} 690 l S " for x in (72, 150, 200, 300)) + black((150, 655, 200, 672))
LEGEND = "".join(
    f"q {c} rg {x} 657 26 13 re f Q" + " " + text("Series", x + 29)
    for c, x in (("0 0 0", 72), ("1 0 0", 135), ("0 0 1", 198))
)
LOOK_ALIKES = {
    "chart bars": BARS,
    "check box": text("Tick if you agree ") + black((158, 659, 168, 669)) + text("and then sign", 171),
    "legend": LEGEND,
    "rule to write on": separately() + black((X0, BASELINE - 2, X1, BASELINE - 1.4)),
    "empty frame": separately() + rectangle(*BOX) + "S",
    "pale field": separately() + f"0.9 g {rectangle(*BOX)} f",
    "ornament beside a footer": text("Annual report") + "0.1 0.2 0.5 rg 142 658 200 11 re f",
}


@pytest.mark.parametrize("kind", GAPS)
def test_a_gap_is_found_and_rounded(kind):
    content, expected = GAPS[kind]
    assert found(pdfs.page(content)) == expected
    assert found(fixed(pdfs.page(content))) == ["name-only-redaction:low", "redaction-width:low"]


@pytest.mark.parametrize("kind", LOOK_ALIKES)
def test_other_boxes_are_no_redactions(kind):
    assert found(pdfs.page(LOOK_ALIKES[kind])) == []


def test_a_box_that_fills_its_cell_has_no_width_to_measure():
    assert found(pdfs.page(CELLS + text("Totals for year", 76) + text("none", 203))) == ["redaction-width:low"]


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ("", " was not at the hearing.", MEASURED),
        ("It was later sent on to ", "", MEASURED),
        ("From: ", "", NAMED),
        ("We then went to ", "'s house.", NAMED),
    ],
)
def test_a_gap_at_either_end_and_what_its_neighbours_say(before, after, expected):
    assert found(removed(before, after)) == expected


def test_several_gaps_on_a_line_and_one_over_two_lines():
    line = f"BT /T 12 Tf 72 660 Td [(Both ) {-width(NAME, size=1000)} ( and ) {-width('Oxenby', size=1000)}] TJ ET "
    second = LEFT + width(f"Both {NAME} and ")
    path = rectangle(*spot(NAME, before="Both ")) + rectangle(second, 657, second + width("Oxenby"), 671)
    path += rectangle(LEFT, 643, LEFT + width("Mowbrick"), 656.5)
    data = pdfs.page(line + text(" were there.", LEFT + width("Mowbrick"), 646) + path + "f")
    assert [(str(each.severity), each.redaction) for each in widths(data)] == [("high", 1), ("high", 2), ("high", 3)]
    assert [each.leakage.scheme for each in widths(fixed(data))] == ["quantized"] * 3


def test_a_gap_counts_as_rounded_only_if_the_geometry_agrees():
    def altered(pattern, replacement):
        pdf = opened(fixed(pdfs.page(GAP + black(BOX))))
        content, count = re.subn(pattern, replacement, pdf.pages[0].Contents.read_bytes())
        assert count == 1
        pdf.pages[0].Contents.write(content)
        return [(str(each.severity), each.leakage.scheme) for each in widths(pdfs.saved(pdf))]

    assert altered(rb"/Version 1", b"/Version 1") == [("low", "quantized")]
    assert altered(rb"/RedactlintGap", b"/Span") == [("low", "quantized")]
    assert altered(rb"-4200", b"-4150") == [("high", "unadjusted")]
    assert altered(rb"/Cells 7", b"/Cells 6") == [("high", "unadjusted")]


def only_gap(data):
    with survey_of(data) as survey:
        ((line, gap),) = survey.gaps()
    return line, gap


@pytest.mark.parametrize("font", pdfs.FONTS)
@pytest.mark.parametrize("deleted", [False, True], ids=["covered", "deleted"])
def test_a_gap_has_the_place_and_width_that_the_font_gave_the_name(font, deleted):
    line, gap = only_gap(pdfs.page(body(NAME, removed=deleted, font=font) + black(spot(NAME, font=font))))
    start = LEFT + width(BEFORE, font)
    assert (gap.start, gap.end) == pytest.approx((start, start + width(NAME, font)), abs=0.01)
    assert gap.width == pytest.approx(width(NAME, font), abs=0.01)
    assert (gap.before.split(), gap.after.split()) == (BEFORE.split(), AFTER.split())
    assert (line.baseline, line.start, gap.size) == pytest.approx((BASELINE, LEFT, pdfs.SIZE))


@pytest.mark.parametrize("kind", GAPS)
def test_a_gap_is_measured_alike_however_it_was_made(kind):
    _, gap = only_gap(pdfs.page(GAPS[kind][0]))
    assert (gap.start, gap.width) == pytest.approx((X0, width(NAME)), abs=0.01)
    assert (gap.before.split(), gap.after.split()) == (BEFORE.split(), AFTER.split())


@pytest.mark.parametrize("padding", [-1, 2])
def test_a_gap_is_measured_between_its_words_and_not_by_its_box(padding):
    _, gap = only_gap(pdfs.page(GAP + black((X0 - padding, 657, X1 + padding, 671))))
    assert (gap.start, gap.width) == pytest.approx((X0, width(NAME)), abs=0.01)


@pytest.mark.parametrize(("before", "after"), [("", " was not at the hearing."), ("It was later sent on to ", "")])
def test_a_gap_at_an_end_of_its_line_has_words_on_one_side(before, after):
    _, gap = only_gap(removed(before, after))
    assert (gap.start, gap.width) == pytest.approx((LEFT + width(before), width(NAME)), abs=0.01)
    assert (gap.before.split(), gap.after.split()) == (before.split(), after.split())


def test_a_gap_in_a_turned_line_is_measured_along_that_line():
    _, gap = only_gap(pdfs.page("0 1 -1 0 792 0 cm " + GAP + black(BOX)))
    assert (gap.start, gap.width) == pytest.approx((X0, width(NAME)), abs=0.01)


def test_the_words_of_another_column_are_no_neighbours():
    line, gap = only_gap(pdfs.page(GAP + black(BOX) + text("In the margin", 500)))
    assert gap.after.split() == AFTER.split()
    assert line.end == pytest.approx(X1 + width(AFTER), abs=0.01)


def test_a_gap_on_a_scan_with_no_text_is_as_wide_as_its_box():
    line, gap = only_gap(scans.scan(scans.paper(GAP + black(BOX))))
    assert (line, gap.scanned, gap.pixel) == (None, True, 1 / scans.SCALE)
    assert gap.width == pytest.approx(width(NAME), abs=2 * gap.pixel)


def test_marks_on_one_gap_share_a_number_and_those_on_the_next_gap_do_not():
    before = f"{BEFORE}{NAME} and Mr. "
    halves = [(X0, 657, X0 + 20, 671), (X0 + 20, 657, X1, 671)]
    boxes = black(halves[0]) + f"q 0.3 g {rectangle(*halves[1])} f Q " + black(spot("Oxenby", before=before))
    data = pdfs.page(text(f"{before}Oxenby on Monday.") + boxes)
    with survey_of(data) as survey:
        gaps = [gap for _, gap in survey.gaps()]
    (left, right), (other,) = (gap.marks for gap in gaps)
    assert left.number == right.number < other.number
    assert [gap.start for gap in gaps] == pytest.approx([X0, LEFT + width(before)], abs=0.01)
    assert [gap.width for gap in gaps] == pytest.approx([width(NAME), width("Oxenby")], abs=0.01)
    assert [each.number for each in check(data).redactions] == [left.number, other.number]
