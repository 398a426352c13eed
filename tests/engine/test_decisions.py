"""`check` and `fix` obey a person's decisions to redact, to count as a mark, and to leave alone."""

import io

import numpy as np
import pdfplumber
import pytest

from redactlint import load_policy
from redactlint.decisions import Action, Decision
from redactlint.engine import check_file
from redactlint.findings import on_grid
from redactlint.policy.left import with_left_waived
from tests import pdfs, scans
from tests.checks.test_search_by_ocr import needs_tesseract
from tests.cli.support import SECRET, put
from tests.pdfs import BASELINE, black, text
from tests.readers import (
    chars,
    check,
    holds,
    job_for,
    line_at,
    picture,
    policy_of,
    positions,
    rectangles,
    repair,
    serious,
    words,
)

NAME = pdfs.spot()
BAR = (300, 300, 380, 314)
TWO_NAMES = "The panel heard Ost and then Marrowby on the day, and rose."


def redact(box, label=""):
    return Decision(1, box, Action.REDACT, label)


def mark(box, label=""):
    return Decision(1, box, Action.MARK, label)


def leave(box):
    return Decision(1, box, Action.LEAVE, reason="It is public.")


def checked(data, *decisions, policy="default"):
    return with_left_waived(check(data, policy, decisions=decisions), decisions, load_policy(policy))


def obeyed(data, *decisions, policy="default"):
    report, output = repair(data, policy, decisions=decisions)
    return with_left_waived(report, decisions, load_policy(policy)), output


def rules(findings, least="medium"):
    wanted = ("low", "medium", "high", "critical")[("low", "medium").index(least) :]
    return sorted({each.rule for each in findings if str(each.severity) in wanted})


def curves(data):
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        return len(pdf.pages[0].curves)


def listing(tmp_path, terms, options="{}", extends="default"):
    put("terms.txt", terms)
    return policy_of(tmp_path, f"withhold: terms.txt\nrules: {{withheld-term: {options}}}", extends)


def matches(data, policy):
    return [finding.lines for finding in check(data, policy).findings if finding.lines]


def test_an_area_to_redact_fails_the_check_until_it_is_done():
    data = pdfs.memo(box=False)
    assert "unapplied-redaction" in rules(checked(data, redact(NAME)).findings)
    report, output = obeyed(data, redact(NAME, "(b)(6)"))
    assert words(output) == words(data).replace(SECRET, "(b)(6)")
    assert (holds(output, SECRET), rules(report.findings), serious(output)) == (False, [], [])
    assert [each.exemption for each in report.redactions] == ["(b)(6)"]


def test_a_box_over_part_of_a_word_takes_all_of_it_and_no_other():
    data = pdfs.memo(box=False)
    _, output = obeyed(data, redact((NAME[0] + 20, NAME[1] + 3, NAME[0] + 30, NAME[3] - 3)))
    assert words(output) == words(data).replace(SECRET, "")


def test_the_result_does_not_depend_on_which_of_two_like_names_was_redacted():
    outputs = {obeyed(pdfs.memo(name, box=False), redact(pdfs.spot(name)))[1] for name in ("Quillon", "Marlow")}
    assert len({tuple(positions(output)) for output in outputs}) == 1


def test_a_box_over_two_lines_leaves_a_rounded_gap_in_each():
    data = pdfs.page(pdfs.body() + text(TWO_NAMES, y=BASELINE - 14))
    report, output = obeyed(data, redact((NAME[0] + 8, BASELINE - 17, NAME[0] + 30, BASELINE + 10)))
    assert (len(report.redactions), rules(report.findings)) == (2, [])
    assert (holds(output, SECRET), "Marrowby" in words(output)) == (False, False)


def test_a_drawing_in_the_area_goes_with_its_words():
    data = pdfs.page(text(pdfs.OPENING, y=700) + pdfs.squiggles(200, 6) + "f " + text("Ada", 300))
    area = (192, 648, 330, 678)
    report, output = obeyed(data, redact(area))
    assert "Ada" not in words(output)
    assert (curves(data), curves(output)) == (6, 0)
    assert (picture(output)[792 - 672 : 792 - 654, 200:320] < 10).all()
    assert (len(report.redactions), rules(report.findings)) == (1, [])


@pytest.mark.parametrize("layer", [False, True])
def test_on_a_scan_the_pixels_and_the_text_layer_are_erased(layer):
    data = scans.scan(scans.paper(), scans.ocr(pdfs.body()) if layer else "")
    report, output = obeyed(data, redact(NAME, "(b)(6)"))
    assert (
        scans.contrast(scans.bare_pictures(data), NAME) > 100 > 10 > scans.contrast(scans.bare_pictures(output), NAME)
    )
    assert (holds(output, SECRET), "hearing" in words(output)) == (False, layer)
    assert [each.exemption for each in report.redactions] == ["(b)(6)"]
    assert not report.fails(load_policy("default").fail_on)


