"""What a re-set line of a scan keeps of the ink around its mark, and what goes with the mark."""

import numpy as np
import pytest
from PIL import ImageDraw

from redactlint import Severity
from redactlint.policy.load import load_settings
from tests import scans
from tests.pdfs import BASELINE, BEFORE, CLOSING, OPENING, black, body, rectangle, spot, text, width
from tests.readers import check, fixed, picture, rectangles, repair
from tests.repairs.scan.scanned import BAND, ink, printed, reasons

LONG = "Mowbrawymzan of Upper Ostick"
X0, Y0, X1, Y1 = OLD = spot(LONG)
_STRICT = load_settings("strict")
_STRICT.rules["redaction-width"].severity = Severity.MEDIUM
EVERY_GAP = _STRICT.policy()
"""`LONG` fits no name, so `strict` itself would leave it."""


def part(image, box):
    left, top, right, bottom = scans.pixels_of(box)
    return np.asarray(image)[top:bottom, left:right]


def around(content):
    """The line's opening words, between lines that give the size of print."""
    return text(OPENING, y=720) + text(CLOSING, y=600) + text(BEFORE) + content


def re_set(image, over=""):
    """The repaired file, whose one box is narrower than the old."""
    report, output = repair(scans.scan(image, over), EVERY_GAP)
    (box,) = rectangles(output)
    assert reasons(report) == []
    assert box[2] < X1 - 40
    return output


def test_a_mark_that_cuts_the_letters_of_the_next_line_is_left():
    low = "Held that the seven mere oars were a mess or worse at the fifth lock"
    deep = black((X0, BASELINE - 6.5, X1, Y1))
    data = scans.scan(scans.paper(around(text(OPENING, y=676) + text(low, X0 - 60, BASELINE - 11) + deep)))
    report, output = repair(data, EVERY_GAP)
    assert output == data
    assert "part of the next line" in reasons(report)[0]


def test_the_new_box_stops_short_of_the_line_above():
    image = scans.paper(
        around(text("a mere gap in a sea wall, " * 3, y=BASELINE + 11) + black((X0, Y0, X1, BASELINE + 7.5)))
    )
    (box,) = rectangles(re_set(image))
    assert BASELINE + 6 < box[3] < BASELINE + 9


def test_dots_and_accents_move_with_their_letters():
    accented = text("E", X1 + 95) + text("`", X1 + 96, BASELINE + 2.5)
    image = scans.paper(around(black(OLD) + text(" illicit inquiries in ", X1) + accented))
    bare, old_place = scans.bare_pictures(re_set(image)), (X1 + 40, Y0, 612, Y1 + 2)
    assert part(image, old_place).min() < 100
    assert part(bare, old_place).min() > 200


def test_pale_print_keeps_its_stops():
    after = f"q 0.68 g {text(' ext. : room two : upstairs.', X1, size=12)} Q "
    image = scans.paper(around(black(OLD) + after))
    then = (part(image, (X1 + 1, Y0, 612, Y1)) < 215).sum()
    now = (part(scans.bare_pictures(re_set(image)), (X0, Y0, 612, Y1)) < 215).sum()
    assert now == pytest.approx(then, abs=2)


@pytest.mark.parametrize(("tone", "thickness"), [(0.85, 0.5), (0, 1), (0, 4.5)])
def test_a_rule_is_drawn_on_through_the_old_mark(tone, thickness):
    rule = f"q {tone} g {rectangle(40, BASELINE - 4 - thickness, 570, BASELINE - 4)} f Q "
    image = scans.paper(around(rule + black((X0, BASELINE - 4.5 - thickness, X1, Y1 - 2))))
    row = part(scans.bare_pictures(re_set(image)), (50, BASELINE - 4.5, 560, BASELINE - 4))
    assert np.ptp(row) < 20
    assert row.max() < 230


def test_the_underline_of_the_line_above_is_no_edge_of_the_mark():
    y = Y1 + 1.5
    link = text("www.example.org/notices", X0 + 5, y + 1.5) + black((X0 + 5, y, X0 + 130, y + 0.5))
    bare = scans.bare_pictures(re_set(scans.paper(around(link + black(OLD)))))
    assert part(bare, (X0 + 6, y, X0 + 129, y + 0.5)).max() < 128


def test_grainy_paper_does_not_show_where_the_mark_was():
    image = scans.paper(around(black(OLD)))
    specks = [(x, y) for y in range(0, image.height, 7) for x in range(y % 5, image.width, 9)]
    ImageDraw.Draw(image).point(specks, fill=0)
    bare = scans.bare_pictures(re_set(image))
    assert part(bare, (X1 - 40, Y0, X1 + 60, Y1)).min() == 255


