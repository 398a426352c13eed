"""Carry the edits made to one opened copy of a file over to another copy, in another process."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pikepdf

from redactlint.pdf.objects import entries

Key = tuple[int, int]


class _Reference(NamedTuple):
    key: Key


class _Stream(NamedTuple):
    entries: dict[str, Any]
    data: bytes


@dataclass
class Edits:
    """Objects as plain values: names and strings are bytes, in PDF syntax."""

    changed: dict[Key, Any] = field(default_factory=dict, repr=False)
    added: dict[Key, Any] = field(default_factory=dict, repr=False)
    noted: list[Key] = field(default_factory=list)  # objects that the caller wants to find again in the other copy

    def apply(self, pdf: pikepdf.Pdf) -> list[pikepdf.Object]:
        """Make the edits in `pdf`, and return its objects for `noted`."""
        made = {key: _blank(pdf, plain) for key, plain in sorted(self.added.items())}

        def built(plain: Any) -> Any:
            if isinstance(plain, _Reference):
                return made[plain.key] if plain.key in made else pdf.get_object(plain.key)
            if isinstance(plain, dict):
                return pikepdf.Dictionary({key: built(value) for key, value in plain.items()})
            if isinstance(plain, list):
                return pikepdf.Array(map(built, plain))
            return pikepdf.Object.parse(plain) if isinstance(plain, bytes) else plain

        for key, plain in (self.added | self.changed).items():
            target = built(_Reference(key))
            if isinstance(plain, _Stream):
                target.write(plain.data)
                target, plain = target.stream_dict, plain.entries
            if isinstance(plain, list):
                for _ in range(len(target)):
                    del target[-1]
                target.extend(map(built, plain))
            elif isinstance(plain, dict):
                for name in set(target.keys()) - plain.keys():
                    del target[name]
                for name, value in plain.items():
                    target[name] = built(value)
        return [built(_Reference(key)) for key in self.noted]


def _blank(pdf: pikepdf.Pdf, plain: Any) -> pikepdf.Object:
    if isinstance(plain, _Stream):
        return pdf.make_stream(b"")
    empty = b"[]" if isinstance(plain, list) else b"<<>>"
    return pdf.make_indirect(pikepdf.Object.parse(plain if isinstance(plain, bytes) else empty))


class Snapshot:
    """What each object of a document was before some edits."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self._objects = [obj for obj in pdf.objects if isinstance(obj, pikepdf.Object)]
        self._digests = {obj.objgen: _digest(obj) for obj in self._objects}

    def edits(self, noted: Iterable[pikepdf.Object]) -> Edits | None:
        """The edits since the snapshot. None if a changed object has a non-UTF-8 key, which pikepdf cannot set."""
        edits, noted = Edits(), list(noted)
        pending = [obj for obj in self._objects if _digest(obj) != self._digests[obj.objgen]]

        def plain(value: Any, *, whole: bool = False) -> Any:
            if not isinstance(value, pikepdf.Object):
                return value
            if value.is_indirect and not whole:
                if value.objgen not in self._digests:
                    pending.append(value)
                return _Reference(value.objgen)
            if isinstance(value, pikepdf.Stream):
                return _Stream(plain(value.stream_dict), value.read_raw_bytes())
            if isinstance(value, pikepdf.Dictionary):
                return {name.encode().decode(): plain(each) for name, each in entries(value)}
            return [plain(each) for each in value] if isinstance(value, pikepdf.Array) else value.unparse(resolved=True)

        edits.noted = [plain(obj).key for obj in noted]
        try:
            while pending:
                kind = edits.changed if (obj := pending.pop()).objgen in self._digests else edits.added
                if obj.objgen not in kind:
                    kind[obj.objgen] = plain(obj, whole=True)
        except UnicodeError:
            return None
        return edits


def _digest(obj: pikepdf.Object) -> int:
    if isinstance(obj, pikepdf.Stream):
        return hash((obj.stream_dict.unparse(), obj.read_raw_bytes()))
    return hash(obj.unparse(resolved=True))
