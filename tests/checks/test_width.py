"""The rules about what a gap still gives away: which gaps are found, and how they are scored."""

import re

import pytest

from tests import pdfs
from tests.pdfs import BASELINE, BEFORE, LEFT, black, body, rectangle, sentence, spot, text, width
from tests.readers import check, fixed, found, opened, policy_of

NAME = "Brackwell"
X0, Y0, X1, Y1 = BOX = spot(NAME)
GAP = body(NAME, removed=True)
MEASURED = ["redaction-rectangle:high", "redaction-width:high"]
NAMED = ["name-only-redaction:high", *MEASURED]


def removed(before, after, font="T", name=NAME):
    return pdfs.page(
        body(name, removed=True, before=before, after=after, font=font) + black(spot(name, before=before, font=font))
    )


def widths(data, policy="default"):
    return [finding for finding in check(data, policy).findings if finding.rule == "redaction-width"]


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
    "dark cell": CELLS + text("Totals for year", 76) + text("none", 203),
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


def test_a_gap_counts_as_rounded_only_with_both_the_stamp_and_the_geometry():
    def altered(pattern, replacement):
        pdf = opened(fixed(pdfs.page(GAP + black(BOX))))
        content, count = re.subn(pattern, replacement, pdf.pages[0].Contents.read_bytes())
        assert count == 1
        pdf.pages[0].Contents.write(content)
        return [(str(each.severity), each.leakage.scheme) for each in widths(pdfs.saved(pdf))]

    assert altered(rb"/Version 1", b"/Version 1") == [("low", "quantized")]
    assert altered(rb"/RedactlintGap", b"/Span") == [("high", "unadjusted")]
    assert altered(rb"-4200", b"-4150") == [("high", "unadjusted")]
    assert altered(rb"/Cells 7", b"/Cells 6") == [("high", "unadjusted")]


def test_an_underline_left_at_the_old_width_is_found():
    pdf = opened(fixed(pdfs.page(sentence(NAME, removed=True) + black(BOX))))
    pdf.pages[0].contents_add(black((X0, 658, X1, 658.5)).encode())
    assert "redaction-rectangle:high" in found(pdfs.saved(pdf))
    assert "redaction-rectangle:high" not in found(fixed(pdfs.saved(pdf)))
