"""A font's advance widths at the precision that a file holds, with the letters that a subset lacks filled in."""

import functools
import math
import os
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from redactlint.errors import DictionaryError
from redactlint.leakage.tables import CORE, FAMILIES, INDEX, NAMES, REPERTOIRE, UNITS_PER_EM, load_tables, table_for
from redactlint.leakage.wordlist import Integers

_WIDEST_GLYPH_MILLIEMS = 4000  # thousandths of an em; anything wider is damage, not a letter
_MOST_UNITS_PER_EM = 4000
_SAME_WIDTH_MILLIEMS = 1.01  # rounding or truncation moves a width by up to one thousandth
_ONE_DECIMAL_MILLIEMS = 0.051  # the error of a width that is written with one decimal place
_MONOSPACE_NAME = re.compile("mono(?!type)|cour|consol|typewriter|menlo|fixed", re.IGNORECASE)
_LETTERS_WITHOUT_DECOMPOSITION = dict(zip("ØøŁłĐđ\u0131Ħħ", "OoLlDdiHh", strict=True))


@dataclass(frozen=True)
class Metrics:
    """A font's widths in whole units, without its name, so that fonts with the same widths share cached results."""

    units_per_em: int
    widths: tuple[int, ...] = field(repr=False)  # in the order of `tables.REPERTOIRE`
    design: "Metrics | None" = field(default=None, repr=False)
    """The font's own widths, where the file holds only rounded ones and the font is known."""
    guessed: bool = False  # whether the letters that the file lacks come from a font that is only similar
    _hash: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_hash", hash((self.units_per_em, self.widths)))

    def __hash__(self) -> int:
        return self._hash

    @property
    def unit(self) -> float:
        """One unit in thousandths of an em."""
        return 1000 / self.units_per_em

    def width(self, text: str) -> float:
        """The width of some text in thousandths of an em."""
        return sum(map(self._units, text)) * self.unit

    def units(self, texts: Iterable[str]) -> Integers:
        """The width of each text in units."""
        return np.array([sum(map(self._units, text)) for text in texts], np.int64)

    def _units(self, char: str) -> int:
        index = INDEX.get(char, INDEX.get(_base_letter(char)))
        if index is not None:
            return self.widths[index]
        if unicodedata.combining(char):
            return 0
        if unicodedata.east_asian_width(char) in "WF":
            return self.units_per_em
        return self.widths[INDEX["N" if char.isupper() else "n"]]


def document_metrics(font_name: str, widths: Mapping[str, float]) -> Metrics:
    """The metrics of a font of which a document states some widths, in thousandths of an em."""
    stated = [(char, width) for char, width in widths.items() if char in INDEX and 0 < width < _WIDEST_GLYPH_MILLIEMS]
    return _complete(table_for(font_name), bool(_MONOSPACE_NAME.search(font_name)), tuple(sorted(stated)))


def named_metrics(name_or_path: str | os.PathLike[str]) -> Metrics:
    """The metrics of a built-in font or a font file, in the font's own units."""
    spec = os.fspath(name_or_path)
    if spec in NAMES:
        return _bundled(spec)
    if os.path.isfile(spec):
        return font_file_metrics(Path(spec))
    # "Times New Roman" will do, but "Arial Narrow" and a missing "arial.ttf" must not pass for Arial.
    plain = re.sub(r"new|roman|regular|bold|italic|oblique|[ _-]", "", spec.lower())
    name = table_for(spec)
    if name is None or not re.fullmatch("|".join([*FAMILIES, "helvetica", *FAMILIES.values()]), plain):
        raise DictionaryError(
            f"font {spec!r} is neither built in nor a file; the built-in ones are {', '.join(FAMILIES)},"
            " each also with -bold, -italic or -bold-italic"
        )
    return _bundled(name)


def font_file_metrics(path: Path) -> Metrics:
    """The metrics of a TrueType or OpenType file, or of the first font of a collection."""
    from fontTools.ttLib import TTFont

    try:
        with path.open("rb") as file:
            font = TTFont(file, fontNumber=0, lazy=True)
            units_per_em, glyphs = int(font["head"].unitsPerEm), font.getBestCmap() or {}
            known = {char: int(font["hmtx"][glyphs[ord(char)]][0]) for char in REPERTOIRE if ord(char) in glyphs}
    except Exception as error:  # fontTools raises whatever a damaged table happens to cause.
        raise DictionaryError(f"font {str(path)!r} cannot be read as TrueType or OpenType") from error
    known = {char: units for char, units in known.items() if 0 < 1000 * units < _WIDEST_GLYPH_MILLIEMS * units_per_em}
    if not any(char in CORE and char.isalpha() for char in known):
        raise DictionaryError(f"font {str(path)!r} has no Latin letters")
    name, scale = _best_fit({char: 1000 * units / units_per_em for char, units in known.items()}, None, False)
    return Metrics(units_per_em, _fill(known, name, scale * units_per_em / UNITS_PER_EM))


