"""How a re-set line looks, and the stronger options."""

from itertools import pairwise

import pikepdf
import pytest

from tests import pdfs
from tests.pdfs import BEFORE, black, body, spot, text, width
from tests.readers import chars, fixed, found, line_at, opened, picture, policy_of, positions, rectangles, repair, words
from tests.repairs.typesetter import LEFT, RIGHT, Setup, paragraph

X0, Y0, X1, Y1 = BOX = spot()
CELL = 0.6 * 12


def with_rules(tmp_path, rules, data=None):
    return fixed(data or pdfs.memo(), policy_of(tmp_path, f"rules: {rules}"))


@pytest.mark.parametrize(("options", "cells"), [("{}", 9), ("{step: 4}", 12), ("{fixed: 4}", 4), ("{cell: 1.2}", 10)])
def test_the_gap_and_its_box_are_whole_cells(tmp_path, options, cells):
    output = with_rules(tmp_path, f"{{redaction-width: {options}}}")
    ((start, _, end, _),) = rectangles(output)
    assert (start, end) == pytest.approx((X0, X0 + cells * CELL), abs=0.01)
    assert line_at(output, 660)[len(BEFORE.replace(" ", ""))]["x0"] == pytest.approx(end + width(" "), abs=0.01)


@pytest.mark.parametrize("align", ["left", "right", "centre", "justify"])
def test_the_line_keeps_its_alignment_and_the_others_stay(align):
    data = paragraph("Quilmowbra", Setup(align=align, way="pixels"))
    output = fixed(data)
    line = line_at(output, 686)
    start, end = line[0]["x0"], line[-1]["x1"]
    held = {
        "left": [start - LEFT],
        "right": [end - RIGHT],
        "centre": [start + end - LEFT - RIGHT],
        "justify": [start - LEFT, end - RIGHT],
    }
    assert held[align] == pytest.approx([0] * len(held[align]), abs=0.2)
    assert [each for each in positions(output) if each[2] != 686] == [
        each for each in positions(data) if each[2] != 686
    ]
    assert all(one["x1"] <= other["x0"] + 0.01 for one, other in pairwise(line))


def test_a_cell_is_squeezed_to_its_rule_and_its_neighbour_stays(tmp_path):
    rules = "".join(f"{x} 640 m {x} 690 l S " for x in (68, 170, 300))
    data = pdfs.page(rules + text("Seen by Oxenby") + text("Refused", 174) + black(spot("Oxenby", before="Seen by ")))
    output = with_rules(tmp_path, "{redaction-width: {fixed: 12}}", data)
    assert 160 < rectangles(output)[0][2] < 170
    assert positions(output)[-7:] == positions(data)[-7:]


def test_a_line_never_runs_off_the_page():
    before = "A long line that runs nearly all the way over to the right-hand edge of the sheet, by order of Ms. "
    output = fixed(pdfs.page(text(before + "Ost today") + black(spot("Ost", before=before))), "strict")
    assert max(char["x1"] for char in chars(output)) < 612


def test_underlines_highlights_and_links_move_with_their_words():
    start, end = X1 + width(" after the "), X1 + width(" after the second")
    pdf = pdfs.document(
        f"q 1 1 0 rg {pdfs.rectangle(start, Y0, end, Y1)} f Q " + body() + black(BOX) + black((start, 658, end, 658.5))
    )
    pdfs.annotate(pdf, "/Link", (start, Y0, end, Y1), Dest=[pdf.pages[0].obj, pikepdf.Name.Fit])
    output = fixed(pdfs.saved(pdf))
    shift = X0 + 9 * CELL - X1
    followers = [(x0, x1) for x0, _, x1, _ in rectangles(output) if x0 > X1]
    with opened(output) as repaired:
        followers.append(tuple(float(repaired.pages[0].Annots[0].Rect[index]) for index in (0, 2)))
    assert followers == [pytest.approx((start + shift, end + shift), abs=0.02)] * 3


def test_mixed_fonts_superscripts_and_accents_keep_their_look():
    line = (
        f"BT /T 12 Tf 72 660 Td ({BEFORE}Quillfeather) Tj /B 12 Tf [( cafe) 388 (\xb4) 55] TJ /T 8 Tf 4 Ts (2) Tj ET "
    )
    data = pdfs.page(line + black(BOX))
    old, new = chars(data)[-3:], chars(fixed(data))[-3:]
    assert [(c["fontname"], round(c["size"]), round(c["y0"], 1)) for c in new] == [
        (c["fontname"], round(c["size"]), round(c["y0"], 1)) for c in old
    ]
    assert new[1]["x0"] - new[0]["x0"] == pytest.approx(old[1]["x0"] - old[0]["x0"], abs=0.1)


