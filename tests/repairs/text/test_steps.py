"""When the policy's own step would not pass, `fix` takes a wider one, whichever name the gap held."""

import pytest

from tests import pdfs
from tests.pdfs import black, body, spot
from tests.readers import found, policy_of, rectangles, repair

STAFF = ["Ost", "Ilby", "Tarrow", "Vennick", "Quillfeather", "Mowbrawymzan"]


@pytest.fixture
def staff(tmp_path):
    (tmp_path / "staff.txt").write_text("\n".join(STAFF))
    return policy_of(tmp_path, "dictionaries: [staff.txt]")


def redacted(name):
    return pdfs.page(body(name, removed=True) + black(spot(name)))


def said(report):
    return next(each.message for each in report.repairs if each.rule == "redaction-width")


def test_every_name_on_a_short_list_passes_with_the_same_choice(staff):
    repairs = [repair(redacted(name), staff) for name in STAFF]
    (message,) = {said(report) for report, _ in repairs}
    assert "own step would not have passed" in message
    for _, output in repairs:
        assert not any(each.endswith((":high", ":critical")) for each in found(output, staff))


def test_the_step_stays_as_it_is_where_it_passes():
    report, output = repair(redacted("Quillfeather"))
    ((x0, _, x1, _),) = rectangles(output)
    assert "whole cells" in said(report)
    assert x1 - x0 < pdfs.width("Quillfeather") + 7.2
