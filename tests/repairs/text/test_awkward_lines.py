"""Re-setting lines as real producers write them: overstruck, clipped, shaded, or typed on a form."""

import pytest

from tests import pdfs
from tests.pdfs import AFTER, BEFORE, black, spot, text, width
from tests.readers import chars, fixed, found, line_at, policy_of, positions, rectangles, repair, words

X0, Y0, X1, Y1 = BOX = spot()


def settled(data):
    """The output of a repair that leaves nothing serious and that a second repair does not change."""
    report, output = repair(data)
    assert {str(finding.severity) for finding in report.findings} <= {"low"}
    assert fixed(output) == output
    return output


def test_text_struck_twice_keeps_single_word_gaps():
    once, twice = (line_at(fixed(pdfs.page(pdfs.sentence() * times + black(BOX))), 660) for times in (1, 2))
    assert [char["x0"] for char in twice] == pytest.approx([char["x0"] for char in once] * 2, abs=0.01)


def test_each_strike_keeps_its_own_spaces():
    once, twice = (chars(fixed(pdfs.page(pdfs.sentence() * times + black(BOX)))) for times in (1, 2))
    assert [char["text"] for char in twice] == [char["text"] for char in once] * 2


def test_a_signature_or_a_box_that_covers_only_underscores_leaves_no_gap():
    assert found(pdfs.page(pdfs.body("_" * 12) + black(spot("_" * 12)))) == ["redaction-width:low"]
    blank = text("Signed " + "_" * 30)
    assert found(pdfs.page(blank + "q 100 0 0 30 130 654 cm BI /W 2 /H 1 /CS /G /BPC 8 /F /AHx ID ff80> EI Q")) == []


@pytest.mark.parametrize("tucked", ["(fi) 250 ( nal.)", "(fi ) 250 (nal.)"])
def test_a_space_tucked_under_a_ligature_opens_no_hole_and_does_not_stay_behind(tucked):
    def output(ending):
        line = f"BT /T 12 Tf 72 660 Td [{pdfs.string(BEFORE + 'Quillfeather and is ')} {ending}] TJ ET "
        return fixed(pdfs.page(line + black(BOX)))

    assert output(tucked) == output("(final.)")


@pytest.mark.parametrize("removed", [False, True])
@pytest.mark.parametrize(
    ("spaces", "wide"), [("( ) 250 ( ) ( ) 250", 1), ("( ) ( ) 250", 1), ("( ) ( ) ( ) 250", 2), ("( ) ( )", 2)]
)
def test_a_space_that_the_next_letter_starts_on_does_not_widen_its_word_gap(spaces, wide, removed):
    def page(between):
        start = pdfs.LEFT + width((" " * wide).join(BEFORE.split(" ")))
        secret = f"{-width('Quillfeather', size=1000):g}" if removed else "(Quillfeather)"
        line = f" {between} ".join([*map(pdfs.string, BEFORE.split()), secret, *map(pdfs.string, AFTER.split())])
        return pdfs.page(f"BT /T 12 Tf 72 660 Td [{line}] TJ ET " + black((start, Y0, start + X1 - X0, Y1)))

    plain = page(pdfs.string(" " * wide))
    assert found(page(spaces)) == found(plain)
    assert positions(settled(page(spaces))) == positions(settled(plain))


def test_a_line_with_other_text_printed_over_it_is_left_as_it_is():
    data = pdfs.page(pdfs.sentence(removed=True) + text("Filed on the fourth of May", 74) + black(BOX))
    report, output = repair(data)
    assert output == data
    assert all("printed over" in f.reason for f in report.findings if f.rule == "redaction-width")
    assert "redaction-width:medium" in found(data)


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


def test_a_blank_gap_in_a_shaded_cell_leaves_the_shading(tmp_path):
    policy = policy_of(tmp_path, "rules: {redaction-rectangle: {redraw: false}}", extends="strict")
    cells = "q 0.2 0.4 0.8 rg 66 652 140 22 re f 0.3 0.5 0.8 rg 206 652 140 22 re f Q " + text("Outcome", 212)
    data = pdfs.page(cells + text("Quillfeather") + black(spot(before="")))
    output = fixed(data, policy)
    assert (rectangles(output), found(output, policy)) == (rectangles(data)[:2], [])


def test_a_labelled_box_alone_in_a_shaded_cell_leaves_the_shading():
    cell = "q 0.85 0.9 1 rg 66 655 140 18 re f Q " + text("Approved by", y=680)
    data = pdfs.page(cell + text("Quillfeather") + black(spot(before="")) + f"q 1 g {text('(b)(6)', 76, size=7)} Q")
    shading, box = rectangles(settled(data))
    assert (shading, box[2] - box[0]) == (rectangles(data)[0], pytest.approx(9 * 0.6 * 12))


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


def test_a_link_on_the_next_line_is_no_ruler():
    pdf = pdfs.document(pdfs.sentence() + text("the web site", X0, 648) + black(BOX))
    pdfs.annotate(pdf, "/Link", (X0 + 1, 644, X1 + 2, 659))
    settled(pdfs.saved(pdf))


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
    output = fixed(pdfs.page(cell + black(BOX)), policy_of(tmp_path, "rules: {redaction-width: {fixed: 14}}"))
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
