"""What follows a gap may stay where it is only if lines with no redaction show that place to be public."""

import pytest

from tests import pdfs
from tests.pdfs import OPENING, black, text, width
from tests.readers import fixed, line_at, repair, serious

TWINS = ("Quillfeather", "Quillfeathen")


def row(name, y, then, words):
    box = (72 + width("Mr. "), y - 3, 72 + width("Mr. " + name), y + 11)
    return text("Mr. ", y=y) + black(box) + text(words, then, y)


def transcript(name, space):
    """One speaker's name opens every line, so the words after it start at one place without being a column."""
    rows = (row(name, y, 72 + width("Mr. " + name) + space, "I did not see it there.") for y in (660, 636, 612))
    return pdfs.page(text(OPENING, y=700) + "".join(rows))


def test_the_words_after_a_speakers_name_move_with_it():
    one, other = (transcript(name, 13) for name in TWINS)
    assert fixed(one) == fixed(other)
    assert serious(fixed(one)) == []


def test_words_that_stay_far_behind_a_gap_in_no_column_keep_a_medium_finding():
    report, output = repair(transcript(TWINS[0], 47))
    assert [str(each.severity) for each in report.findings if each.rule == "redaction-rectangle"] == ["medium"] * 3
    assert serious(output) == ["redaction-rectangle:medium"] * 3
    assert fixed(output) == output


@pytest.mark.parametrize("space", [13, 47])
def test_a_column_that_a_line_with_no_redaction_shows_stays_and_passes(space):
    column = 72 + width("Mr. " + TWINS[0]) + space + 8
    heading = text(OPENING, y=720) + text("Speaker", y=684) + text("Answer", column, 684)
    output = fixed(pdfs.page(heading + row(TWINS[0], 660, column, "I did not see it there.")))
    assert next(char["x0"] for char in line_at(output, 660) if char["text"] == "I") == pytest.approx(column, abs=0.01)
    assert serious(output) == []
