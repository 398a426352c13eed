"""`cs` and `CS` set a colour space's initial colour (ISO 32000-1, 8.6.8). PDFium keeps the colour that was in force."""

import re
from collections.abc import Iterator

_SET_SPACE = re.compile(rb"/[^\s\0/<>\[\](){}%]*+[\s\0]++(cs|CS)(?!\w)")
_NEXT = {  # the next operator that changes the colour (captured) or paints with it (not captured)
    b"cs": re.compile(rb"(?<![\w/])(?:(scn?|g|rg|k|cs|Q)|[fFBb]|T[jJ]|Do|BI|['\"])(?!\w)"),
    b"CS": re.compile(rb"(?<![\w/])(?:(SCN?|G|RG|K|CS|Q)|[SsBb])(?!\w)"),
}
_BLACK = {b"cs": b" 0 g ", b"CS": b" 0 G "}


def relies_on_initial_colour(content: bytes) -> bool:
    return (b"cs" in content or b"CS" in content) and any(_reliant(content))


def with_initial_colours(content: bytes) -> bytes:
    """Content that PDFium draws as other viewers do. The initial colour is taken to be black, as it mostly is."""
    parts, position = [], 0
    for match in _reliant(content):
        parts += [content[position : match.start()], _BLACK[match[1]]]
        position = match.start()
    return b"".join([*parts, content[position:]])


def _reliant(content: bytes) -> Iterator[re.Match[bytes]]:
    for match in _SET_SPACE.finditer(content):
        following = _NEXT[match[1]].search(content, match.end())
        if following and not following[1]:
            yield match
