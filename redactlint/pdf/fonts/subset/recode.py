"""Giving the strings of content streams their fonts' new codes, and touching nothing else."""

from array import array
from bisect import bisect_right
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate

import pikepdf

from redactlint.errors import ReadError
from redactlint.pdf.fonts.subset.resources import FontKey, Inventory, ObjectId
from redactlint.pdf.fonts.subset.scanner import SHOWS, STRING, decode_string, scan
from redactlint.pdf.fonts.subset.usage import Show, Walk
from redactlint.pdf.streams import read_stream

_MOST_CACHED_TRANSLATIONS = 10_000


@dataclass
class _StringSpans:
    """Where one stream's strings are, by font, as alternating start and end offsets."""

    stream: pikepdf.Stream
    spans: dict[FontKey | None, "array[int]"] = field(default_factory=dict)


class StringWalk(Walk):
    """A walk that remembers where the strings are, so that they can be written again."""

    def __init__(self, inventory: Inventory, only: Collection[FontKey]) -> None:
        super().__init__(inventory, only)
        self.unrecodable: set[FontKey | None] = set()
        """Fonts with a string that cannot change: it spans two streams, or is also shown in another font."""
        self._places: dict[ObjectId, _StringSpans] = {}

    def _must_read(self, scope: object, state: object) -> bool:
        """Read every stream: a page that has no wanted font may share a stream with a page that has one."""
        return True

    def record_strings(self, streams: list[pikepdf.Stream], parts: list[bytes], shows: list[Show]) -> None:
        data = b"\n".join(parts)
        if b"BI" in data and b"BT" in data:
            _confirm_inline_images(data)
        starts = list(accumulate((len(part) + 1 for part in parts), initial=0))
        found = [_StringSpans(stream) for stream in streams]
        for key, (start, end) in shows:
            index = bisect_right(starts, start) - 1
            in_one_stream = end < starts[index + 1]
            spans = [(start, end)] if in_one_stream else [match.span() for match in STRING.finditer(data, start, end)]
            for low, high in spans:
                index = bisect_right(starts, low) - 1
                if high >= starts[index + 1]:
                    self.unrecodable.add(key)
                found[index].spans.setdefault(key, array("Q")).extend((low - starts[index], high - starts[index]))
        for places in found:
            known = self._places.setdefault(places.stream.objgen, places).spans
            self.unrecodable |= {key for key in {*known, *places.spans} if known.get(key) != places.spans.get(key)}

    def recode(self, codes: Mapping[FontKey, Mapping[int, bytes]]) -> list[tuple[pikepdf.Stream, bytes]]:
        """The streams that change and their new data. Strings become hexadecimal, whatever they were."""

        @lru_cache(maxsize=_MOST_CACHED_TRANSLATIONS)
        def translate(key: FontKey, token: bytes) -> bytes:
            old = self.font(key).codes(decode_string(token))
            return b"<%s>" % b"".join(map(codes[key].__getitem__, old)).hex().encode()

        changed = []
        for places in self._places.values():
            edits = [
                (start, end, key)
                for key, spans in places.spans.items()
                if key is not None and key in codes
                for start, end in zip(spans[::2], spans[1::2], strict=True)
            ]
            if not edits:
                continue
            data, pieces, position = read_stream(places.stream), [], 0
            for start, end, key in sorted(edits, key=lambda edit: edit[0]):
                for match in STRING.finditer(data, start, end):
                    pieces += [data[position : match.start()], translate(key, match[0])]
                    position = match.end()
            if (result := b"".join(pieces) + data[position:]) != data:
                changed.append((places.stream, result))
        return changed


def _confirm_inline_images(data: bytes) -> None:
    """Where an inline image ends is a guess, and a wrong one would lose text, so qpdf has to agree."""
    operators = [operation.operator for operation in scan(data)]
    if b"BI" not in operators:
        return
    with pikepdf.new() as scratch:
        try:
            theirs = len(pikepdf.parse_content_stream(scratch.make_stream(data), b" ".join(SHOWS).decode()))
        except (pikepdf.PdfError, TypeError, ValueError) as error:
            raise ReadError("a content stream with an inline image cannot be parsed") from error
    if theirs != sum(operator in SHOWS for operator in operators):
        raise ReadError("it is not certain where an inline image ends")
