"""A benchmark that cannot fail guards nothing, so these hand it the reports and outputs of a broken linter."""

import random

import pytest
from planting import Recipe, plant
from scoring import judge_planted

from tests.benchmarks.support import page_of_prose

SILENT = {"error": None, "redactions": [], "findings": []}


@pytest.fixture
def planted_as(tmp_path):
    (tmp_path / "prose.pdf").write_bytes(page_of_prose())
    return lambda way, look="black": plant(tmp_path / "prose.pdf", Recipe(way, look, "phrase"), random.Random(3))


@pytest.fixture
def misses(tmp_path):
    def judge(planted, output, *, leaks=True, checked=SILENT, error=None):
        (tmp_path / "out.pdf").write_bytes(output)
        fixed = {"error": error, "output": tmp_path / "out.pdf"}
        return {count.rate for count in judge_planted("file", leaks, planted, checked, fixed) if count.wrong}

    return judge


def finding_at(box, severity="critical"):
    return SILENT | {"findings": [{"rule": "text-under-box", "severity": severity, "bbox": list(box)}]}


def test_a_leak_is_caught_only_by_a_failing_finding_in_its_place(planted_as, misses):
    leak, repaired = planted_as("drawn"), planted_as("removed").data
    assert misses(leak, repaired, checked=finding_at(leak.box)) == set()
    for report in (SILENT, finding_at(leak.box, "low"), finding_at((0, 0, 6, 6))):
        assert misses(leak, repaired, checked=report) == {"leaks caught by check"}


def test_a_fix_that_does_nothing_or_refuses_has_removed_nothing(planted_as, misses):
    leak = planted_as("drawn")
    caught = finding_at(leak.box)
    assert misses(leak, leak.data, checked=caught) == {"leaks removed by fix"}
    assert misses(leak, b"", checked=caught, error="refused") == {"leaks removed by fix", "pages unharmed by fix"}


def test_a_label_that_moves_from_an_annotation_to_the_page_is_not_taken_for_the_secret(planted_as, misses):
    leak, repaired = planted_as("annotation", "black-labelled"), planted_as("removed", "black-labelled")
    assert misses(leak, repaired.data, checked=finding_at(leak.box)) == set()


def test_another_picture_or_lost_text_is_harm(planted_as, misses):
    leak = planted_as("scan-with-ocr")
    assert "pages unharmed by fix" in misses(leak, page_of_prose(seed=1))
    assert "pages unharmed by fix" in misses(leak, planted_as("scan-without-text").data)


def test_a_sound_mark_must_be_located_in_its_place(planted_as, misses):
    mark = planted_as("removed")
    here, elsewhere = (SILENT | {"redactions": [{"bbox": list(box)}]} for box in (mark.box, (0, 0, 6, 6)))
    assert misses(mark, mark.data, leaks=False, checked=here) == set()
    assert misses(mark, mark.data, leaks=False, checked=elsewhere) == {
        "sound marks located",
        "pages with a mark located elsewhere",
    }
    assert "sound marks said to cover text" in misses(mark, mark.data, leaks=False, checked=finding_at(mark.box))
