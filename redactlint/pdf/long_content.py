"""Parse a long content stream in pieces. A parsed instruction takes ten times the memory of its text."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from redactlint.errors import ReadError
from redactlint.pdf.streams import Instruction, parse_content, unparsed

_PIECE_BYTES = 1 << 18
_BLOCK_INSTRUCTIONS = 256
_END_OF_INSTRUCTION = re.compile(rb"\s(?:[cflQS]|ET)(?=\s)")
_NOT_NUMBERS = re.compile(rb"[/(<\[]")
_INLINE_IMAGE = re.compile(rb"BI[\s/%\0]")


class _PackedLines(Sequence[bytes]):
    """Lines that are compressed in blocks, in an eighth of the memory that they take apart."""

    def __init__(self, lines: Iterator[bytes]) -> None:
        self._blocks: list[bytes] = []
        count = 0
        while block := list(islice(lines, _BLOCK_INSTRUCTIONS)):
            self._blocks.append(zlib.compress(b"\n".join(block), 1))
            count += len(block)
        self._positions = range(count)
        self._block, self._lines = -1, list[bytes]()

    def __len__(self) -> int:
        return len(self._positions)

    def __iter__(self) -> Iterator[bytes]:
        return chain.from_iterable(self.block(number).split(b"\n") for number in range(len(self._blocks)))

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index := self._positions[index], range):
            return [self[each] for each in index]
        block, place = divmod(index, _BLOCK_INSTRUCTIONS)
        if block != self._block:
            self._block, self._lines = block, self.block(block).split(b"\n")
        return self._lines[place]

    def block(self, number: int) -> bytes:
        return zlib.decompress(self._blocks[number])


class ParsedOnDemand(Sequence[Instruction]):
    """Instructions whose operands are all numbers are kept as text, which is all that the interpreter reads of them."""

    def __init__(self, pieces: Iterable[bytes]) -> None:
        self._kept: dict[int, Instruction] = {}
        self.lines = _PackedLines(self._read(pieces))
        self._block, self._parsed = -1, list[Instruction]()

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index := range(len(self))[index], range):
            return [self[each] for each in index]
        if index in self._kept:
            return self._kept[index]
        block, place = divmod(index, _BLOCK_INSTRUCTIONS)
        if block != self._block:
            self._block, self._parsed = block, parse_content(self.lines.block(block))
        return self._parsed[place]

    def _read(self, pieces: Iterable[bytes]) -> Iterator[bytes]:
        start = 0
        for instructions in map(parse_content, pieces):
            lines = unparsed(instructions)
            numbered = enumerate(zip(instructions, lines, strict=True), start)
            self._kept |= {index: each for index, (each, line) in numbered if _NOT_NUMBERS.search(line)}
            start += len(lines)
            yield from lines


def instructions_of(data: bytes) -> Sequence[Instruction]:
    """What `parse_content` gives. A piece that was cut inside a string or an array does not parse."""
    if len(data) > 4 * _PIECE_BYTES and not _INLINE_IMAGE.search(data):
        with suppress(ReadError):
            return ParsedOnDemand(_pieces(data))
    return parse_content(data)


def _pieces(data: bytes) -> Iterator[bytes]:
    start = 0
    while end := _END_OF_INSTRUCTION.search(data, start + _PIECE_BYTES):
        piece = data[start : end.end()]
        if b"%" in piece[max(piece.rfind(b"\n"), piece.rfind(b"\r"), 0) :]:  # it may end inside a comment
            break
        yield piece
        start = end.end()
    yield data[start:]
