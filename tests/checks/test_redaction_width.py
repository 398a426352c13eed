"""The rules about what a gap still gives away: how it is scored, and what the report says of it."""

import pytest

from tests import pdfs
from tests.gaps import BOX, GAP, MEASURED, NAME, X0, X1, removed, widths
from tests.pdfs import BEFORE, black, sentence, spot, width
from tests.readers import fixed, found, opened, policy_of


@pytest.mark.parametrize(
    "data",
    [
        lambda: removed(BEFORE, " today.", font="C"),
        lambda: removed("The fee was $", " in all.", name="41,250"),
        lambda: removed("It said ", ".", name="that nobody at the depot had seen the crates since the spring"),
    ],
    ids=["monospace", "number", "phrase"],
)
def test_gaps_that_tell_little_are_low(data):
    assert [str(finding.severity) for finding in widths(data())] == ["low"]


def test_the_report_gives_no_exact_width():
    (finding,) = widths(pdfs.page(GAP + black(BOX)))
    assert all(edge % 6 == 0 for edge in finding.bbox)
    assert (finding.leakage.scheme, str(finding.leakage.candidates_at_most).strip("0")) == ("unadjusted", "1")


def test_a_roster_is_counted_and_never_named(tmp_path):
    (tmp_path / "staff.txt").write_text(f"{NAME}\nOst\nMowbrawymick\nZanfel\n")
    (finding,) = widths(pdfs.page(GAP + black(BOX)), policy_of(tmp_path, "dictionaries: [staff.txt]"))
    assert "1 of your 4 names" in finding.message
    assert NAME not in repr(finding)


def test_shifts_count_only_after_the_gap():
    def shifted(before, after):
        line = f"BT /T 12 Tf 72 660 Td [{before} {-width(NAME, size=1000)} {after}] TJ ET "
        return found(pdfs.page(line + black(spot(NAME, before="It was then ", font="T"))))

    assert shifted("(It was then )", "( w) 4 (ho le) -3 (ft)") == ["glyph-shifts:high", *MEASURED]
    assert shifted("(It w) 4 (as th) -4 (en )", "( who left)") == MEASURED


def test_an_underline_left_at_the_old_width_is_found():
    pdf = opened(fixed(pdfs.page(sentence(NAME, removed=True) + black(BOX))))
    pdf.pages[0].contents_add(black((X0, 658, X1, 658.5)).encode())
    assert "redaction-rectangle:high" in found(pdfs.saved(pdf))
    assert "redaction-rectangle:high" not in found(fixed(pdfs.saved(pdf)))
