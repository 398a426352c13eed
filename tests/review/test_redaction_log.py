import csv

import pytest

from redactlint.review.redaction_log import Logged, as_csv


def cells(name, delimiter=","):
    text = as_csv([Logged(name, 1, name)]).decode("utf-8-sig")
    return [cell for row in csv.reader(text.splitlines(), delimiter=delimiter) for cell in row]


@pytest.mark.parametrize("name", ["=1+1.pdf", "+1.pdf", "-1.pdf", "@SUM(1).pdf", " =1.pdf", "a;=1+1.pdf", "a,=1.pdf"])
@pytest.mark.parametrize("delimiter", [",", ";"])
def test_no_cell_starts_like_a_formula(name, delimiter):
    assert not [cell for cell in cells(name, delimiter) if cell.strip().startswith(tuple("=+-@"))]


def test_other_names_are_as_they_were():
    assert cells("Zoë's notes, part 1-2.pdf")[4] == "Zoë's notes, part 1-2.pdf"
