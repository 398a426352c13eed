import random

import pytest

from redactlint.leakage.metrics import named_metrics
from redactlint.leakage.schemes import Scheme, Step, identify, word_pixel

TEXT = "The committee met in the spring and agreed to release each record after a careful review. " * 2


def line(font="times", text=TEXT, shift=lambda: 0):
    return [Step(char, round(named_metrics(font).width(char)), shift(), 12) for char in text]


def word_line(font, size):
    steps, owed, pixel = [], 0.0, word_pixel(size)
    for step in line(font):
        shift = round(owed) if abs(owed) > 3 else 0
        owed = (0 if shift else owed) + round(step.width / pixel) * pixel - step.width
        steps.append(step._replace(shift=shift, size=size))
    return steps


def test_no_shifts_beyond_rounding():
    rng = random.Random(1)
    assert identify([line(shift=lambda: rng.uniform(-0.5, 0.5))]) is Scheme.UNADJUSTED


def test_the_shift_that_places_a_line_is_ignored():
    assert identify([[step._replace(shift=900), step] for step in line()]) is Scheme.UNADJUSTED


def test_monospace():
    assert identify([line("courier")]) is Scheme.MONOSPACE


@pytest.mark.parametrize("text", ["20240131", "hound"])
def test_equal_widths_by_chance_are_not_monospace(text):
    assert identify([line(text=text)]) is Scheme.UNADJUSTED


@pytest.mark.parametrize(("font", "size"), [("times", 12), ("arial", 9.96), ("calibri", 11.04)])
def test_word(font, size):
    assert identify([word_line(font, size)]) is Scheme.WORD


def test_too_few_glyphs_to_be_sure_of_word():
    assert identify([word_line("times", 12)[:90]]) is Scheme.UNKNOWN


def test_small_shifts_off_the_pixel_grid_are_unknown():
    rng = random.Random(1)
    assert identify([line(shift=lambda: rng.choice([0, 0, 0, -5, -2, 4, 6]))]) is Scheme.UNKNOWN


def test_nothing_to_go_by():
    assert identify([]) is identify([[]]) is Scheme.UNKNOWN