@pytest.mark.parametrize("size", [7, 9, 12])
def test_the_boxes_of_a_match_are_on_the_grid_and_redact_just_it_even_without_the_list(tmp_path, size):
    lines = (TWO_NAMES.replace("Ost", name) for name in ("Ola", "Ost", "Ida"))
    data = pdfs.page("".join(text(line, y=660 - 1.15 * size * row, size=size) for row, line in enumerate(lines)))
    ((box,),) = matches(data, listing(tmp_path, "Ost"))
    assert box == on_grid(box)
    assert words(obeyed(data, redact(box))[1]) == words(data).replace("Ost", "")


@needs_tesseract
def test_a_match_on_a_scan_is_redacted_as_closely_as_ocr_read_it(tmp_path):
    data, policy = scans.scan(scans.paper()), listing(tmp_path, SECRET)
    ((box,),) = matches(data, policy)
    report, output = obeyed(data, redact(box), policy=policy)
    changed = np.flatnonzero((abs(picture(output) - picture(data)) > 60).any(axis=0))
    assert (changed[0], changed[-1]) == pytest.approx((NAME[0], NAME[2]), abs=3)
    assert "withheld-term" not in rules(report.findings)


@pytest.mark.parametrize("options", ["{}", "{fix: true}"])
def test_a_match_that_is_left_stays_readable_though_its_line_moves(tmp_path, options):
    data = pdfs.page(text(pdfs.OPENING, y=688) + text(TWO_NAMES))
    policy = listing(tmp_path, "Ost\nMarrowby", options, "strict")
    (first,), (second,) = matches(data, policy)
    report, output = obeyed(data, redact(first), leave(second), policy=policy)
    assert words(output) == words(data).replace("Ost", "")
    assert line_at(output, BASELINE)[-1]["x0"] > line_at(data, BASELINE)[-1]["x0"] + 30
    assert (rules(report.findings), rules(report.waived)) == ([], ["withheld-term"])
    assert report.waived[0].reason == "a reviewer left it: It is public."


def test_leaving_one_match_waives_no_other(tmp_path):
    data = pdfs.page(text("Ost and Ost", size=8) + text("Ost and Ost", y=BASELINE - 9, size=8))
    policy = listing(tmp_path, "Ost")
    report = checked(data, leave(matches(data, policy)[0][0]), policy=policy)
    assert (len(report.waived), len(report.findings)) == (1, 3)


@pytest.mark.parametrize("policy", ["default", "strict"])
def test_a_mark_that_is_left_does_not_move_and_its_width_is_waived(policy):
    data = pdfs.memo(removed=True)
    assert (rules(checked(data).findings) != [], rules(checked(data, leave(on_grid(NAME))).findings)) == (True, [])
    report, output = obeyed(data, leave(on_grid(NAME)), policy=policy)
    assert (picture(output) == picture(data)).all()
    assert (rules(report.findings), "redaction-width" in rules(report.waived)) == ([], True)


def test_covered_text_still_fails_and_is_removed_where_a_mark_is_left():
    data = pdfs.memo()
    assert rules(checked(data, leave(NAME)).findings) == ["text-under-box"]
    report, output = obeyed(data, leave(NAME))
    assert (holds(output, SECRET), rules(report.findings)) == (False, [])
    assert (rectangles(output), positions(output)[-30:]) == (rectangles(data), positions(data)[-30:])


def test_words_that_are_left_hold_their_line_still_and_its_gap_says_so():
    data = pdfs.memo(removed=True)
    report, output = obeyed(data, leave((NAME[2] + 30, NAME[1], NAME[2] + 90, NAME[3])))
    assert output == data
    assert {each.reason for each in report.findings if each.rule == "redaction-width"} == {
        "a reviewer decided to leave something on its line as it is"
    }


def test_the_other_lines_of_the_page_are_still_repaired():
    other = f"q 1 0 0 1 0 -14 cm {pdfs.sentence('Marrowby', removed=True)} {black(pdfs.spot('Marrowby'))} Q"
    data = pdfs.page(pdfs.body(removed=True) + black(NAME) + other)
    report, output = obeyed(data, leave(on_grid(NAME)), policy="strict")
    assert [each["x0"] for each in line_at(output, BASELINE)] == [each["x0"] for each in line_at(data, BASELINE)]
    assert (rules(report.findings), len(set(rectangles(output)) - set(rectangles(data)))) == ([], 1)


