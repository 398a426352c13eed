"""The files that a command writes besides PDFs: reports, receipts and baselines."""

import io
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from redactlint.batch.atomic import atomic_write
from redactlint.batch.outputs import identity
from redactlint.errors import UsageError, cause


def require_apart(destinations: Mapping[str, str | None], inputs: Iterable[str | None]) -> None:
    """Refuse a destination that would replace a PDF, an input or another destination. The keys are option names."""
    claimed: dict[object, str] = {}
    for option, name in destinations.items():
        if name is None or _is_stream(name):
            continue
        if name.lower().endswith(".pdf"):
            raise UsageError(f"{option} {name} would not be a PDF; the repaired files of fix go to --out")
        if os.path.isdir(name):
            raise UsageError(f"{option} {name} is a folder; name a file")
        if (other := claimed.setdefault(identity(Path(name)), option)) != option:
            raise UsageError(f"{other} and {option} name the same file")
    if not claimed:
        return
    for name in inputs:
        if name is not None and (clash := claimed.get(identity(Path(name)))):
            raise UsageError(f"{clash} would replace {name}, which this command reads")


@contextmanager
def text_destination(name: str, *, private: bool = False) -> Iterator[TextIO]:
    """A UTF-8 file that appears only once it is complete."""
    try:
        if _is_stream(name):
            with open(name, "a", encoding="utf-8") as stream:
                yield stream
            return
        path = Path(os.path.realpath(name))
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(path, mode=0o600 if private else 0o666) as file:
            text = io.TextIOWrapper(file, encoding="utf-8", newline="\n", write_through=True)
            yield text
            text.detach()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UsageError(f"cannot write {name}: {cause(error)}") from None


def _is_stream(name: str) -> bool:
    """A device or a pipe is written to, never replaced."""
    special = os.path.exists(name) and not os.path.isfile(name) and not os.path.isdir(name)
    return special or name in ("/dev/stdout", "/dev/stderr") or name.startswith("/dev/fd/")
