"""Which marks of a scan stand in a line that can be moved."""

from tests import pdfs, scans
from tests.pdfs import OPENING, text
from tests.readers import survey_of

BAR, ABOVE, BELOW = (0, 657, 612, 671), (0, 670, 612, 684), (0, 644, 612, 658)


def line_of_the_bar(*other_boxes):
    """The line that is found for a redaction across a scan, or the reason why there is none."""
    pdf = scans.document(scans.paper(text(OPENING, y=740) + text(OPENING, y=580)))
    for box in (BAR, *other_boxes):
        pdfs.annotate(pdf, "/Redact", box, IC=[0])
    with survey_of(pdfs.saved(pdf)) as survey:
        return next(line for mark, line in survey.scan_lines.items() if tuple(mark.box) == BAR)


def test_a_mark_with_no_paper_around_it_has_no_line_to_move():
    assert [tuple(mark.box) for mark in line_of_the_bar().marks] == [BAR]
    assert "runs across" in line_of_the_bar(ABOVE, BELOW)
