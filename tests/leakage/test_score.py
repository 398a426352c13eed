import math
import string
from dataclasses import replace

import pytest

from redactlint.leakage.dictionaries import DictionarySource, resolve
from redactlint.leakage.metrics import document_metrics, named_metrics
from redactlint.leakage.schemes import Scheme
from redactlint.leakage.score import Assessment, GapMeasure, assess

NAMES = [DictionarySource(name) for name in ("surnames", "given-names", "full-names")]
SURNAMES = ["Lilli", "Oxbury", "Marrowby", "Hammersworth", "MARROWBY", "Mrs. Marrowby"]
HARMLESS = Assessment(0.0, None, None, False)


def gap(text, font="times", precision=round, scheme=Scheme.UNADJUSTED, **more):
    widths = {char: precision(named_metrics(font).width(char)) for char in string.ascii_letters}
    metrics = document_metrics(font, widths)
    return GapMeasure(metrics, scheme, 12, metrics.width(text), 1, **more)


@pytest.fixture
def staff(tmp_path):
    (tmp_path / "staff.csv").write_text("name\nQuillon, Zoë\nOxburgh, Tam\nMarrowby, José\n", encoding="utf-8")
    return resolve("staff.csv", tmp_path)


@pytest.mark.parametrize("font", ["times", "arial", "calibri"])
@pytest.mark.parametrize("precision", [round, math.floor, float])
def test_a_surname_in_a_proportional_font_is_high(font, precision):
    for surname in SURNAMES:
        found = assess(gap(surname, font, precision), NAMES)
        assert 7 <= found.score <= 8.9
        assert (found.name_sized, found.entries) == (True, None)


@pytest.mark.parametrize("surname", SURNAMES)
def test_monospace_and_cells_are_low(surname):
    exact = gap(surname)
    rounded = replace(exact, scheme=Scheme.QUANTIZED, width=600 * math.ceil(exact.width / 600), resolution=600)
    assert 0 < assess(rounded, NAMES).score < 4
    assert 0 < assess(gap(surname, "courier", scheme=Scheme.MONOSPACE), NAMES).score < 4


@pytest.mark.parametrize("text", ["", "a", "he", "the details of an investigation that is still open"])
def test_what_no_name_fills_is_harmless(text):
    assert assess(gap(text), NAMES) == HARMLESS


def test_numbers_and_fixed_widths_are_harmless(staff):
    assert assess(gap("Oxbury", numeric=True), NAMES) == HARMLESS
    assert assess(gap("Oxbury", scheme=Scheme.QUANTIZED, resolution=math.inf), [staff]) == HARMLESS


def test_pixels_blur_the_width():
    assert 4 < assess(gap("Oxbury", scheme=Scheme.RASTER, resolution=60), NAMES).score < 7


def test_word_adds_to_the_width_when_text_follows():
    at_end = assess(gap("Oxbury", scheme=Scheme.WORD), NAMES)
    inside = assess(gap("Oxbury", scheme=Scheme.WORD, after=" signed it on the same afternoon."), NAMES)
    assert assess(gap("Oxbury"), NAMES).score <= at_end.score < inside.score == 8.9
    assert inside.leakage.scheme == "word"


@pytest.mark.parametrize(
    "text", ["Zoë Quillon", "Quillon", "Zoë", "Z. Quillon", "Quillon, Zoë", "ZOË QUILLON", "Dr. Quillon"]
)
def test_a_short_list_is_caught_however_the_name_is_written(staff, text):
    found = assess(gap(text), [*NAMES, staff])
    assert (found.score, found.entries, found.name_sized) == (8.9, 3, True)
    assert (found.leakage.dictionary, found.leakage.candidates_at_most) == ("staff.csv", 1)


def test_a_list_that_nobody_on_it_fits_is_passed_over(staff):
    assert assess(gap("Plinth"), [staff]) == HARMLESS
    assert assess(gap("Plinth"), [staff, *NAMES]).leakage.dictionary == "surnames"


def test_kerning_does_not_hide_a_fit(staff):
    kerned = gap("Tam Oxburgh", scheme=Scheme.UNKNOWN)
    assert assess(replace(kerned, width=kerned.width - 70), [staff]).score == 8.9


def test_pronouns_fill_a_gap_but_are_no_names():
    found = assess(gap("he"), [*NAMES, DictionarySource("pronouns")])
    assert (found.leakage.dictionary, found.name_sized) == ("pronouns", False)


def test_an_assessment_does_not_give_the_width():
    base = gap("Oxbury")
    assert len({assess(replace(base, width=base.width + extra), NAMES) for extra in range(300)}) <= 6