@functools.cache
def _bundled(name: str) -> Metrics:
    return Metrics(UNITS_PER_EM, load_tables()[name])


@functools.lru_cache(maxsize=512)
def _complete(named: str | None, named_monospace: bool, pairs: tuple[tuple[str, float], ...]) -> Metrics:
    stated = dict(pairs)
    core = {char: width for char, width in pairs if char in CORE}
    units_per_em = _precision((core or stated).values())
    order = [named, *NAMES] if named else NAMES
    name = next((name for name in order if _agrees(_bundled(name), core)), None)
    # A digit or two may match by chance, so a font that goes by another name must match in three letters.
    if name is not None and (name == named or sum(char.isalpha() for char in core) >= 3):
        return _known_font(_bundled(name), core, units_per_em)
    name, scale = _best_fit(stated, named, named_monospace)
    known = {char: round(width * units_per_em / 1000) for char, width in pairs}
    return Metrics(units_per_em, _fill(known, name, scale * units_per_em / UNITS_PER_EM), guessed=True)


def _agrees(metrics: Metrics, widths: Mapping[str, float]) -> bool:
    return all(abs(metrics.width(char) - width) < _SAME_WIDTH_MILLIEMS for char, width in widths.items())


def _precision(widths: Iterable[float]) -> int:
    """The coarsest usual number of units to the em that holds all the widths."""
    values = np.array(list(widths), float)
    for units_per_em, noise in ((1000, 0.01), (UNITS_PER_EM, _ONE_DECIMAL_MILLIEMS), (2000, 0.01)):
        unit = 1000 / units_per_em
        if np.all(np.abs(values - np.rint(values / unit) * unit) <= noise):
            return units_per_em
    return _MOST_UNITS_PER_EM


def _known_font(design: Metrics, core: Mapping[str, float], units_per_em: int) -> Metrics:
    """A bundled font, rounded or truncated as the file's producer did it."""
    if units_per_em != 1000:
        return design
    exact = [units * design.unit for units in design.widths]
    rounded, truncated = [math.floor(width + 0.5) for width in exact], [math.floor(width) for width in exact]
    widths = min(rounded, truncated, key=lambda table: sum(table[INDEX[c]] != round(w) for c, w in core.items()))
    for char, width in core.items():
        widths[INDEX[char]] = round(width)
    return Metrics(units_per_em, tuple(widths), design)


def _best_fit(stated: Mapping[str, float], named: str | None, named_monospace: bool) -> tuple[str, float]:
    """The table and scale nearest to the stated widths."""
    core = {char: width for char, width in stated.items() if char in CORE}
    if not core:
        return named or ("courier" if named_monospace else "times"), 1.0
    widths = np.array(list(core.values()))
    # Equal widths for `n` and `u`, or for digits, must not make a font monospace: that would score it as safe.
    shows_monospace = any(char in core for char in "fijlrt.,") and any(char in core for char in "abdeghmnopuw")
    if np.ptp(widths) < _SAME_WIDTH_MILLIEMS and (named_monospace or shows_monospace):
        return "courier", float(widths[0]) / _bundled("courier").width("n")
    fits = []
    for name in NAMES:
        if not name.startswith("courier"):
            table = _bundled(name).units(core) * _bundled(name).unit
            scale = float(table @ widths / (table @ table))
            error = round(float(np.abs(table * scale - widths).mean()))
            fits.append((error, name != named, abs(scale - 1), name, scale))
    return min(fits)[3:]


def _fill(known: Mapping[str, int], name: str, scale: float) -> tuple[int, ...]:
    """A width for every character: the known one, else its base letter's, else the scaled one from table `name`."""
    table = load_tables()[name]
    return tuple(
        known.get(char) or known.get(_base_letter(char)) or max(1, round(table[index] * scale))
        for index, char in enumerate(REPERTOIRE)
    )


@functools.lru_cache(maxsize=4096)
def _base_letter(char: str) -> str:
    return _LETTERS_WITHOUT_DECOMPOSITION.get(char) or unicodedata.normalize("NFKD", char)[0]
