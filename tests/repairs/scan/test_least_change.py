"""Which lines of a scan `strict` leaves alone, and what it keeps of the others."""

import numpy as np
import pytest

from tests import scans
from tests.pdfs import BASELINE, BEFORE, CLOSING, OPENING, black, rectangle, spot, text, width
from tests.readers import check, fixed, picture, policy_of, rectangles, repair
from tests.repairs.scan.scanned import BAND, ink, printed

X0, Y0, X1, Y1 = BOX = spot()


def scanned(content):
    return scans.scan(scans.paper(text(OPENING, y=720) + text(CLOSING, y=600) + content))


def test_a_line_is_moved_only_if_its_width_finding_counts(tmp_path):
    data = scans.scan(printed("Quillfeather"))
    assert (ink(fixed(data, "strict"))[BAND] != ink(data)[BAND]).any()
    lenient = policy_of(tmp_path, "rules: {redaction-width: {severity: low}}", extends="strict")
    assert (ink(fixed(data, lenient)) == ink(data)).all()


def test_a_gap_that_fits_no_name_is_left_and_its_finding_says_why():
    data = scans.scan(printed("Mowbrawymzan of Upper Ostick and Lower Ilby"))
    report, output = repair(data, "strict")
    assert (ink(output) == ink(data)).all()
    assert ["does not fail" in each.reason for each in report.findings if each.rule == "redaction-width"] == [True]


@pytest.mark.parametrize(("cell_end", "stays"), [(X1 + 1, True), (X1 + 120, False)])
def test_a_mark_that_fills_its_cell_stays(cell_end, stays):
    rules = "".join(f"{rectangle(x, 620, x + 0.7, 700)} f " for x in (X0 - 1.7, cell_end))
    rows = "".join(text("Seen by", y=y) + text("the town clerk", X0, y) for y in (BASELINE + 16, BASELINE - 16))
    data = scanned(rows + text("Approved by") + rules + black(BOX) + text("Sent", cell_end + 8))
    assert len(check(data, "strict").redactions) == 1
    assert (ink(fixed(data, "strict")) == ink(data)).all() == stays


def test_the_last_letter_of_a_word_that_nearly_touches_the_mark_stays():
    end = 72 + width("It was seen in April")
    box = black((end - 0.3, Y0 - 2, end + 55, Y1 + 1))
    data = scanned(text("It was seen in April") + box + text(", late", end + 55))
    output = fixed(data, "strict")
    stem = (slice(2 * (792 - BASELINE - 7), 2 * (792 - BASELINE - 1)), slice(round(2 * end) - 6, round(2 * end) - 2))
    assert rectangles(output)
    assert ink(output)[stem].sum() == ink(data)[stem].sum() > 10


def test_two_marks_that_touch_keep_both_labels():
    middle = X0 + 42
    boxes = black((X0, Y0, middle, Y1)) + black((middle, Y0 - 1.5, middle + 42, Y1 - 1.5))
    labels = text("(b)(6)", X0 + 8, BASELINE + 1, "H", 8) + text("(b)(4)", middle + 8, BASELINE, "H", 8)
    data = scanned(text(BEFORE) + boxes + f"q 1 g {labels} Q " + text(" that day.", middle + 42))

    def lettering(pdf, box):
        left, top, right, bottom = scans.pixels_of((box[0] + 1, box[1] + 1, box[2] - 1, box[3] - 1))
        return (picture(pdf, scale=2)[top:bottom, left:right] > 128).sum()

    output = fixed(data, "strict")
    before = lettering(data, (X0, Y0, middle + 42, Y1 - 1.5))
    assert rectangles(output)
    assert sum(lettering(output, box) for box in rectangles(output)) > 0.7 * before


def test_a_label_that_nearly_cuts_off_the_end_of_its_box_leaves_no_piece_behind():
    label = f"q 1 g {text('(b)(6)', X0 + 0.3, Y0 + 2.8, 'H', 13)} Q "
    output = fixed(scanned(text(BEFORE) + black(BOX) + label), "strict")
    left, top, _, bottom = scans.pixels_of(BOX)
    assert np.asarray(scans.bare_pictures(output))[top:bottom, left:].min() > 200


def test_words_are_not_moved_over_a_dot_leader():
    end = X0 + 30
    dots = "".join(text(".", x, size=9) for x in range(round(end + width(" and 8z")) + 6, 520, 12))
    data = scanned(text(BEFORE) + black((X0, Y0, end, Y1)) + text(" and 8z", end) + dots)
    report, output = repair(data, "strict")
    leader = (BAND, slice(2 * round(end + width(" and 8z") + 5), None))
    assert (ink(output) != ink(data)).any()
    assert (ink(output)[leader] == ink(data)[leader]).all()
    assert "redaction-rectangle" in {each.rule for each in report.findings}
