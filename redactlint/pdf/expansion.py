"""Measure what a stream would unpack to, for the filters that qpdf sets no limit on."""

from __future__ import annotations

import zlib
from collections.abc import Callable
from contextlib import suppress

import pikepdf

from redactlint.limits import Limits
from redactlint.pdf.objects import listed, name

QPDF_HAS_LIMITS = hasattr(pikepdf.settings, "set_qpdf_limits")  # false in the last pikepdf with wheels for Intel Macs
_CHUNK_BYTES = 1 << 14


def bound(stream: pikepdf.Object, limits: Limits) -> None:
    """Raise `LimitError` if any of the stream's filters would put out more bytes than the limit."""
    filters = listed(stream.get("/Filter"))
    for stage, each in enumerate(filters):
        if name(each) not in _MEASURES:
            continue
        with pikepdf.new() as scratch:
            earlier = pikepdf.Stream(scratch, stream.read_raw_bytes())
            earlier["/Filter"] = pikepdf.Array(filters[:stage])
            packed = earlier.read_bytes(pikepdf.StreamDecodeLevel.specialized)
        best_ratio, size = _MEASURES[name(each)]
        if len(packed) * best_ratio > limits.stream_bytes:
            limits.require("stream_bytes", size(packed, limits.stream_bytes), "a stream's size")


def _flate_size(packed: bytes, enough: int) -> int:
    unpacker, total = zlib.decompressobj(), 0
    with suppress(zlib.error):  # qpdf stops at the same damage, and reports it
        for start in range(0, len(packed), _CHUNK_BYTES):
            if (total := total + len(unpacker.decompress(packed[start : start + _CHUNK_BYTES]))) > enough:
                break
    return total


def _run_length_size(packed: bytes, enough: int) -> int:
    position = total = 0
    while position < len(packed) and total <= enough:
        code = packed[position]
        position += code + 2 if code < 128 else 2
        total += code + 1 if code < 128 else 257 - code
    return total


def _lzw_size(packed: bytes, enough: int) -> int:
    """The decoded size, found from the lengths of the table's entries alone. Stops once past `enough`."""
    lengths, total, previous, held, bits = [1] * 258, 0, 0, 0, 0
    for byte in packed:
        held, bits = held << 8 | byte, bits + 8
        width = min(12, (len(lengths) + 1).bit_length())
        if bits < width:
            continue
        bits -= width
        code, held = held >> bits, held & ((1 << bits) - 1)
        if code == 256:
            lengths, previous = [1] * 258, 0
            continue
        if previous and len(lengths) < 4096:
            lengths.append(previous + 1)
        previous = lengths[min(code, len(lengths) - 1)]
        total += previous
        if code == 257 or total > enough:
            break
    return total


_MEASURES: dict[str, tuple[int, Callable[[bytes, int], int]]] = dict.fromkeys(("/LZWDecode", "/LZW"), (2560, _lzw_size))
"""For each filter: the most bytes that one packed byte can stand for, and how to measure its output."""
if not QPDF_HAS_LIMITS:
    _MEASURES |= dict.fromkeys(("/FlateDecode", "/Fl"), (1032, _flate_size))
    _MEASURES |= dict.fromkeys(("/RunLengthDecode", "/RL"), (64, _run_length_size))
