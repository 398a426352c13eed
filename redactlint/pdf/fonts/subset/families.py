"""Groups of fonts that share a part, such as a program or a ToUnicode map. The part holds what any of them shows."""

from collections.abc import Iterator, Mapping

import pikepdf

from redactlint.pdf.fonts.composite import descendant_of
from redactlint.pdf.fonts.program import program_stream
from redactlint.pdf.fonts.subset.resources import FontKey, ObjectId
from redactlint.pdf.objects import entry

_PARTS = ("/ToUnicode", "/Encoding", "/Widths", "/W", "/W2", "/CIDToGIDMap", "/CharProcs", "/FontDescriptor")


def program_id(font: pikepdf.Object) -> ObjectId | None:
    descendant = descendant_of(font)
    stream = program_stream(entry(font if descendant is None else descendant, "/FontDescriptor"))
    return None if stream is None else stream.objgen


def families(fonts: Mapping[FontKey, pikepdf.Object]) -> list[list[FontKey]]:
    """The fonts in groups, such that no two groups have a part in common."""
    parts = {key: set(_parts(font)) for key, font in fonts.items()}
    users: dict[ObjectId, list[FontKey]] = {}
    for key in fonts:
        for part in parts[key]:
            users.setdefault(part, []).append(key)
    order = {key: index for index, key in enumerate(fonts)}
    groups: list[list[FontKey]] = []
    placed: set[FontKey] = set()
    for first in fonts:
        if first in placed:
            continue
        group = [first]
        placed.add(first)
        for key in group:
            relatives = {other for part in parts[key] for other in users.pop(part, ())} - placed
            placed |= relatives
            group += relatives
        groups.append(sorted(group, key=order.__getitem__))
    return groups


def _parts(font: pikepdf.Object) -> Iterator[ObjectId]:
    descendant = descendant_of(font)
    parts = [entry(owner, key) for owner in (font, descendant) for key in _PARTS]
    for part in (descendant, *parts, entry(font, "/Encoding", "/Differences")):
        if isinstance(part, pikepdf.Dictionary | pikepdf.Stream | pikepdf.Array) and part.is_indirect:
            yield part.objgen
    if program := program_id(font):
        yield program
