"""The excuses for the covered part of an image, each beside a look-alike that has none."""

import pytest

from tests import pdfs, scans
from tests.pdfs import rectangle, text
from tests.readers import content_rules, why
from tests.scans import paper


def figure(over, *others):
    placed = "q 306 0 0 396 100 300 cm /Im Do Q "
    pdf = pdfs.document(placed + over, *(placed + each for each in others))
    image = scans.xobject(pdf, paper(text(pdfs.OPENING, size=16) + text(pdfs.CLOSING, y=400, size=30)))
    for page in pdf.pages:
        page.Resources.XObject.Im = image
    return pdfs.saved(pdf)


LOW = ["hidden-graphics:low"]
PANEL = f"q 1 g {rectangle(120, 490, 300, 520)} f Q "


def test_a_callout_on_a_figure_is_an_excuse_and_a_bare_panel_is_none():
    data = figure(PANEL + text("See here", 130, 500))
    assert (content_rules(data), content_rules(data, "foia"), why(data, "foia")) == ([], LOW, {"replaced"})
    assert content_rules(figure(PANEL)) == ["graphics-under-box:critical"]
    assert content_rules(figure(PANEL + text("Personal data", 130, 500))) == ["graphics-under-box:critical"]


def test_a_slide_may_cover_part_of_a_figure_that_the_next_shows():
    assert content_rules(figure(PANEL, ""), "foia") == []
    assert content_rules(figure(PANEL, PANEL)) == ["graphics-under-box:critical"] * 2


@pytest.mark.parametrize("count", [1, 400])
def test_covered_print_is_critical_however_many_harmless_parts_come_before_it(count):
    corners = [(20 + 11 * (n % 50), 775 - 11 * (n // 50)) for n in range(count)]
    on_blank_paper = "".join(rectangle(x, y, x + 7, y + 7) for x, y in corners)
    data = scans.scan(paper(), f"1 g {on_blank_paper} f {rectangle(60, 620, 500, 700)} f")
    assert content_rules(data) == ["graphics-under-box:critical"]
