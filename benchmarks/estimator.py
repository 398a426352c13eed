"""Time the leakage estimator, in CPU time on one core.

python benchmarks/estimator.py            speed
python benchmarks/estimator.py figures    the tables of docs/leakage.md
"""

import random
import string
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from redactlint.leakage.catalog import load
from redactlint.leakage.dictionaries import BUILT_IN, DictionarySource, resolve
from redactlint.leakage.estimator import measure_width, measure_word
from redactlint.leakage.font_estimate import estimate
from redactlint.leakage.histogram import histogram_of, list_histogram
from redactlint.leakage.metrics import Metrics, document_metrics, named_metrics
from redactlint.leakage.schemes import Scheme
from redactlint.leakage.score import GapMeasure, assess

FONTS = ("times", "arial", "calibri")
DEFAULTS = [DictionarySource(name) for name in ("surnames", "given-names", "full-names")]
GAPS = 5000
ROSTER_SIZE = 8000


def seconds(job: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    job(*arguments)
    return time.process_time() - start


def as_in_a_pdf(font: str) -> Metrics:
    """The font with its widths rounded to thousandths."""
    return document_metrics(font, {char: round(named_metrics(font).width(char)) for char in string.ascii_letters})


def time_document(label: str, font: str, scheme: Scheme, dictionaries: list[DictionarySource]) -> None:
    """Gaps of all name sizes, each at another place in its line."""
    rng, metrics = random.Random(0), as_in_a_pdf(font)
    gaps = [
        GapMeasure(metrics, scheme, 12, rng.uniform(2000, 9000), 1, after="e" * rng.randrange(80)) for _ in range(GAPS)
    ]
    times = [seconds(assess, gap, dictionaries) for gap in gaps]
    print(f"{label}: first gap {times[0] * 1e3:.0f} ms, each of the rest {sum(times[1:]) / (GAPS - 1) * 1e3:.3f} ms")


def invented_roster() -> DictionarySource:
    rng = random.Random(0)
    words = ("".join(rng.choices(string.ascii_lowercase, k=rng.randint(4, 9))).title() for _ in range(2 * ROSTER_SIZE))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "staff.txt").write_text("\n".join(f"{given} {next(words)}" for given in words))
        return resolve("staff.txt", Path(folder))


def speed() -> None:
    time_document("unadjusted Times, nothing loaded", "times", Scheme.UNADJUSTED, DEFAULTS)
    time_document("unadjusted Calibri, a second font", "calibri", Scheme.UNADJUSTED, DEFAULTS)
    time_document("Word Arial, a third font", "arial", Scheme.WORD, DEFAULTS)
    time_document(f"a roster of {ROSTER_SIZE:,} as well", "times", Scheme.UNADJUSTED, [*DEFAULTS, invented_roster()])
    surnames = load(DictionarySource("surnames"))
    for font in FONTS:
        unadjusted = []
        for _ in range(5):
            histogram_of.cache_clear()
            list_histogram.cache_clear()
            unadjusted.append(seconds(measure_width, surnames, named_metrics(font)))
        word = min(seconds(measure_word, surnames, named_metrics(font), 10) for _ in range(3))
        rate = surnames.entries / min(unadjusted) / 1e6
        print(f"all surnames in {font}: unadjusted {rate:.0f} million a second, a Word line {word:.3f} s")


def figures() -> None:
    rows = [(name, True) for name in BUILT_IN] + [(name, False) for name in ("surnames", "given-names", "full-names")]
    for scheme, fonts in (("unadjusted", ("courier", *FONTS)), ("word", FONTS)):
        print(scheme, *fonts)
        for name, uniform in rows:
            results = [estimate(font, name, scheme=scheme, uniform=uniform) for font in fonts]
            cells = (f"{result.bits:.1f} ({result.guess_probability:.0%})" for result in results)
            print(f"  {name}, {'uniform' if uniform else 'by frequency'}, {results[0].entries:,}:", *cells)
    surnames = load(DictionarySource("surnames"))
    for font in (*FONTS, "times-italic"):
        print(f"surnames in {font}, widths rounded: {measure_width(surnames, as_in_a_pdf(font)).bits:.1f}")
    for step in (1, 2, 4):
        print(
            f"surnames in times, {step} cells: {estimate('times', 'surnames', scheme='quantized', step=step).bits:.1f}"
        )


if __name__ == "__main__":
    figures() if sys.argv[1:] == ["figures"] else speed()
