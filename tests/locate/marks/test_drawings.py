"""On a scan, a box that belongs to a chart or a diagram is no mark, though a mark may touch a line too."""

import pytest

from tests import pdfs
from tests.pdfs import black, rectangle, text
from tests.readers import check
from tests.scans import paper, scan


def line(x0, y0, x1, y1):
    return f"{x0} {y0} m {x1} {y1} l S "


def level_bars():
    content = line(110, 498, 110, 578) + line(110, 498, 270, 498)
    for y, name, length in ((560, "Roads", 150), (542, "Parks", 96), (524, "Water", 128), (506, "Rent", 60)):
        content += text(name, 80, y + 3, size=9) + black((110, y, 110 + length, y + 12))
    return content


def upright_bars():
    content = line(100, 480, 290, 480)
    for x, year, top in ((110, "2001", 494), (154, "2002", 520), (198, "2003", 498), (242, "2004", 508)):
        content += black((x, 480, x + 24, top)) + line(x + 12, top, x + 12, top + 6) + text(year, x + 2, 468, size=9)
    return content


def joined_boxes():
    steps = ((100, "File"), (190, "Vote"), (280, "Sign"))
    boxes = "".join(f"{rectangle(x, 560, x + 60, 574)} S " + text(step, x + 18, 564, size=8) for x, step in steps)
    return boxes + line(160, 567, 190, 567) + line(250, 567, 280, 567)


def stacked_bars():
    """They have no axis, and bear their figures."""
    content = ""
    for y, name, ends in ((560, "Roads", (190, 300)), (534, "Parks", (230, 330)), (508, "Water", (170, 270))):
        content += text(name, 76, y + 7, size=9)
        for tone, start, end in zip((0.55, 0.35, 0.7), (110, *ends), (*ends, 400), strict=True):
            figure = text(str((end - start) // 5), end - 14, y + 7, "H", 9)
            content += f"q {tone} g {rectangle(start, y, end, y + 20)} f {int(tone < 0.6)} g {figure} Q "
    return content


def timing_marks():
    return "".join(black((x, y, x + 30, y + 14)) for x in (20, 562) for y in (20, 758))


FIGURES = [level_bars, upright_bars, joined_boxes, stacked_bars, timing_marks]


@pytest.mark.parametrize("figure", FIGURES)
def test_a_figure_has_no_mark_and_no_doubtful_one(figure):
    report = check(scan(paper(pdfs.body() + figure())))
    assert (report.redactions, report.findings) == ((), ())


@pytest.mark.parametrize("figure", FIGURES)
def test_a_mark_on_an_underlined_line_beside_a_figure_is_the_only_one(figure):
    _, bottom, _, top = box = pdfs.spot()
    underlined = pdfs.body(removed=True) + line(pdfs.LEFT, bottom, 500, bottom) + black(box)
    (found,) = check(scan(paper(underlined + figure()))).redactions
    assert found.bbox[1] < (bottom + top) / 2 < found.bbox[3]


def test_a_lone_box_that_starts_at_a_rule_is_at_least_reported():
    """It has the form of a chart's bar, so it need not be counted."""
    report = check(scan(paper(pdfs.body() + line(200, 400, 200, 480) + black((200, 436, 260, 448)))))
    assert [each.rule for each in report.findings] == ["redaction-width"]


def test_boxes_that_run_together_on_a_heavily_redacted_page_are_all_counted():
    ends = (520, 380, 500, 260, 470, 540, 330)
    boxes = [(72, 640 - 13 * row, end, 654 - 13 * row) for row, end in enumerate(ends)]
    found = check(scan(paper(text(pdfs.OPENING, y=720) + "".join(map(black, boxes))))).redactions
    assert all(any(each.bbox[1] < box[1] + 7 < each.bbox[3] for each in found) for box in boxes)
