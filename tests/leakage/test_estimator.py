import argparse
import json
import math
import random
import string
from collections import defaultdict

import pytest

from redactlint.cli.estimate import add_arguments, run
from redactlint.errors import UsageError
from redactlint.leakage.catalog import Dictionary, load
from redactlint.leakage.dictionaries import BUILT_IN, DictionarySource
from redactlint.leakage.estimator import measure_width, measure_word
from redactlint.leakage.font_estimate import estimate
from redactlint.leakage.metrics import named_metrics
from redactlint.leakage.schemes import word_pixel
from redactlint.leakage.tables import DATA
from redactlint.leakage.wordlist import WordList

TIMES = named_metrics("times")


def invented(count, seed):
    rng = random.Random(seed)
    words = ("".join(rng.choices(string.ascii_lowercase, k=rng.randint(1, 8))).title() for _ in range(count))
    return {word: 1 / rank for rank, word in enumerate(words, 1)}


def listed(*parts):
    return Dictionary((tuple(map(WordList.of, parts)),))


def by_definition(weights, trace):
    total, groups = sum(weights.values()), defaultdict(list)
    for entry, weight in weights.items():
        groups[trace(entry)].append(weight / total)
    return -sum(sum(g) * math.log2(sum(g)) for g in groups.values()), sum(map(max, groups.values()))


@pytest.mark.parametrize("resolution", [0, 24, 600])
def test_widths_agree_with_the_definition(resolution):
    words = invented(2000, 1)
    expected = by_definition(words, lambda w: math.ceil(TIMES.width(w) / resolution) if resolution else TIMES.width(w))
    assert measure_width(listed(words), TIMES, resolution) == pytest.approx(expected)


@pytest.mark.parametrize("count", [20, 260])
def test_a_product_agrees_with_its_listing(count):
    first, second, calibri = invented(count, 1), invented(300, 2), named_metrics("calibri")
    listing = listed({f"{a} {b}": x * y for a, x in first.items() for b, y in second.items()})
    product = listed(first, {" ": 1}, second)
    assert (product.entries, product.entropy) == (listing.entries, pytest.approx(listing.entropy))
    assert measure_width(product, calibri) == pytest.approx(measure_width(listing, calibri), abs=1e-3)
    assert measure_word(product, TIMES, 10, draws=50_000).bits == pytest.approx(
        measure_word(listing, TIMES, 10).bits, abs=0.1
    )


def test_word_agrees_with_one_line_at_a_time():
    before, after, pixel = "Sent to ", " on the day after", word_pixel(11)

    def trace(word):
        exact, placed, owed, steps = 0.0, 0, 0.0, []
        for char in before + word + after:
            exact += TIMES.width(char)
            stated, previous, placed = math.floor(TIMES.width(char) + 0.5), placed, round(exact / pixel)
            owed += (placed - previous) * pixel - stated
            shift, owed = (round(owed), 0.0) if abs(owed) > 3 else (0, owed)
            steps.append(stated + shift)
        return sum(steps[: -len(after)]), *steps[-len(after) :]

    words = invented(1500, 3)
    measured = measure_word(listed(words), TIMES, 11, before, after)
    assert measured == pytest.approx(by_definition(words, trace), abs=0.02)


def test_word_depends_on_how_much_follows_more_than_on_what():
    surnames = load(DictionarySource("surnames"))
    first = measure_word(surnames, TIMES, 12, "I met ", " at the field office, where we spoke for an hour.")
    second = measure_word(surnames, TIMES, 12, "From: ", ", who had asked for a copy of the report that May")
    assert first.bits == pytest.approx(second.bits, abs=0.4)
    assert measure_word(surnames, TIMES, 12, "I met ", "").bits < first.bits - 1


@pytest.mark.parametrize(
    ("dictionary", "published"),
    [
        ("surnames", (2.9, 8.2, 8.3, 12.7)),
        ("given-names", (2.6, 7.8, 7.9, 12.3)),
        ("initial-surnames", (2.9, 8.5, 8.6, 12.8)),
        ("words", (3.3, 8.7, 8.7, 12.8)),
        ("acronyms", (0.2, 6.5, 6.4, 11.4)),
        ("strings", (0.2, 8.2, 8.8, 12.1)),
    ],
)
def test_published_figures(dictionary, published):
    bits = [estimate(font, dictionary, uniform=True).bits for font in ("courier", "times", "arial", "calibri")]
    assert bits == pytest.approx(published, abs=0.1)


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_dictionary_leaks_less_in_monospace(name):
    assert 0 < estimate("arial", name, scheme="monospace").bits < estimate("arial", name).bits


def test_coarser_traces_leak_less():
    schemes = ("quantized", "raster", "unadjusted", "word")
    bits = [estimate("times", "surnames", scheme=scheme).bits for scheme in schemes]
    assert bits == sorted(set(bits))


@pytest.mark.parametrize("options", [{"scheme": "tex"}, {"size": 0}, {"size": math.nan}, {"dpi": 0}, {"step": -1}])
def test_bad_options(options):
    with pytest.raises(UsageError):
        estimate("times", "surnames", **options)


def test_the_data_stays_small():
    assert 0 < sum(path.stat().st_size for path in DATA.iterdir()) < 4_000_000


def test_the_command(tmp_path, capsys):
    (tmp_path / "staff.csv").write_text("name,weight\nTarn,2\nTran,1\nQuillon,1\n")
    parser = argparse.ArgumentParser()
    add_arguments(parser)
    arguments = ["--font", "times", "--dictionary", str(tmp_path / "staff.csv")]
    assert run(parser.parse_args([*arguments, "--format", "json"])) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["entropy"], result["bits"], result["guess_probability"]) == (1.5, 0.81128, 0.75)
    assert run(parser.parse_args(arguments)) == 0
    text = capsys.readouterr().out
    assert "0.8 of 1.5 bits" in text
    assert "Quillon" not in text
