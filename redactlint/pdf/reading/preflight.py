"""Before PDFium sees a page: is all of its content there, well formed and within limits?

PDFium skips damage in silence and has no limits of ours, and most pages are never interpreted. So every page's
bytes get this quick check, and the real parser runs only when the check finds something odd.
"""

from __future__ import annotations

import re
from collections import Counter
from typing import Any, NamedTuple

import pikepdf

from redactlint.errors import LimitError
from redactlint.limits import Limits
from redactlint.pdf.objects import entry, name, number
from redactlint.pdf.reading.initial_colour import relies_on_initial_colour
from redactlint.pdf.streams import parse_content, read_stream

# A group that repeats possessively must be atomic, `(?>...)*+`. Before 3.11.5, Python misreads `(?:...)*+`.
_PLAIN = rb"[\t\n\f\r -$&'*-;=?-Z\\^-z|~]++"
_STRING = rb"\((?>[^()\\]++|\\.|\((?>[^()\\]++|\\.)*+\))*+\)|<[0-9a-fA-F\s]*+>"
_WELL_FORMED = re.compile(
    rb"(?>%b|\[(?>%b|%b)*+\]|%b|<<|>>|%%[^\r\n]*+)*+" % (_PLAIN, _PLAIN, _STRING, _STRING), re.DOTALL
)
_NAME = rb"/([^\s\0/<>\[\](){}%]*+)(?>[\s\0]|%[^\r\n]*+)++"
_DRAWN, _SELECTED = re.compile(_NAME + b"Do"), re.compile(_NAME + b"(?:scn|SCN)")
_STATE = re.compile(_NAME + b"gs")
_INLINE_IMAGE = re.compile(rb"BI[\s\0/%]")
_ESCAPE = re.compile(rb"#([0-9a-fA-F]{2})")
_OPERATOR = re.compile(rb"(?<![^\s\0)\]>])[A-Za-z'\"]")


def drawn_names(content: bytes) -> Counter[str]:
    """How often content draws each XObject name."""
    return _names(_DRAWN, content) if b"Do" in content else Counter()


def selected_names(content: bytes) -> Counter[str]:
    """How often content selects each pattern name as a colour."""
    return _names(_SELECTED, content)


def _names(operator: re.Pattern[bytes], content: bytes) -> Counter[str]:
    unescaped = (_ESCAPE.sub(lambda escape: bytes([int(escape[1], 16)]), raw) for raw in operator.findall(content))
    return Counter("/" + raw.decode("utf-8", "surrogateescape") for raw in unescaped)


def is_form(xobject: Any) -> bool:
    return isinstance(xobject, pikepdf.Stream) and name(xobject.get("/Subtype")) == "/Form"


def resources_of(form: pikepdf.Object, inherited: Any) -> Any:
    """A form's resources. An old form that has none inherits those of the content stream that draws it."""
    own = form.get("/Resources")
    return own if isinstance(own, pikepdf.Dictionary) else inherited


class _Cost(NamedTuple):
    operators: int
    depth: int
    initial_colour: bool = False


class Preflight:
    """Checks one document's pages, looking at each form once."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._forms: dict[tuple[tuple[int, int], bool], _Cost] = {}

    def check(self, content: bytes, resources: Any) -> bool:
        """Raise `ReadError` unless this content, and every form that it draws, can be read in full.

        Returns whether any of them paints in a colour space's initial colour, which PDFium gets wrong.
        """
        # An operator takes two bytes at least, so they need counting only when that bound is past the limit.
        for exact in (False, True):
            if (cost := self._cost(content, resources, (), exact)).operators <= self._limits.page_operators:
                return cost.initial_colour
        raise self._limits.exceeded("page_operators", "the number of operators")

    def _cost(self, content: bytes, resources: Any, within: tuple[tuple[int, int], ...], exact: bool) -> _Cost:
        most = self._limits.page_operators
        operators = _count(content, most) if exact else len(content) // 2
        depth = 0
        if operators > most:
            return _Cost(operators, depth)
        initial_colour = relies_on_initial_colour(content)
        odd = not _WELL_FORMED.fullmatch(content) or content.count(b"<<") != content.count(b">>")
        if odd or _INLINE_IMAGE.search(content):
            for instruction in parse_content(content):
                if isinstance(instruction, pikepdf.ContentStreamInlineImage):
                    self._image(instruction.iimage.obj)
        for drawn, times in drawn_names(content).items():
            xobject = entry(resources, "/XObject", drawn)
            if is_form(xobject):
                cost = self._form(xobject, resources, within, exact)
                operators, depth = operators + times * cost.operators, max(depth, cost.depth + 1)
                initial_colour |= cost.initial_colour
            elif xobject is not None:
                self._image(xobject)
        for stream in _patterns_and_masks(content, resources):
            # Viewers stop at a pattern or a mask that uses itself, and so that is no error.
            if stream.objgen not in within:
                operators += self._form(stream, resources, within, exact).operators
        self._limits.require("form_depth", depth, "the nesting of forms")
        return _Cost(operators, depth, initial_colour)

    def _image(self, image: Any) -> None:
        for each in (image, entry(image, "/SMask"), entry(image, "/Mask")):
            pixels = number(entry(each, "/Width")) * number(entry(each, "/Height"))
            self._limits.require("image_pixels", pixels, "the number of pixels in an image")

    def _form(self, form: pikepdf.Object, resources: Any, within: tuple[tuple[int, int], ...], exact: bool) -> _Cost:
        if form.objgen in within:
            raise LimitError("a form draws itself, without end")
        self._limits.require("form_depth", len(within) + 1, "the nesting of forms")
        key = (form.objgen, exact)
        if key not in self._forms:
            content = read_stream(form)
            self._forms[key] = self._cost(content, resources_of(form, resources), (*within, form.objgen), exact)
        return self._forms[key]


def _patterns_and_masks(content: bytes, resources: Any) -> list[pikepdf.Object]:
    """The content streams that are drawn without a `Do`: tiling patterns, and the groups of soft masks."""
    found = []
    if (patterns := entry(resources, "/Pattern")) is not None:
        found += [entry(patterns, each) for each in selected_names(content)]
    if (states := entry(resources, "/ExtGState")) is not None:
        found += [entry(states, each, "/SMask", "/G") for each in _names(_STATE, content)]
    return [each for each in found if isinstance(each, pikepdf.Stream)]


def _count(content: bytes, enough: int) -> int:
    """About how many operators there are: words in strings count too. Stops once past `enough`."""
    count, chunk = 0, 2**20
    for start in range(0, len(content), chunk):
        count += len(_OPERATOR.findall(content, start, start + chunk))
        if count > enough:
            break
    return count
