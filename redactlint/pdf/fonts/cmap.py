"""A composite font's encoding: where one code ends and the next begins, and which CID each selects."""

import re
import struct
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import Any

import pikepdf

from redactlint.errors import ReadError
from redactlint.pdf.fonts.cmap_syntax import CMapSource, pack, parse_cmap, unpack
from redactlint.pdf.fonts.ranges import Ranges
from redactlint.pdf.fonts.values import name_of, number
from redactlint.pdf.objects import entry
from redactlint.pdf.streams import read_stream

_MOST_PARENTS = 8
_MOST_CODESPACES = 256
_IDENTITY = ("Identity-H", "Identity-V")

# pdfminer ships the predefined CMaps' mappings but not their codespaces, so these give each family's code lengths.
_FAMILIES = (
    ("UTF8", rb"[\xc0-\xdf].|[\xe0-\xef]..|[\xf0-\xf7]...|."),
    ("UTF16", rb"[\xd8-\xdb].[\xdc-\xdf].|..?"),
    ("UTF32", rb".{1,4}"),
    ("RKSJ", rb"[\x81-\x9f\xe0-\xfc].|."),
    ("GBK2K", rb"[\x81-\xfe][0-9]..|[\x81-\xfe].|."),
    ("CNS-EUC", rb"\x8e...|[\xa1-\xfe].|."),
    ("pc-", rb"[\xa1-\xfc].|."),
    ("EUC|B5|UHC|Johab", rb"[\x81-\xfe].|."),
    ("Hankaku|Hiragana|Katakana|Roman|WP-Symbol|OneByte", rb"."),
)


class CMap:
    """A predefined or embedded CMap, with its parents (`UseCMap`). A missing or unknown CMap acts as Identity."""

    def __init__(self, obj: object) -> None:
        sources, self.base = _chain(obj)
        modes = [source.vertical for source in sources if source.vertical is not None]
        self.vertical = modes[0] if modes else self.base == "V" or self.base.endswith("-V")
        self._cids = Ranges([entry for source in reversed(sources) for entry in source.cids])
        self.identity = not self._cids and (self.base in _IDENTITY or not self.base)
        self.codespaces = [space for source in sources for space in source.codespaces]
        self._pattern = _code_pattern(self.codespaces, self.base)

    def codes(self, data: bytes) -> Sequence[int]:
        if self._pattern:
            return [pack(piece) for piece in self._pattern.findall(data)]
        codes = struct.unpack_from(f">{len(data) // 2}H", data)
        return (*codes, pack(data[-1:])) if len(data) % 2 else codes

    @property
    def single_byte_space(self) -> bool:
        return self._pattern is not None and self._pattern.findall(b"    ")[0] == b" "

    def cid(self, code: int) -> int:
        if found := self._cids.find(code):
            return found[0] + found[1]
        node: Any = self._tree
        if node is None:
            return int.from_bytes(unpack(code)[-2:]) if self.base or not self._cids else 0
        for byte in unpack(code):
            node = node.get(byte, 0) if isinstance(node, dict) else 0
        return node if isinstance(node, int) else 0

    def mapped_codes(self) -> Iterator[int]:
        """The codes that the CMap lists. Identity lists none."""
        yield from self._cids
        yield from _leaves(self._tree or {}, b"")

    @cached_property
    def _tree(self) -> dict[int, Any] | None:
        return None if not self.base or self.base in _IDENTITY else _predefined(self.base)


def _chain(obj: object) -> tuple[list[CMapSource], str]:
    """The font's embedded CMap and its embedded parents, and the name of the predefined CMap that ends the chain."""
    sources: list[CMapSource] = []
    while isinstance(obj, pikepdf.Stream) and len(sources) < _MOST_PARENTS:
        source = parse_cmap(read_stream(obj))
        if source.vertical is None and "/WMode" in obj:
            source.vertical = number(entry(obj, "/WMode")) == 1
        sources.append(source)
        obj = entry(obj, "/UseCMap")
    return sources, name_of(obj) or (sources[-1].parent if sources else "")


def _code_pattern(codespaces: list[tuple[bytes, bytes]], base: str) -> re.Pattern[bytes] | None:
    """A pattern that matches one code at a time and skips no byte, or None if all codes have two bytes."""
    family = next((pattern for names, pattern in _FAMILIES if re.search(names, base)), None)
    spaces = sorted(
        {(low, high) for low, high in codespaces if all(a <= b for a, b in zip(low, high, strict=True))},
        key=lambda space: (len(space[0]), space),
    )
    if len(spaces) > _MOST_CODESPACES:
        raise ReadError("a font's CMap has too many codespace ranges")
    if not family and all(len(low) == 2 for low, _ in spaces):
        return None
    whole = [b"".join(rb"[\x%02x-\x%02x]" % pair for pair in zip(low, high, strict=True)) for low, high in spaces]
    if family:
        return re.compile(b"|".join([*whole, family]), re.DOTALL)
    # A code outside every range is as long as the range that its first byte suggests, or else the shortest.
    partial = [rb"[\x%02x-\x%02x].{0,%d}" % (low[0], high[0], len(low) - 1) for low, high in spaces]
    shortest = b".{1,%d}" % (2 if base else len(spaces[0][0]))
    return re.compile(b"|".join([*whole, *partial, shortest]), re.DOTALL)


@cache
def _predefined(name: str) -> dict[int, Any] | None:
    from pdfminer.cmapdb import CMapDB

    if not re.fullmatch(r"([A-Za-z0-9-]{1,40}-)?[HV]", name):
        return None
    try:
        return getattr(CMapDB.get_cmap(name), "code2cid", None)
    except CMapDB.CMapNotFound:
        return None


def _leaves(tree: dict[int, Any], prefix: bytes) -> Iterator[int]:
    for byte, node in tree.items():
        if isinstance(node, dict):
            yield from _leaves(node, prefix + bytes([byte]))
        else:
            yield pack(prefix + bytes([byte]))


@cache
def collection_text(collection: str, vertical: bool) -> dict[int, str]:
    """The text of each CID in one of Adobe's character collections, such as Adobe-Japan1."""
    if collection not in ("Adobe-CNS1", "Adobe-GB1", "Adobe-Japan1", "Adobe-Korea1"):
        return {}
    from pdfminer.cmapdb import CMapDB

    return CMapDB.get_unicode_map(collection, vertical).cid2unichr