def test_a_scanned_line_that_is_left_is_not_moved():
    data = scans.scan(scans.paper(fill=0, box=NAME))
    assert (picture(obeyed(data, policy="strict")[1]) != picture(data)).any()
    assert (picture(obeyed(data, leave(on_grid(NAME)), policy="strict")[1]) == picture(data)).all()


@pytest.mark.parametrize("painted", [False, True])
def test_a_redact_annotation_can_be_left_unless_it_hides_its_text(painted):
    pdf = pdfs.document(pdfs.body() + (black(NAME) if painted else ""))
    pdfs.annotate(pdf, "/Redact", NAME)
    report, output = obeyed(pdfs.saved(pdf), leave(NAME))
    assert (SECRET in words(output), rules(report.findings)) == (not painted, [])


def test_a_doubtful_mark_that_is_confirmed_is_counted_and_one_that_is_left_is_waived():
    data = pdfs.page(pdfs.body() + black(BAR))
    (doubtful,) = checked(data).findings
    (counted,) = checked(data, mark(doubtful.bbox)).redactions
    assert (counted.bbox, "marked-by-reviewer" in counted.why) == (doubtful.bbox, True)
    assert checked(data, leave(doubtful.bbox)).findings == ()


@pytest.mark.parametrize("paint", ["q 0.2 0.4 0.8 rg {} f Q", ""], ids=["a coloured box", "a blank"])
def test_a_gap_that_the_classifier_passes_over_is_measured_and_rounded_once_it_is_marked(paint):
    def page(name):
        box = pdfs.spot(name)
        line = text(pdfs.BEFORE) + paint.format(pdfs.rectangle(*box)) + text(pdfs.AFTER, box[2])
        return pdfs.page(text(pdfs.OPENING, y=688) + line), mark(on_grid(box))

    data, decision = page(SECRET)
    assert (checked(data).redactions, "redaction-width" in rules(checked(data, decision).findings)) == ((), True)
    results = [obeyed(*page(name)) for name in ("Quillon", "Marlow")]
    assert [(len(report.redactions), rules(report.findings)) for report, _ in results] == [(1, [])] * 2
    assert positions(results[0][1]) == positions(results[1][1])


@pytest.mark.parametrize("kind", ["live text", "scan", "moved scan"])
def test_a_code_that_is_chosen_for_a_mark_is_printed_on_it(kind):
    data = pdfs.memo(removed=True) if kind == "live text" else scans.scan(scans.paper(fill=0, box=NAME))
    report, output = obeyed(data, mark(on_grid(NAME), "(b)(6)"), policy="strict" if kind == "moved scan" else "foia")
    inside = picture(output, scale=2)[250:264, 2 * round(NAME[0] + 4) : 2 * round(NAME[0] + 54)]
    assert (inside.max() > 150, np.median(inside) < 60) == (True, True)
    assert (len(report.redactions), "unapplied-redaction" in rules(report.findings, "low")) == (1, False)


def test_a_code_reads_across_a_page_that_is_shown_on_its_side():
    pdf = scans.document(scans.paper())
    pdf.pages[0].Rotate = 90
    _, output = obeyed(pdfs.saved(pdf), redact((300, 300, 318, 390), "(b)(6)"))
    assert (words(output), {char["upright"] for char in chars(output)}) == ("(b)(6)", {True})


def test_a_code_is_not_printed_over_one_that_a_scan_shows():
    data = scans.scan(scans.paper(pdfs.body() + black(NAME) + f"q 1 g {text('b7C', NAME[0] + 20)} Q"))
    assert obeyed(data, mark(on_grid(NAME), "(b)(6)"))[1] == data


def test_a_page_that_could_not_be_searched_can_be_left_by_someone_who_has_read_it(tmp_path):
    data, policy = scans.scan(scans.paper()), policy_of(tmp_path, f"withhold: {put('t.txt', 'Ost')}\nocr: off")
    assert rules(checked(data, leave(NAME), policy=policy).findings) == ["withheld-term"]
    assert rules(checked(data, leave(None), policy=policy).findings) == []


@pytest.mark.parametrize(
    ("decision", "cause"),
    [
        (Decision(2, NAME, Action.REDACT), "page 2, which it does not have"),
        (redact((700, 0, 800, 9)), "outside the page"),
    ],
)
def test_a_decision_about_no_place_in_the_file_is_an_error(decision, cause):
    assert cause in check_file(job_for(pdfs.memo(), decisions=(decision,))).error
