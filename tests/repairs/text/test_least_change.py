"""What a repair leaves as it was: the extent of a passage, a table's rows, and the page's margins."""

import pytest

from tests import pdfs
from tests.pdfs import black, text, width
from tests.readers import chars, fixed, found, line_at, rectangles, repair

FULL = "The panel sat for most of the morning, and each of its members had read the whole of the file before"
EDGE = 72 + width(FULL)
ABOVE = "".join(text(FULL, y=y) for y in (750, 736, 722))
LEAD = "The officer wrote that "


def box(x0, x1, baseline):
    return black((x0, baseline - 3, x1, baseline + 10))


def passage(last):
    """Four withheld lines with ragged ends, and `last` points of a fifth."""
    first = text(LEAD, y=680) + box(72 + width(LEAD), EDGE - 9, 680)
    middle = "".join(box(72, EDGE - short, y) for short, y in ((21, 666), (4, 652), (15, 638)))
    return pdfs.page(ABOVE + first + middle + box(72, 72 + last, 624) + text(" and so it ended.", 72 + last, 624))


def test_a_withheld_passage_keeps_its_lines_and_is_squared_to_the_paragraph():
    boxes = sorted(rectangles(fixed(passage(150), "strict")), key=lambda each: -each[1])
    assert len(boxes) == 5
    assert [each[2] for each in boxes[:4]] == pytest.approx([EDGE] * 4, abs=1)
    assert boxes[4][2] - boxes[4][0] == pytest.approx(216, abs=0.1)


def test_passages_that_end_a_little_apart_give_the_same_bytes():
    assert fixed(passage(150), "strict") == fixed(passage(171), "strict") != fixed(passage(120), "strict")


@pytest.mark.parametrize(("old", "new"), [(30, 72), (190, 72), (230, 288), (300, 360)])
def test_one_fixed_width_is_only_for_a_gap_that_a_name_could_fill(old, new):
    start = 72 + width("Paid to ")
    data = pdfs.page(ABOVE + text("Paid to ") + box(start, start + old, 660) + text(" today.", start + old))
    report, output = repair(data, "strict")
    ((x0, _, x1, _),) = rectangles(output)
    assert x1 - x0 == pytest.approx(new, abs=0.1)
    assert ("length that was removed" in " ".join(each.message for each in report.repairs)) == (new > 72)
    assert fixed(output, "strict") == output


def test_a_filing_stamp_near_the_papers_edge_does_not_widen_the_margins():
    lead = "The panel sat for most of the morning, and each of its members had read the file of Mr. "
    start = 72 + width(lead)
    last = text(lead) + box(start, start + 16, 660) + text(" then.", start + 16)
    output = fixed(pdfs.page(text("Filed 4 May", 10, 775, size=8) + ABOVE + last), "strict")
    assert rectangles(output)[0][2] > start + 30
    assert line_at(output, 660)[-1]["x1"] < EDGE + 13


def test_a_box_over_whole_lines_is_not_rounded_up_into_the_margin():
    """It is taken to stand for one line in the size of the heading, and so has wide cells."""
    below = text(FULL, y=666) + text(FULL, y=652) + text("Findings", y=500, size=22)
    output = fixed(pdfs.page(ABOVE + black((72, 678, EDGE, 718)) + below))
    ((x0, _, x1, _),) = rectangles(output)
    assert x0 == pytest.approx(72, abs=0.1)
    assert EDGE - 16 < x1 < EDGE - 0.1
    assert fixed(output) == output


def test_a_lone_box_keeps_its_cells_between_ragged_lines_and_the_margin():
    ragged = FULL.removesuffix(" file before")
    lines = "".join(text(ragged, y=y) for y in (750, 736, 722))
    label = f"q 1 g {text('(b)(6)', 474, 690, size=8)} Q "
    ((x0, _, x1, _),) = rectangles(fixed(pdfs.page(lines + box(470, 522, 690) + label)))
    assert x1 - x0 == pytest.approx(57.6, abs=0.1)


def test_the_rows_of_a_table_with_no_rules_are_not_reflowed_together():
    lead, after = "spoke for an hour about the north gate with ", " and with the two"
    start = 200 + width(lead)
    rows = text("First day") + text(lead, 200) + box(start, start + 18, 660) + text(after, start + 18)
    rows += text("Second day", y=646) + text("heard nothing new about the gate or about the notices", 200, 646)
    data = pdfs.page(ABOVE + rows)
    output = fixed(data, "strict")
    assert rectangles(output) != rectangles(data)
    assert [char["x0"] for char in line_at(output, 646)] == [char["x0"] for char in line_at(data, 646)]


@pytest.mark.parametrize("offset", [0, 1.5])
def test_an_invisible_copy_of_a_line_neither_doubles_its_spaces_nor_stays_at_its_old_place(offset):
    shown = pdfs.body(removed=True) + black(pdfs.spot())
    copy = f"q 3 Tr 1 0 0 1 {offset} 0 cm {pdfs.sentence(removed=True)} Q "
    plain, doubled = (fixed(pdfs.page(content)) for content in (shown, shown + copy))
    assert [(c["text"], c["x0"]) for c in chars(doubled)] == [(c["text"], c["x0"]) for c in chars(plain)]
    assert found(doubled) == found(plain)


@pytest.mark.parametrize(("second", "new"), [(150, 144), (400, 72)])
def test_a_box_that_stands_for_two_columns_still_reaches_both(second, new):
    headings = text("Address", y=674) + text("Phone", second, 674)
    label = f"q 1 g {text('(b)(6)', 110, size=8)} Q "
    ((x0, _, x1, _),) = rectangles(fixed(pdfs.page(ABOVE + headings + box(72, 190, 660) + label), "strict"))
    assert x1 - x0 == pytest.approx(new, abs=0.1)


def test_a_table_that_was_typed_with_spaces_keeps_its_rows_and_its_columns():
    rows = {674: "Votes cast for the north                 417", 660: "Votes cast for the south                 902"}
    typed = "".join(text(f"{row}      62.28      16,257", y=y, font="C") for y, row in rows.items())
    start = 72 + width("Votes cast for the ", "C")
    data = pdfs.page(typed + box(start, start + 36, 660))
    output = fixed(data, "strict")
    assert rectangles(output)[0][2] == pytest.approx(start + 72, abs=0.1)
    for y in rows:
        old, new = ([char["x0"] for char in line_at(each, y)[-14:]] for each in (data, output))
        assert new == pytest.approx(old)


def test_a_paragraph_is_not_reflowed_to_a_margin_that_its_own_breaks_rule_out():
    first, lead = (
        "This clause is given here as an example and for no other purpose, and it has no force in law",
        "as it is ",
    )
    start = 72 + width(lead)
    data = pdfs.page(text(first, y=674) + text(lead) + box(start, start + 50, 660) + text(" who said so.", start + 50))
    assert line_at(fixed(data, "strict"), 674)[-1]["x1"] < 72 + width(first) + 1
