"""The names, numbers and phrases that the user's lists withhold."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from redactlint.errors import DictionaryError
from redactlint.leakage.dictionaries import read_list
from redactlint.leakage.roster.names import Name
from redactlint.withheld.matches import Match, Source, masked

if TYPE_CHECKING:
    from redactlint.withheld.matching import Matcher


@dataclass(frozen=True)
class Terms:
    paths: tuple[Path, ...] = ()
    entries: tuple[tuple[Name, Source], ...] = field(default=(), repr=False)
    left_out: tuple[str, ...] = ()
    """A sentence for each list that has lines or columns which are not sought. It quotes none of them."""

    def __bool__(self) -> bool:
        return bool(self.entries)

    def __reduce__(self) -> tuple[object, ...]:
        """Unpickle through a cache: a worker receives the terms with every file, and should index them only once."""
        return (_shared, (self.paths, self.entries, self.left_out))

    @cached_property
    def count(self) -> int:
        """A term that is listed twice counts once."""
        return len({name.full.casefold() for name, _ in self.entries})

    def adding(self, spec: str, base: Path) -> Terms:
        """These terms plus those in a file, which is read and validated now. Raises `DictionaryError`."""
        from redactlint.withheld.term_list import read_terms

        try:
            path = base / Path(spec).expanduser()
            entries, left_out = read_terms(read_list(path), path.name)
        except OSError as error:
            raise DictionaryError(f"the list {spec!r} cannot be read: {error.strerror}") from None
        except (ValueError, RuntimeError) as error:
            raise DictionaryError(f"the list {spec!r}: {error}") from None
        return Terms((*self.paths, path), (*self.entries, *entries), (*self.left_out, *left_out))

    def find(self, text: str, *, misread: bool = False) -> list[Match]:
        """The longest match at each place, of whole words, whatever their case, accents and separators."""
        return self._matcher.find(text, misread=misread) if self.entries else []

    def may_span(self, text: str) -> bool:
        return self._matcher.may_span(text)

    def masked(self, text: str, mask: str = "[withheld]") -> str:
        return masked(self, text, mask)

    @cached_property
    def _matcher(self) -> Matcher:
        from redactlint.withheld.matching import Matcher

        return Matcher(self.entries)


@lru_cache(maxsize=2)
def _shared(paths: tuple[Path, ...], entries: tuple[tuple[Name, Source], ...], left_out: tuple[str, ...]) -> Terms:
    return Terms(paths, entries, left_out)
