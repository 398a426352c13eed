"""The parser for CMap streams, both code-to-CID and ToUnicode. It skips whatever it does not understand."""

import re
from dataclasses import dataclass, field

Token = bytes | int | str | list[bytes]  # a string, a number, a name or an array of strings

_TOKEN = re.compile(
    rb"<([0-9A-Fa-f\s]*+)>|([+-]?\d{1,12})(?![^\s<>\[\]/%()])|(/?[^\s<>\[\]/%()]++|[\[\]])|\(([^()]*+)\)|%[^\r\n]*+"
)
_VALUE_BITS = 32  # a packed code has its length above these
_LONGEST_CODE_BYTES = 4


def pack(data: bytes) -> int:
    """A character code as one integer. A length other than two is stored too, so that <20> and <0020> differ."""
    value = int.from_bytes(data)
    return value if len(data) == 2 else value | len(data) << _VALUE_BITS


def unpack(code: int) -> bytes:
    """The inverse of `pack`."""
    return value_of(code).to_bytes(code >> _VALUE_BITS or 2)


def value_of(code: int) -> int:
    """A code's bytes as a number, whatever their length."""
    return code & ((1 << _VALUE_BITS) - 1)


@dataclass
class CMapSource:
    """What one CMap stream says, in the order it says it."""

    codespaces: list[tuple[bytes, bytes]] = field(default_factory=list)
    cids: list[tuple[int, int, int]] = field(default_factory=list)  # first code, last code (both packed) and first CID
    texts: list[tuple[int, int, bytes]] = field(default_factory=list)
    """First code, last code (by value alone, as viewers match them) and the first code's text in UTF-16."""
    parent: str = ""
    vertical: bool | None = None


def parse_cmap(data: bytes) -> CMapSource:
    source = CMapSource()
    stack: list[Token] = []
    array: list[bytes] | None = None
    for match in _TOKEN.finditer(data):
        digits, integer, word, literal = match.groups()
        if digits is not None or literal is not None:
            (stack if array is None else array).append(literal if digits is None else _from_hex(digits))
        elif integer:
            stack.append(int(integer))
        elif word == b"[":
            array = []
        elif word == b"]":
            stack.append(array or [])
            array = None
        elif word and word.startswith(b"/"):
            stack.append(word[1:].decode("latin-1"))
        elif word:
            _apply(word, stack, source)
            stack, array = [], None
    return source


def _from_hex(digits: bytes) -> bytes:
    digits = b"".join(digits.split())
    return bytes.fromhex((digits + b"0" * (len(digits) % 2)).decode())


def _apply(keyword: bytes, stack: list[Token], source: CMapSource) -> None:
    if keyword == b"endcodespacerange":
        for low, high in zip(stack[::2], stack[1::2], strict=False):
            if isinstance(low, bytes) and isinstance(high, bytes) and 0 < len(low) == len(high) <= _LONGEST_CODE_BYTES:
                source.codespaces.append((low, high))
    elif keyword in (b"endcidchar", b"endbfchar"):
        for code, target in zip(stack[::2], stack[1::2], strict=False):
            _add_range(code, code, target, keyword == b"endcidchar", source)
    elif keyword in (b"endcidrange", b"endbfrange"):
        for low, high, target in zip(stack[::3], stack[1::3], stack[2::3], strict=False):
            _add_range(low, high, target, keyword == b"endcidrange", source)
    elif keyword == b"usecmap" and stack and isinstance(stack[-1], str):
        source.parent = stack[-1]
    elif keyword == b"def" and stack[-2:-1] == ["WMode"]:
        source.vertical = stack[-1] == 1


def _add_range(low: Token, high: Token, target: Token, to_cid: bool, source: CMapSource) -> None:
    if not (isinstance(low, bytes) and isinstance(high, bytes)):
        return
    if not (0 < len(low) <= _LONGEST_CODE_BYTES and 0 < len(high) <= _LONGEST_CODE_BYTES):
        return
    first, last = int.from_bytes(low), int.from_bytes(high)
    if to_cid:
        cid = int.from_bytes(target[:2]) if isinstance(target, bytes) else target
        if isinstance(cid, int) and cid >= 0:
            source.cids.append((pack(low), pack(low) + min(last, 256 ** len(low) - 1) - first, cid))
    elif isinstance(target, bytes):
        source.texts.append((first, last, target))
    elif isinstance(target, list):
        source.texts.extend((code, code, text) for code, text in zip(range(first, last + 1), target, strict=False))
