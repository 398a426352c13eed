"""How a re-set line looks, and the stronger options."""

from itertools import pairwise

import pikepdf
import pytest

from tests import pdfs
from tests.pdfs import AFTER, BEFORE, black, body, spot, text, width
from tests.readers import chars, fixed, found, opened, picture, policy_of, positions, rectangles, repair, words
from tests.repair.typesetter import LEFT, RIGHT, Setup, paragraph

X0, Y0, X1, Y1 = BOX = spot()
CELL = 0.6 * 12


def line_at(data, baseline):
    return [char for char in chars(data) if abs(char["matrix"][5] - baseline) < 0.01 and char["text"].strip()]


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


def test_text_struck_twice_keeps_single_word_gaps():
    once, twice = (line_at(fixed(pdfs.page(pdfs.sentence() * times + black(BOX))), 660) for times in (1, 2))
    assert [char["x0"] for char in twice] == pytest.approx([char["x0"] for char in once] * 2, abs=0.01)


@pytest.mark.parametrize("tucked", ["(fi) 250 ( nal.)", "(fi ) 250 (nal.)"])
def test_a_space_tucked_under_a_ligature_opens_no_hole_and_does_not_stay_behind(tucked):
    def output(ending):
        line = f"BT /T 12 Tf 72 660 Td [{pdfs.string(BEFORE + 'Quillfeather and is ')} {ending}] TJ ET "
        return fixed(pdfs.page(line + black(BOX)))

    assert output(tucked) == output("(final.)")


def test_a_line_with_other_text_printed_over_it_is_left_as_it_is():
    data = pdfs.page(pdfs.sentence(removed=True) + text("Filed on the fourth of May", 74) + black(BOX))
    report, output = repair(data)
    assert output == data
    assert all("printed over" in f.reason for f in report.findings if f.rule == "redaction-width")
    assert "redaction-width:medium" in found(data)


def settled(data):
    """The output of a repair that leaves nothing serious and that a second repair does not change."""
    report, output = repair(data)
    assert {str(finding.severity) for finding in report.findings} <= {"low"}
    assert fixed(output) == output
    return output


def test_leader_dots_are_not_taken_for_letter_spacing():
    dots = f"q 3 Tc {text('.' * 40, X1 + 3)} Q "
    line = line_at(settled(pdfs.page(text(BEFORE + "Quillfeather") + dots + black(BOX))), 660)
    assert line[1]["x0"] == pytest.approx(line[0]["x1"], abs=0.01)


def test_narrow_letters_that_are_struck_twice_stay_together():
    strikes = "".join(f"q 1 0 0 1 {x} 0 cm {pdfs.sentence(after=' | a | b | c')} Q " for x in (0, 0.12))
    bars = [char["x0"] for char in chars(settled(pdfs.page(strikes + black(BOX)))) if char["text"] == "|"]
    assert bars[3:] == pytest.approx(bars[:3], abs=0.2)


def test_a_space_in_another_cells_clip_does_not_take_the_lines_room():
    other_cell = f"q 20 650 50 20 re W n {text(' ', 66)} Q "
    assert rectangles(settled(pdfs.page(other_cell + pdfs.sentence() + black(BOX))))[0][2] > X1


def test_a_rounded_box_on_a_shaded_panel_is_known_again():
    panel = "q 0.9 g 66 652 90 22 re f Q " + text("Approved by", y=680)
    output = settled(pdfs.page(panel + text("Quillfeather") + black(spot(before=""))))
    assert found(output) == ["redaction-width:low"]


def test_a_blank_gap_in_a_shaded_cell_leaves_the_shading():
    cells = "q 0.2 0.4 0.8 rg 66 652 140 22 re f 0.3 0.5 0.8 rg 206 652 140 22 re f Q " + text("Outcome", 212)
    data = pdfs.page(cells + text("Quillfeather") + black(spot(before="")))
    output = fixed(data, "strict")
    assert (rectangles(output), found(output, "strict")) == (rectangles(data)[:2], [])


