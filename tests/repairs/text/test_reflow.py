"""Breaking a redacted paragraph anew, and counting the breaks where that is not done."""

import io
import itertools

import pdfplumber
import pytest

from tests import pdfs
from tests.readers import chars, check, fixed, opened, picture, policy_of, repair, words
from tests.repairs.documents import LEFT, RIGHT, Sheet, Style

SHORT, LONG = "Ost", "Mowbrawymzan"
OTHER = "The panel sat for most of the morning, and its members had all read the file on the evening before they met."
TEXT = (
    "On the second day the panel heard from Mr. @ about the missing invoices, which had been kept in a locked cabinet "
    "at the depot until the auditors asked to see them, and about a notice that was put up on _the _public _board "
    "_by _the _north _gate for a week. No record of any check has been found."
)


def sheet_of(name, text=TEXT, **style):
    sheet = Sheet(name, Style(**style))
    for each in (OTHER, text):
        sheet.block += 1
        sheet.paragraph(each)
        sheet.down(0.8)
    return sheet


def rows(data):
    grouped = itertools.groupby(chars(data), lambda char: round(char["matrix"][5], 1))
    return [(baseline, "".join(char["text"] for char in row).replace(" ", "")) for baseline, row in grouped]


def broken_by_hand(name, lines):
    """The name stands in the first of these lines."""
    sheet = Sheet(name, Style())
    sheet.paragraph(OTHER)
    sheet.down(0.8)
    for line in lines:
        sheet.line(list(sheet.words(line)), LEFT)
        sheet.down()
    return sheet.saved()


@pytest.mark.parametrize("justified", [False, True])
def test_the_breaks_forget_the_name_and_the_paragraph_keeps_its_own_lines(justified):
    short, long = (sheet_of(name, justified=justified) for name in (SHORT, LONG))
    assert short.breaks != long.breaks
    output = fixed(short.saved(), "strict")
    assert output == fixed(long.saved(), "strict")
    assert [baseline for baseline, _ in rows(output)] == [baseline for baseline, _ in rows(short.saved())]
    assert rows(output)[:2] == rows(short.saved())[:2]
    assert max(char["x1"] for char in chars(output) if char["text"] != " ") < RIGHT + 0.01


def test_the_default_moves_no_word_to_another_line_and_reports_what_the_breaks_tell(tmp_path):
    data = sheet_of(LONG, removed=True).saved()
    assert [text for _, text in rows(fixed(data))] == [text for _, text in rows(data)]

    def bits_left(data, policy):
        report, output = repair(data, policy)
        left = (f.leakage.bits for f in check(output, policy).findings if f.rule == "redaction-width")
        return max(each.bits_after or 0 for each in report.repairs), max(left, default=0.0)

    in_line = policy_of(tmp_path, "rules: {redaction-width: {reflow: false}}", extends="strict")
    assert min(bits_left(data, in_line)) > 1.5
    assert bits_left(data, "strict") == (1.0, 1.0)
    assert bits_left(pdfs.memo(), in_line) == (0.0, 0.0)


def test_a_link_and_its_underline_follow_their_words_onto_another_line():
    output = fixed(sheet_of(SHORT, TEXT.replace("a notice that was put up", "a note")).saved(), "strict")
    with opened(output) as pdf:
        (link,) = pdf.pages[0].Annots
        points = [float(value) for value in link.QuadPoints]
    quads = [(min(q[::2]), min(q[1::2]), max(q[::2]), max(q[1::2])) for q in (points[:8], points[8:])]
    with pdfplumber.open(io.BytesIO(output)) as pdf:
        rules = sorted(((r["x0"], r["x1"]) for r in pdf.pages[0].rects if r["height"] < 1), reverse=True)
    within = [
        c["text"]
        for x0, y0, x1, y1 in quads
        for c in chars(output)
        if x0 - 0.1 < c["x0"] < x1 - 0.1 and y0 < c["matrix"][5] < y1
    ]
    assert "".join(within).replace(" ", "") == "thepublicboardbythenorthgate"
    assert [edge for rule in rules for edge in rule] == pytest.approx([q[i] for q in quads for i in (0, 2)], abs=0.01)


def test_each_tag_still_holds_its_own_paragraph():
    output = fixed(sheet_of(SHORT, tagged=True, removed=True).saved(), "strict")
    with opened(output) as pdf:
        owned = [list(element.K) for element in pdf.Root.StructTreeRoot.K]
        assert len(pdf.Root.StructTreeRoot.ParentTree.Nums[1]) == sum(map(len, owned))
    texts = ["".join(char["text"] for char in chars(output) if char["mcid"] in numbers).split() for numbers in owned]
    assert ["".join(each) for each in texts] == [
        OTHER.replace(" ", ""),
        "".join(TEXT.split()).replace("@", "").replace("_", ""),
    ]


def test_numbered_lines_keep_their_words():
    sheet = sheet_of(SHORT, removed=True)
    data = sheet.saved()
    for number, (baseline, _) in enumerate(rows(data)[2:], 1):
        sheet.content.append(pdfs.text(str(number), 40, baseline))
    assert rows(fixed(data, "strict")) != rows(data)
    assert rows(fixed(sheet.saved(), "strict")) == rows(sheet.saved())


FIRST = "On the second day of the hearing the members of the panel heard at length from Mr. @ about the "


@pytest.mark.parametrize(
    ("head", "tail", "joined"),
    [("re-", "gional", "regional"), ("well-", "known", "well-known"), ("in-", "voices", None)],
)
def test_a_hyphen_at_a_break_goes_only_if_it_is_not_the_words_own(head, tail, joined):
    data = broken_by_hand("Quillfeather", [FIRST + head, f"{tail} accounts that had gone missing."])
    lines = [text for _, text in rows(fixed(data, "strict"))][2:]
    assert any(joined in line for line in lines) if joined else lines[0].endswith(head)


@pytest.mark.parametrize(
    ("head", "tail", "stays"), [("regi", "onal", True), ("www.exa", "mple.org", True), ("over", "all", False)]
)
def test_a_word_that_is_broken_with_no_hyphen_keeps_its_break(head, tail, stays):
    data = broken_by_hand("Quillfeather", [FIRST + head, f"{tail} accounts that had gone missing."])
    assert rows(fixed(data, "strict"))[2][1].endswith(head) == stays


def test_lines_that_were_ended_on_purpose_stay_apart():
    data = broken_by_hand("Quillfeather", [FIRST + "others", "Cc: the clerk"])
    assert rows(fixed(data, "strict"))[-1][1] == "Cc:theclerk"


def test_a_picture_among_the_words_keeps_each_on_its_line():
    sheet = sheet_of(SHORT, removed=True)
    baseline = rows(sheet.saved())[-1][0]
    sheet.content.append(f"q 1 0 0 rg 500 {baseline} m 505 {baseline + 7} l 510 {baseline} l f Q\n")
    output = fixed(sheet.saved(), "strict")
    assert rows(output) == rows(sheet.saved())
    assert words(output) == words(sheet.saved())
    assert (picture(output)[:, 495:515] == picture(sheet.saved())[:, 495:515])[792 - int(baseline) - 7 :].all()
