"""How much a gap would leak in a given font, without any document."""

import os
from dataclasses import dataclass
from pathlib import Path

from redactlint.errors import UsageError
from redactlint.leakage.dictionaries import resolve
from redactlint.leakage.schemes import Scheme

_SMALLEST_SIZE_POINTS, _LARGEST_SIZE_POINTS = 1, 1000


@dataclass(frozen=True)
class Estimate:
    """What one gap tells, on average, of the dictionary entry that filled it."""

    font: str
    dictionary: str
    scheme: str
    size: float
    uniform: bool
    entries: int
    entropy: float
    """The dictionary's entropy in bits: the most that can leak."""
    bits: float
    """The mutual information between the entry and the file."""
    guess_probability: float
    """How often the likeliest entry that fits is the right one."""


def estimate(
    font: str | os.PathLike[str],
    dictionary: str | os.PathLike[str],
    *,
    size: float = 10,
    scheme: str = "unadjusted",
    uniform: bool = False,
    dpi: float = 300,
    step: int = 1,
) -> Estimate:
    """Measure a dictionary in a font; each is a built-in name or a file.

    `uniform` ignores the entries' weights. `dpi` is the scan's, for the `ocr` and `raster` schemes; `step` is the
    number of cells that `quantized` rounds to. Raises DictionaryError or UsageError.
    """
    # Imported here so that importing the package, or asking for help, does not load NumPy.
    from redactlint.leakage.catalog import load
    from redactlint.leakage.estimator import CELL_MILLIEMS, measure_width, measure_word
    from redactlint.leakage.metrics import named_metrics
    from redactlint.leakage.wordlist import WordList

    if scheme not in list(Scheme):
        raise UsageError(f"unknown scheme {scheme!r}; choose from {', '.join(Scheme)}")
    if not _SMALLEST_SIZE_POINTS <= size <= _LARGEST_SIZE_POINTS:
        raise UsageError(f"the size must be from {_SMALLEST_SIZE_POINTS} to {_LARGEST_SIZE_POINTS} points")
    if not (dpi > 0 and step > 0):
        raise UsageError("the dpi and the step must be above zero")
    metrics, source = named_metrics(font), resolve(os.fspath(dictionary), Path())
    candidates = load(source).map(WordList.uniform) if uniform else load(source)
    match scheme:
        case Scheme.WORD:
            measure = measure_word(candidates, metrics, size)
        case Scheme.MONOSPACE:
            measure = measure_width(candidates, named_metrics("courier"))
        case Scheme.OCR | Scheme.RASTER:
            measure = measure_width(candidates, metrics, 1000 * 72 / (dpi * size))
        case Scheme.QUANTIZED:
            measure = measure_width(candidates, metrics, CELL_MILLIEMS * step)
        case _:
            measure = measure_width(candidates, metrics)
    return Estimate(
        font=Path(font).name,
        dictionary=source.name,
        scheme=str(scheme),
        size=size,
        uniform=uniform,
        entries=candidates.entries,
        entropy=candidates.entropy,
        bits=min(measure.bits, candidates.entropy),
        guess_probability=measure.guess_probability,
    )