def test_without_redraw_the_gap_is_blank_and_still_counts_as_rounded(tmp_path):
    output = with_rules(tmp_path, "{redaction-rectangle: {redraw: false}}")
    assert rectangles(output) == []
    assert found(output) == ["name-only-redaction:low", "redaction-width:low"]


def test_a_word_goes_in_the_gap_in_reading_order(tmp_path):
    policy = policy_of(tmp_path, "rules: {redaction-width: {word: REDACTED}}")
    output = fixed(pdfs.memo(), policy)
    assert "byMs.REDACTEDafterthe" in words(output)
    assert fixed(output, policy) == output
    assert found(output) == ["name-only-redaction:low", "redaction-width:low"]


@pytest.mark.parametrize(("scope", "expected"), [("line", [1, 0]), ("document", [3, 1])])
def test_monospace_reaches_the_line_or_the_document(tmp_path, scope, expected):
    data = pdfs.page(body() + black(BOX), text("Annex of fees"))
    output = with_rules(tmp_path, f"{{redaction-width: {{monospace: {scope}}}}}", data)
    lines = [{round(c["matrix"][5]) for c in chars(output, page) if "Mono" in c["fontname"]} for page in range(2)]
    assert [len(each) for each in lines] == expected
    assert chars(output, 1)[-1]["x1"] < 72 + width("Annex of fees") + 3


@pytest.mark.parametrize(
    ("options", "remaining"), [("{}", "ThepermitwasapprovedbythesecondHearing."), ("{widen: line}", "")]
)
def test_widening_takes_the_neighbours(tmp_path, options, remaining):
    policy = policy_of(tmp_path, f"rules: {{name-only-redaction: {{fix: true, {options[1:]}}}")
    output = fixed(pdfs.memo(), policy)
    assert "".join(char["text"] for char in line_at(output, 660)).lower() == remaining.lower()
    assert fixed(output, policy) == output


def shifts(data, baseline, page=0):
    line = [char for char in chars(data, page) if abs(char["matrix"][5] - baseline) < 0.01]
    return {round(other["x0"] - one["x1"], 2) for one, other in pairwise(line)} - {0}


@pytest.mark.parametrize(
    ("scope", "left"), [("line", [True, True]), ("page", [False, True]), ("document", [False, False])]
)
def test_shifts_are_stripped_as_far_as_the_scope_says(tmp_path, scope, left):
    kerned = "BT /T 12 Tf 72 500 Td [(A) 80 (ward of the con) -6 (tract)] TJ ET "
    output = with_rules(
        tmp_path, f"{{glyph-shifts: {{scope: {scope}}}}}", pdfs.page(body() + black(BOX) + kerned, kerned)
    )
    assert [bool(shifts(output, 500, page)) for page in range(2)] == left


def test_shifts_can_be_rounded_to_a_step(tmp_path):
    line = f"BT /T 12 Tf 72 660 Td [({BEFORE}Quillfeather: A) 80 (war) 4 (ded)] TJ ET "
    policy = policy_of(tmp_path, "rules: {glyph-shifts: {round-mm: 0.1}}")
    output = fixed(pdfs.page(line + black(BOX)), policy)
    assert {each for each in shifts(output, 660) if each < 1} == {-0.85}
    assert found(output, policy) == ["name-only-redaction:low", "redaction-width:low"]


def test_a_rasterized_page_looks_the_same_and_can_be_searched(tmp_path):
    policy = policy_of(tmp_path, "rules: {redaction-width: {raster: 144}}")
    output, plain = fixed(pdfs.memo(), policy), fixed(pdfs.memo())
    assert (words(output), rectangles(output)) == (words(plain), [])
    assert abs(picture(output, scale=2) - picture(plain, scale=2)).mean() < 0.2
    assert found(output, policy) == ["name-only-redaction:low", "redaction-width:low"]
    assert fixed(output, policy) == output


def test_fix_says_what_it_did_and_what_it_left():
    report, _ = repair(pdfs.memo())
    (rounding,) = [each for each in report.repairs if each.rule == "redaction-width"]
    assert (rounding.page, rounding.moved_at_most) == (1, 12)
    assert rounding.bits_before > 7 > 4 > rounding.bits_after
    report, _ = repair(pdfs.memo(), "preserve-layout")
    assert [(str(f.severity), "fix: true" in f.reason) for f in report.findings if f.rule == "redaction-width"] == [
        ("high", True)
    ]


def test_a_mark_stays_put_while_text_is_left_under_it(tmp_path):
    assert with_rules(tmp_path, "{text-under-box: {fix: false}}") == pdfs.memo()


def test_a_file_repaired_by_default_can_be_made_strict():
    assert positions(fixed(fixed(pdfs.memo()), "strict")) == positions(fixed(pdfs.memo("Ost"), "strict"))
