"""The proof from renderings: each refusal beside a sound repair, and what `fix` does when one line is refused."""

import pypdfium2
import pytest

from redactlint.engine.ink_proof import spoilt_lines
from redactlint.pdf.geometry import UPRIGHT, Box
from redactlint.repairs.change import Move, TypesetText
from redactlint.repairs.text import retypeset
from tests import pdfs
from tests.pdfs import BASELINE, OPENING, black, text, width
from tests.readers import check, fixed, line_at, positions, rectangles, repair

Y0, Y1 = BASELINE - 3, BASELINE + 11
START = 72 + width("Seen in April") + 0.3
OLD = (START, Y0, START + 30, Y1)
LATER = "by the clerk"


def line(end, *, opening="Seen in April", later=LATER):
    """A line whose box ends at `end`, with a full line above it to set the margins."""
    return text(OPENING, y=700) + text(opening) + black((START, Y0, end, Y1)) + text(later, end + 4)


def objections(old, new, end, size=12):
    """What the proof says, when the repair claims to have moved the box's end to `end`, and the words with it."""

    def words(x, said):
        return Box(x - 1, Y0 - 2, x + width(said) + 1, Y1 + 2)

    opening = words(72, "Seen in April")
    claim = TypesetText(
        UPRIGHT,
        size,
        Box(60, Y0 - size, 612, Y1 + 4),
        marks=(Box(*OLD),),
        moves=(Move(opening, opening), Move(words(OLD[2] + 4, LATER), words(end + 4, LATER))),
        gaps=(Move(Box(*OLD), Box(START, Y0, end, Y1)),),
    )
    with pypdfium2.PdfDocument(pdfs.page(old)) as before, pypdfium2.PdfDocument(pdfs.page(new)) as after:
        return " ".join(problem for _, problem in spoilt_lines(before[0], after[0], [claim]))


def upright(x, low=630, high=690, dash=""):
    return f"q {dash} 0.8 w {x} {low} m {x} {high} l S Q "


def test_a_sound_move_is_accepted():
    assert objections(line(OLD[2]), line(210), 210) == ""


@pytest.mark.parametrize("change", [{"later": "by the cler"}, {"later": "by the"}, {"opening": "Seen in Apri"}])
def test_a_lost_letter_is_refused_even_hard_by_the_mark(change):
    assert "ink" in objections(line(OLD[2]), line(210, **change), 210)


def test_ink_that_the_repair_never_knew_of_must_stay():
    note = text("ok", 400)
    assert objections(line(OLD[2]) + note, line(210) + note, 210) == ""
    assert "ink" in objections(line(OLD[2]) + note, line(210), 210)


def test_a_word_below_the_mark_is_no_sliver_even_if_the_repair_mistook_the_type_size():
    below, sliver = text("owner", START, Y0 - 8), black((START + 9, Y0 - 2, START + 11, Y0))
    assert objections(line(OLD[2]) + below + sliver, line(210) + below, 210, size=35) == ""
    assert "ink" in objections(line(OLD[2]) + below + sliver, line(210), 210, size=35)


@pytest.mark.parametrize("dash", ["", "[2 1.5] 0 d"])
def test_a_broken_rule_is_refused(dash):
    whole, broken = upright(300, dash=dash), upright(300, high=Y0, dash=dash) + upright(300, low=Y1, dash=dash)
    assert objections(line(OLD[2]) + whole, line(210) + whole, 210) == ""
    assert "rule" in objections(line(OLD[2]) + whole, line(210) + broken, 210)


def test_a_word_that_crosses_a_rule_is_refused():
    rule = upright(245)
    assert objections(line(OLD[2]) + rule, line(180) + rule, 180) == ""
    assert "cell" in objections(line(OLD[2]) + rule, line(210) + rule, 210)


def test_a_line_that_runs_into_the_margin_is_refused():
    assert objections(line(OLD[2]), line(470), 470) == ""
    assert "margin" in objections(line(OLD[2]), line(535), 535)


def test_one_refused_line_is_left_and_reported_and_the_other_is_repaired(monkeypatch):
    write = retypeset.write_glyphs

    def misplacing(editor, block, *rest):
        """A fault in the writer, which draws the upper line's last word 9 points from where it was laid out."""
        faulty = [placed for _, placed in block.items[-8:] if block.lines[0].baseline == BASELINE]
        for placed in faulty:
            placed.start += 9
        write(editor, block, *rest)
        for placed in faulty:
            placed.start -= 9

    redacted = pdfs.sentence(removed=True) + black(pdfs.spot())
    data = pdfs.page(text(OPENING, y=720) + redacted + f"q 1 0 0 1 0 -90 cm {redacted} Q")
    assert positions(fixed(data))[-1] != positions(data)[-1]
    monkeypatch.setattr(retypeset, "write_glyphs", misplacing)
    report, output = repair(data)
    assert line_at(output, BASELINE)[-1]["x0"] == line_at(data, BASELINE)[-1]["x0"]
    assert line_at(output, BASELINE - 90)[-1]["x0"] > line_at(data, BASELINE - 90)[-1]["x0"]
    assert rectangles(data)[0] in rectangles(output)
    left = [finding for finding in report.findings if finding.rule == "redaction-width" and finding.reason]
    assert [finding.bbox[1] > 600 for finding in left if "changed or hidden" in finding.reason] == [True]


def test_a_check_box_beside_a_redaction_is_not_redrawn():
    tick = (72, 600, 81, 609)
    data = pdfs.page(pdfs.body(removed=True) + black(pdfs.spot()) + black(tick) + text("Fee paid", 86, 601))
    output = fixed(data, "strict")
    assert len(check(data, "strict").redactions) == 1
    assert set(rectangles(output)) & set(rectangles(data)) == {tick}