def test_a_stroke_goes_whole_with_its_round_ends():
    stroke = f"q 1 J 13 w {X0 + 7} {BASELINE + 3} m {X1 - 7} {BASELINE + 3} l S Q "
    bare = scans.bare_pictures(re_set(scans.paper(around(stroke))))
    assert part(bare, (X0, Y0 - 3, 612, Y1 + 3)).min() > 200


@pytest.mark.parametrize(
    ("lead", "edge", "kept"),
    [("Signed for the Pane", 172, True), ("Signed for  ", 172.5, True), ("Signed for  ", 172, False)],
)
def test_a_stem_stays_if_it_is_part_of_a_word_or_clear_of_the_mark(lead, edge, kept):
    line = text(lead, 170.5 - width(lead)) + black((171, BASELINE, 172, BASELINE + 7)) + black((edge, Y0, X1 - 20, Y1))
    content = text(OPENING, y=720) + text(CLOSING, y=600) + line
    bare = scans.bare_pictures(fixed(scans.scan(scans.paper(content)), EVERY_GAP))
    assert (part(bare, (171, BASELINE, 172, BASELINE + 4)).min() < 128) == kept


def test_a_label_that_breaks_through_its_box_moves_to_the_new_one():
    label = f"q 1 g {text('(b)(6)', X0 + 1, Y0 + 0.5, 'H', 12)} Q "
    image = scans.paper(around(black(OLD) + label + text(" that day.", X1)))
    output = re_set(image)
    (box,) = rectangles(output)
    last_words = (part(image, (X1 + 1, Y0, 612, Y1)) <= 200).sum()
    assert (part(scans.bare_pictures(output), (X0, Y0, 612, Y1)) <= 200).sum() == last_words
    assert (part(picture(output, scale=2), (box[0] + 1, box[1] + 1, box[2] - 1, box[3] - 1)) > 128).sum() > 100


def test_a_long_label_is_not_taken_for_the_mark():
    label = f"q 1 g {text('(b)(6) (b)(7)(C)', X0 + 3, BASELINE + 0.5, 'H', 10)} Q "
    output = re_set(scans.paper(around(text(OPENING, y=BASELINE + 16) + black(OLD) + label)))
    assert fixed(output, "strict") == output


def emblem():
    """A dark plate with a pale crest, whose foot is as high as a line."""
    crest = f"q 1 g {rectangle(332, 750, 378, 772)} f Q " + text("Harbour Board", 392, 740, "H")
    return printed("Quillfeather", black((328, 738, 382, 775)) + crest)


def test_an_emblem_keeps_every_pixel():
    data = scans.scan(emblem())
    before, after = ink(data), ink(fixed(data, "strict"))
    assert (before[BAND] != after[BAND]).any()
    assert (before[:130] == after[:130]).all()


def test_a_stray_blot_does_not_become_a_box():
    data = scans.scan(printed("Quillfeather", "q 1 J 13 w 300 740 m 300.1 740 l S Q "))
    assert (ink(data)[:130] == ink(fixed(data, "strict"))[:130]).all()


COAT = black((X0 + 2.5, Y0 + 2.5, X1 + 2.5, Y1 + 2.5))


def test_the_edge_of_a_box_that_was_painted_in_the_scan_too_is_no_secret():
    def fires(under):
        findings = check(scans.scan(scans.paper(around(under)), black(OLD))).findings
        return "graphics-under-box" in {finding.rule for finding in findings}

    assert not fires(COAT)
    assert fires(text(LONG, X0))
    assert fires(COAT + f"q 0.4 g {text(LONG, X0 + 2, BASELINE + 2, size=11)} Q ")


def test_a_box_that_was_painted_in_the_scan_too_goes_from_both():
    bare = scans.bare_pictures(re_set(scans.paper(around(COAT)), black(OLD)))
    assert part(bare, (X0, Y0, 612, Y1 + 4)).min() > 200


@pytest.mark.parametrize("off", [0, 2])
def test_a_box_in_live_text_leaves_no_copy_in_the_picture_behind(off):
    x0, y0, x1, y1 = box = spot("Mowbrawymzan")
    ground = scans.paper(black((x0 + off, y0 + off, x1 + off, y1 + off)))
    output = fixed(scans.scan(ground, body("Mowbrawymzan", removed=True) + black(box)), "strict")
    assert rectangles(output)[0][2] != pytest.approx(x1, abs=2)
    assert np.asarray(scans.bare_pictures(output)).min() > 200
