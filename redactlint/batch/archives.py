"""List the PDFs in a ZIP archive, and read each in memory when it is needed. Nothing is unpacked to the disk."""

from __future__ import annotations

import io
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from redactlint.errors import LimitError, ReadError
from redactlint.limits import Limits

T = TypeVar("T")
_ENCRYPTED_FLAG = 1


class Member(NamedTuple):
    """One with neither `load` nor `error` is no PDF. An error in the archive as a whole has no `parts`."""

    parts: tuple[str, ...]
    load: Callable[[], bytes] | None = None
    error: str | None = None


def members(path: Path, limits: Limits) -> list[Member]:
    try:
        return list(_Lister(path, limits).within((), ()))
    except ReadError as error:
        return [Member((), error=str(error))]


class _Lister:
    def __init__(self, path: Path, limits: Limits) -> None:
        self._path, self._limits, self._unpacked = path, limits, 0

    def within(self, route: tuple[int, ...], folders: tuple[str, ...]) -> Iterator[Member]:
        """`route` leads to a nested archive, by the position of a member in each."""
        self._limits.require("attachment_depth", len(route), "the nesting of archives")
        seen: Counter[tuple[str, ...]] = Counter()
        for position, info in enumerate(_guarded(partial(_listing, self._path, route))):
            parts = tuple(each for each in info.filename.replace("\\", "/").split("/") if each not in ("", ".", ".."))
            if info.is_dir() or not parts:
                continue
            seen[key := tuple(each.casefold() for each in parts)] += 1
            own = (*folders, *parts[:-1], parts[-1] if seen[key] == 1 else f"{parts[-1]} ({seen[key]})")
            is_sidecar = parts[0] == "__MACOSX" and parts[-1].startswith("._")
            if is_sidecar or not key[-1].endswith((".pdf", ".zip")):
                yield Member(own)
                continue
            self._unpacked += info.file_size
            self._limits.require("archive_bytes", self._unpacked, "the size of the PDFs in the archive")
            if info.flag_bits & _ENCRYPTED_FLAG:
                yield Member(own, error="it is encrypted in its archive; unpack it first")
            elif key[-1].endswith(".zip"):
                yield from self._nested((*route, position), own)
            else:
                yield Member(own, partial(_guarded, partial(_content, self._path, (*route, position))))

    def _nested(self, route: tuple[int, ...], folders: tuple[str, ...]) -> Iterator[Member]:
        try:
            yield from self.within(route, folders)
        except LimitError:
            raise
        except ReadError as error:
            yield Member(folders, error=str(error))


def _opened(path: Path, route: tuple[int, ...]) -> zipfile.ZipFile:
    return zipfile.ZipFile(io.BytesIO(_content(path, route)) if route else path)


def _listing(path: Path, route: tuple[int, ...]) -> list[zipfile.ZipInfo]:
    with _opened(path, route) as archive:
        return archive.infolist()


def _content(path: Path, route: tuple[int, ...]) -> bytes:
    """No more is read than the size that the archive declares, which the limit was applied to."""
    with _opened(path, route[:-1]) as archive:
        info = archive.infolist()[route[-1]]
        with archive.open(info) as member:
            return member.read(info.file_size + 1)


def _guarded(read: Callable[[], T]) -> T:
    try:
        return read()
    except MemoryError:
        raise ReadError("there is not enough memory to unpack it") from None
    except NotImplementedError:
        raise ReadError("its archive uses a compression method that cannot be read; unpack it first") from None
    except Exception:  # each compression method has errors of its own, and they may quote a name
        raise ReadError("the ZIP archive is damaged") from None