def test_a_rounded_box_beside_a_forms_field_is_known_again():
    field = "132 656 80 16 re S "
    settled(
        pdfs.page(text("Oxenbridge") + field + text("Family name", 215, size=9) + black(spot("Oxenbridge", before="")))
    )


@pytest.mark.parametrize("typed", ["Mrs Quillfeather of Dunmow", "Quillfeather"])
def test_text_typed_on_a_forms_underscores_is_set_apart_from_them(typed):
    before = typed.partition("Quillfeather")[0]
    filled = text("Signed for the applicant:", y=680) + text(typed) + black(spot(before=before))
    on_blank, bare = (settled(pdfs.page(text(blank, 70, 660.5) + filled)) for blank in ("_" * 40, ""))
    assert [each for each in positions(on_blank) if each[0] != "_"] == positions(bare)
    assert rectangles(on_blank) == [pytest.approx(rectangles(bare)[0], abs=0.6)]
    assert {(x - 70) % 6 for letter, x, _ in positions(on_blank) if letter == "_"} == {0}


def test_an_invisible_space_does_not_make_a_line_a_scan():
    stray = f"q 3 Tr {text('   ', X1 - 4)} Q "
    settled(pdfs.page(stray + pdfs.sentence(removed=True) + black(BOX)))


@pytest.mark.parametrize(("second", "label"), [("(b)(6)", "(b)(6)"), ("(b)(5)", "(b)(6)(b)(5)")])
def test_labelled_boxes_that_touch_become_one_with_each_exemption_once(second, label):
    middle = (X0 + X1) / 2
    halves = {(X0, Y0, middle, Y1): "(b)(6)", (middle, Y0, X1, Y1): second}
    marks = "".join(black(half) + f"q 1 g {text(code, half[0] + 2, size=7)} Q " for half, code in halves.items())
    output = settled(pdfs.page(pdfs.sentence(removed=True) + marks))
    assert (len(rectangles(output)), words(output).split("hearing.")[1]) == (1, label)


@pytest.mark.parametrize(
    ("bottom", "other"),
    [(Y0, text("Overflow", 480)), (Y0 - 14, text("See over.", y=646))],
    ids=["cropped", "two lines"],
)
def test_a_line_that_fills_its_cell_is_not_cut_off_by_the_cells_clip(tmp_path, bottom, other):
    cell = f"q {pdfs.rectangle(70, bottom, X1 + width(AFTER) + 1, Y1)} W n {pdfs.sentence()} {other} Q "
    output = with_rules(tmp_path, "{redaction-width: {fixed: 14}}", pdfs.page(cell + black(BOX)))
    assert "afterthesecondhearing." in words(output)
    assert found(output) == []


def test_a_clip_fitted_to_the_words_does_not_cut_them_off():
    tail = f"q {pdfs.rectangle(X1, Y0, X1 + width(AFTER), Y1)} W n {text(AFTER, X1)} Q "
    output = fixed(pdfs.page(text(BEFORE + "Quillfeather") + tail + black(BOX)), "strict")
    assert words(output) == "".join((BEFORE + AFTER).split())
    assert found(output, "strict") == []


def test_state_that_is_set_in_the_midst_of_a_deleted_path_is_kept():
    """MuPDF writes a clip as `re q W n`, and others set a colour between a path's sides."""
    tail = f"{pdfs.rectangle(X1, Y0, X1 + width(AFTER), Y1)} q W n BT {X1} 660 Td {pdfs.string(AFTER)} Tj ET Q "
    box = f"{X0} {Y0} m {X1} {Y0} l 0.2 g {X1} {Y1} l {X0} {Y1} l f "
    data = pdfs.page(text(BEFORE + "Quillfeather") + tail + box + "BT 72 600 Td (Later.) Tj ET")
    last = chars(fixed(data))[-1]
    assert (last["fontname"], last["size"], last["non_stroking_color"]) == ("Times-Roman", 12, (0.2,))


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
    lines = [{round(c["matrix"][5]) for c in chars(output, page) if c["fontname"] == "Courier"} for page in range(2)]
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
