"""Name a dictionary without loading it, so that a file with no redaction costs nothing."""

import difflib
import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from redactlint.errors import DictionaryError
from redactlint.leakage.roster import RosterEntry, parse_roster
from redactlint.leakage.roster.left_out import LeftOut

BUILT_IN: tuple[str, ...] = (
    "surnames",
    "given-names",
    "initial-surnames",
    "full-names",
    "words",
    "countries",
    "nationalities",
    "regions",
    "acronyms",
    "strings",
    "pronouns",
)

_LARGEST_FILE_MEGABYTES = 32


@dataclass(frozen=True)
class DictionarySource:
    """A built-in dictionary, or the user's own list. The entries travel with it: a remote worker lacks the file."""

    name: str  # the built-in name, or the file's base name
    built_in: bool = True
    entries: tuple[RosterEntry, ...] = field(default=(), repr=False, compare=False)
    left_out: tuple[str, ...] = field(default=(), compare=False)  # a sentence on the lines that gave no entry
    digest: str = field(init=False, repr=False)
    """Stands for the entries in comparisons, so that a long list is as cheap a cache key as a name."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "digest", hashlib.sha256(ascii(self.entries).encode()).hexdigest())


class _TooLarge(ValueError):
    pass


def read_list(path: Path) -> bytes:
    """A list file's bytes. Raises `OSError`, or `ValueError` for a file that is too large to be a list."""
    with path.open("rb") as file:
        data = file.read((_LARGEST_FILE_MEGABYTES << 20) + 1)
    if len(data) > _LARGEST_FILE_MEGABYTES << 20:
        raise _TooLarge(f"larger than {_LARGEST_FILE_MEGABYTES} MB")
    return data


def resolve(spec: str, base: Path) -> DictionarySource:
    """The built-in dictionary called `spec`, else the file at that path from `base`, read and validated now."""
    if spec in BUILT_IN:
        return DictionarySource(spec)
    try:
        path = base / Path(spec).expanduser()
        data = read_list(path)
    except _TooLarge as error:
        raise DictionaryError(f"dictionary {spec!r} is {error}") from None
    except (FileNotFoundError, RuntimeError, ValueError):
        nearest = difflib.get_close_matches(spec.lower(), BUILT_IN, n=1)
        hint = f"did you mean {nearest[0]!r}?" if nearest else f"the built-in ones are {', '.join(BUILT_IN)}"
        raise DictionaryError(f"dictionary {spec!r} is neither built in nor a file; {hint}") from None
    except OSError as error:
        raise DictionaryError(f"dictionary {spec!r} cannot be read: {error.strerror}") from None
    try:
        left_out = LeftOut(f"Not read from {path.name}")
        entries = parse_roster(data, left_out)
        return DictionarySource(path.name, built_in=False, entries=entries, left_out=left_out.sentences())
    except ValueError as error:
        raise DictionaryError(f"dictionary {spec!r}: {error}") from None
