"""Finds the strings that a content stream shows, by their place in its bytes.

pikepdf's parser gives no positions, so editing through it rewrites every operator. This also lets the regular
expression engine skip paths and numbers, which are most of a page.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from redactlint.errors import ReadError

Span = tuple[int, int]
SHOWS = (b"Tj", b"TJ", b"'", b'"')

_MOST_NESTED_BRACKETS = 24
_REGULAR = rb"[^\s\0()<>\[\]{}/%]"
_OPERATOR = rb"""(?:T[jJfw]|[qQ'"]|Do|gs|scn|SCN|BI|BDC|DP)(?!%s)""" % _REGULAR
# A group that repeats possessively must be atomic, `(?>...)*+`. Before 3.11.5, Python misreads `(?:...)*+`.
_LITERAL = rb"\((?>[^()\\]++|\\.|" * _MOST_NESTED_BRACKETS + rb"(?!)" + rb")*+\)" * _MOST_NESTED_BRACKETS
_STRING = rb"(?:%s|<[^<>/()]*+>)" % _LITERAL
_TOKEN = re.compile(
    rb"(?>[-+.\d\s\0\[\]{}>)]++|(?!%s)%s++|<<|%%[^\r\n]*+)*+" % (_OPERATOR, _REGULAR)
    + rb"(?:(%s(?>[-+.\d\s]*+%s)*+)|(/%s*+)|(%s)|(\()|<|\Z)" % (_STRING, _STRING, _REGULAR, _OPERATOR),
    re.DOTALL,
)
_STRINGS, _NAME, _KEYWORD, _UNCLOSED = 1, 2, 3, 4  # the groups of _TOKEN
STRING = re.compile(_STRING, re.DOTALL)
NAME = re.compile(rb"/%s*+" % _REGULAR)

_ESCAPE = re.compile(rb"\\([0-7]{1,3}|\r\n|.)", re.DOTALL)
_ESCAPED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f", b"\n": b"", b"\r": b"", b"\r\n": b""}
_IMAGE_DATA = re.compile(rb"(?<![A-Za-z/])ID[\s\0]")
_IMAGE_END = re.compile(rb"EI(?=[\s\0]*+\Z|[\s\0](?:[\s!-~]{10}|[\s!-~]{0,9}(?:\(|\Z)))")


class Operation(NamedTuple):
    operator: bytes
    name: bytes  # the last name among the operands, with its slash
    strings: list[Span]  # spans of the stream that hold the string operands, with nothing but numbers between them
    start: int


def scan(data: bytes) -> Iterator[Operation]:
    """The operators that show text, choose its font or word spacing, save or restore those, or draw other content."""
    match_token = _TOKEN.match
    position, name = 0, b""
    strings: list[Span] = []
    while position < len(data) and (match := match_token(data, position)):
        position, kind = match.end(), match.lastindex
        if kind == _STRINGS:
            strings.append(match.span(kind))
        elif kind == _NAME:
            name = match[kind]
        elif kind == _KEYWORD:
            yield Operation(match[kind], name, strings, match.start(kind))
            if match[kind] == b"BI":
                position = _image_end(data, position)
            name, strings = b"", []
        elif kind == _UNCLOSED:
            raise ReadError("a string in a content stream does not end")


def decode_string(token: bytes) -> bytes:
    body = token[1:-1]
    if token.startswith(b"("):
        return _ESCAPE.sub(_unescape, body) if b"\\" in body else body
    only_digits = body.isalnum() and not body.strip(b"0123456789ABCDEFabcdef")
    digits = body if only_digits else re.sub(rb"(?i)[^\da-f]", b"", body)
    return bytes.fromhex((digits + b"0" * (len(digits) % 2)).decode())


def _unescape(match: re.Match[bytes]) -> bytes:
    escaped = match[1]
    return bytes((int(escaped, 8) & 0xFF,)) if escaped[0] in b"01234567" else _ESCAPED.get(escaped, escaped)


def _image_end(data: bytes, position: int) -> int:
    """Where an inline image ends: at the first EI that is past its least possible length and is followed by text."""
    start = _IMAGE_DATA.search(data, position)
    end = start and _IMAGE_END.search(data, start.end() + _least_length(data[position : start.start()]))
    if not end:
        raise ReadError("an inline image does not end")
    return end.end()


def _least_length(header: bytes) -> int:
    def value(keys: bytes, default: int) -> int:
        match = re.search(rb"/(?:%s)\s+(\d{1,9})" % keys, header)
        return int(match[1]) if match else default

    if re.search(rb"/(?:F|Filter)\b", header):
        return value(b"L|Length", 0)
    space = re.search(rb"/(?:CS|ColorSpace)\s*/(?:Device)?(RGB|CMYK)\b", header)
    bits = value(b"W|Width", 0) * value(b"BPC|BitsPerComponent", 1) * (len(space[1]) if space else 1)
    return (bits + 7) // 8 * value(b"H|Height", 0)
