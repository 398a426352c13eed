import math
from pathlib import Path

import pytest
import reportlab

from redactlint.errors import DictionaryError
from redactlint.leakage.metrics import document_metrics, named_metrics

VERA = Path(reportlab.__file__).parent / "fonts" / "Vera.ttf"


def subset(font, letters, precision=round):
    return {char: precision(named_metrics(font).width(char)) for char in letters}


def test_subsets_of_one_font_are_equal_whatever_their_names():
    first = document_metrics("ABCDEF+TimesNewRomanPSMT", subset("times", "The") | {"Z": 0})
    second = document_metrics("F7", subset("times", "signed by Mr."))
    assert (first, hash(first)) == (second, hash(second))
    assert (first.width("W"), first.guessed) == (944, False)


def test_truncated_widths_are_continued():
    assert document_metrics("LiberationSerif", subset("times", "The", math.floor)).width("W") == 943


@pytest.mark.parametrize("digits", [1, 2, 5])
def test_decimals_give_the_fonts_own_units(digits):
    widths = subset("calibri", "The cat", lambda width: round(width, digits))
    assert document_metrics("Calibri", widths) == named_metrics("calibri")


def test_style_comes_from_the_name_when_the_widths_cannot_tell():
    assert document_metrics("Arial-BoldMT", {"1": 556}).width("b") == 611
    assert document_metrics("ArialMT", {"1": 556}).width("b") == 556


def test_an_unknown_font_keeps_its_widths_and_gets_near_ones_for_the_rest():
    metrics = document_metrics("Mystery", subset(VERA, "The contract was signed"))
    assert metrics.guessed
    assert metrics.width("a") == metrics.width("á") == metrics.width("ạ") == round(named_metrics(VERA).width("a"))
    assert metrics.width("bump") == pytest.approx(named_metrics(VERA).width("bump"), rel=0.08)


def test_monospace_needs_evidence():
    doubtful = document_metrics("Mystery", {"n": 550, "u": 550, "1": 550})
    assert doubtful.width("i") < doubtful.width("m")
    for shown in (document_metrics("Mystery", {"n": 550, "i": 550}), document_metrics("Consolas", {"n": 550})):
        assert shown.width("l") == shown.width("M") == 550


def test_damaged_widths_are_left_out():
    damaged = {"a": math.nan, "b": -4, "c": 1e9, "fi": 500, "": 3}
    assert document_metrics("Arial", damaged) == document_metrics("Arial", {})


def test_font_names_and_files():
    assert named_metrics("Times New Roman Bold") == named_metrics("times-bold")
    assert named_metrics(VERA).units("m").tolist() == [1995]


@pytest.mark.parametrize("spec", ["arial.ttf", "Arial Narrow", "wingdings"])
def test_other_fonts_do_not_pass_for_built_in_ones(spec):
    with pytest.raises(DictionaryError, match="neither built in nor a file"):
        named_metrics(spec)


def test_a_file_that_is_no_font(tmp_path):
    (tmp_path / "cut.ttf").write_bytes(VERA.read_bytes()[:300])
    with pytest.raises(DictionaryError, match="cannot be read"):
        named_metrics(tmp_path / "cut.ttf")
