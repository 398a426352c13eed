"""Which codes each font shows, anywhere in a document."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import pikepdf

from redactlint.errors import LimitError, ReadError
from redactlint.pdf.fonts import Font, load_font
from redactlint.pdf.fonts.subset.resources import (
    FontKey,
    Inventory,
    ObjectId,
    annotations,
    appearances,
    drawn_by,
    font_key,
    held_font,
    named,
    page_resources,
    page_streams,
)
from redactlint.pdf.fonts.subset.scanner import SHOWS, STRING, Operation, Span, decode_string, scan
from redactlint.pdf.fonts.type3 import Type3Font
from redactlint.pdf.fonts.values import make_name, members, name_of
from redactlint.pdf.objects import entry
from redactlint.pdf.streams import read_stream

Show = tuple[FontKey | None, Span]  # a font, and where the strings shown in it are
UNREADABLE_CONTENT = "content that may show it cannot be read"

_CATEGORIES = {b"Tf": "/Font", b"gs": "/ExtGState", b"Do": "/XObject", b"scn": "/Pattern", b"SCN": "/Pattern"}
_MOST_NESTED_RESOURCES = 64
_MOST_NESTED_FORMS = 64
_MOST_CACHED_STRINGS = 50_000
_NO_OBJECT = (0, 0)


@dataclass
class Usage:
    """What each font shows, as plain data that can pass between processes. A font that shows nothing has no entry."""

    codes: dict[FontKey, dict[int, None]] = field(default_factory=dict)
    """Each font's codes, as an ordered set in order of first use."""
    pages: dict[FontKey, set[int]] = field(default_factory=dict)  # the pages, from 0, that show each font
    selected: set[FontKey] = field(default_factory=set)  # fonts that some operator selects, whether or not text follows
    spaced: set[FontKey] = field(default_factory=set)
    """Fonts that are shown with word spacing, so that it matters which glyph has code 32."""
    doubtful: set[FontKey] = field(default_factory=set)
    """Fonts that an unreadable content stream could select, so that they may show more than `codes` says."""


def font_usage(pdf: pikepdf.Pdf, only: Collection[FontKey] | None = None) -> Usage:
    """What all fonts show, or `only` some. A form XObject that is never drawn adds to `codes` but not to `pages`."""
    return Walk(Inventory.of(pdf), only).run(pdf)


def look_up(places: Sequence[object], category: str, name: bytes) -> tuple[pikepdf.Object | None, int]:
    """A resource, and the index of the first resource dictionary that has it."""
    key = parse_name(name)
    for index, resources in enumerate(places):
        holder = entry(resources, category)
        if isinstance(holder, pikepdf.Dictionary) and (found := holder.get(key)) is not None:
            return found, index
    return None, len(places)


@lru_cache(maxsize=4096)
def parse_name(token: bytes) -> pikepdf.Name:
    first, *rest = token[1:].split(b"#")
    try:
        name = first + b"".join(bytes.fromhex(part[:2].decode()) + part[2:] for part in rest)
    except ValueError:
        name = token[1:]
    return make_name(name.decode("latin-1"))


class _State(NamedTuple):
    font: FontKey | None = None
    spaced: bool = False


class _Scope(NamedTuple):
    """The resources that names refer to, and the object that they belong to."""

    resources: object
    owner: ObjectId


class Walk:
    """One pass over all content. A stream is read once unless what it inherits can change what it shows."""

    def __init__(self, inventory: Inventory, only: Collection[FontKey] | None) -> None:
        self.usage = Usage()
        self._inventory = inventory
        self._wanted = set(inventory.fonts if only is None else only)
        self._type3 = {key for key, obj in inventory.fonts.items() if name_of(entry(obj, "/Subtype")) == "Type3"}
        self._fonts: dict[FontKey, Font] = {}
        self._recorded: set[tuple[FontKey, bytes]] = set()
        self._reaches: dict[ObjectId, bool] = {}
        self._visited: set[ObjectId] = set()
        self._active: set[ObjectId] = set()
        self._shown_by: dict[tuple[ObjectId, _State], set[FontKey]] = {}
        self._shown_on_page: dict[tuple[ObjectId, _State, ObjectId], set[FontKey]] = {}
        self._page_resources: object = None
        self._page_dependencies = 0  # rises whenever a result may hold for the current page only

    def run(self, pdf: pikepdf.Pdf) -> Usage:
        if not self._wanted:
            return self.usage
        for index, page in enumerate(pdf.pages):
            for key in self._walk_page(page.obj):
                self.usage.pages.setdefault(key, set()).add(index)
        for template in named(pdf, "/Templates"):
            if isinstance(template, pikepdf.Dictionary):
                self._walk_page(template)
        self._set_page_resources(entry(pdf.Root, "/AcroForm", "/DR"))
        for stream in self._inventory.streams:
            if stream.objgen not in self._visited:
                self._draw(stream, _Scope(self._page_resources, _NO_OBJECT), _State())
        return self.usage

    def font(self, key: FontKey) -> Font:
        if key not in self._fonts:
            self._fonts[key] = load_font(self._inventory.fonts[key])
        return self._fonts[key]

    def record_strings(self, streams: list[pikepdf.Stream], parts: list[bytes], shows: list[Show]) -> None:
        """A hook for subclasses. The spans in `shows` are offsets into the streams' `parts`, joined by line feeds."""

    def _set_page_resources(self, resources: object) -> None:
        self._page_resources = resources
        self._shown_on_page.clear()

    def _walk_page(self, page: pikepdf.Object) -> set[FontKey]:
        self._set_page_resources(page_resources(page))
        scope = _Scope(self._page_resources, _NO_OBJECT)
        state = _State()
        shown = self._read(page_streams(page), scope, state, inherits=False) if self._must_read(scope, state) else set()
        for annotation in annotations(page):
            for stream in appearances(annotation):
                shown |= self._draw(stream, scope, state)
        return shown

    def _must_read(self, scope: _Scope, state: _State) -> bool:
        return state.font in self._wanted or any(map(self._reaches_wanted, (scope.resources, self._page_resources)))

    def _reaches_wanted(self, obj: object, category: str = "", depth: int = 0) -> bool:
        """Whether a wanted font lies under a resource dictionary, or under one `category` of it."""
        if not isinstance(obj, pikepdf.Dictionary | pikepdf.Stream):
            return False
        if depth > _MOST_NESTED_RESOURCES or obj.objgen in self._reaches:
            return self._reaches.get(obj.objgen, True)
        if obj.is_indirect:
            self._reaches[obj.objgen] = True  # the safe answer for a cycle
        if isinstance(obj, pikepdf.Stream):
            found = self._reaches_wanted(entry(obj, "/Resources"), "", depth + 1)
        elif category:
            found = any(self._leads_to_wanted(category, resource, depth + 1) for _, resource in members(obj))
        else:
            categories = ("/Font", "/XObject", "/ExtGState", "/Pattern")
            found = any(self._reaches_wanted(entry(obj, name), name, depth + 1) for name in categories)
        if obj.is_indirect:
            self._reaches[obj.objgen] = found
        return found

    def _leads_to_wanted(self, category: str, resource: object, depth: int) -> bool:
        font = held_font(category, resource)
        if font is not None and (font_key(font) in self._wanted or entry(font, "/Resources") is not None):
            return True
        return self._reaches_wanted(drawn_by(category, resource), "", depth)

    def _draw(self, stream: pikepdf.Stream, scope: _Scope, state: _State) -> set[FontKey]:
        """The wanted fonts that a form XObject, pattern or Type 3 glyph shows. Without /Resources it uses `scope`."""
        identity = stream.objgen
        if (identity, state) in self._shown_by:
            return self._shown_by[identity, state]
        own = entry(stream, "/Resources")
        inherits = not isinstance(own, pikepdf.Dictionary)
        scope = scope if inherits else _Scope(own, identity)
        here = (identity, state, scope.owner)
        if identity in self._active or here in self._shown_on_page or not self._must_read(scope, state):
            self._page_dependencies += 1
            return self._shown_on_page.get(here, set())
        if len(self._active) > _MOST_NESTED_FORMS:
            raise LimitError("forms are nested too deeply to tell which glyphs they show")
        self._visited.add(identity)
        self._active.add(identity)
        before = self._page_dependencies
        shown = self._read([stream], scope, state, inherits)
        self._active.remove(identity)
        if self._page_dependencies == before:
            self._shown_by[identity, state] = shown
        else:
            self._shown_on_page[here] = shown
        return shown

    def _read(self, streams: list[pikepdf.Stream], scope: _Scope, state: _State, inherits: bool) -> set[FontKey]:
        try:
            parts = [read_stream(stream) for stream in streams]
            data = b"\n".join(parts)
            shows, shown = self._interpret(data, scope, state, inherits)
            self.record_strings(streams, parts, shows)
        except LimitError:
            raise
        except ReadError:
            within_reach = Inventory()
            within_reach.add(scope.resources)
            within_reach.add(self._page_resources)
            self.usage.doubtful |= self._wanted & {*within_reach.fonts, state.font or b""}
            return set()
        runs: dict[FontKey, list[bytes]] = {}
        for key, (start, end) in shows:
            if key is not None and (key in self._wanted or key in self._type3):
                runs.setdefault(key, []).append(data[start:end])
        for key, pieces in runs.items():
            shown |= self._record_codes(key, dict.fromkeys(STRING.findall(b"".join(pieces))), scope)
        return shown

    def _interpret(self, data: bytes, scope: _Scope, state: _State, inherits: bool) -> tuple[list[Show], set[FontKey]]:
        """The content stream's own strings, and the wanted fonts shown by the streams that it draws."""
        shows: list[Show] = []
        shown: set[FontKey] = set()
        saved: list[_State] = []
        resolved: dict[tuple[bytes, bytes], tuple[FontKey | None, pikepdf.Stream | None]] = {}
        for operation in scan(data):
            operator = operation.operator
            if operator in SHOWS:
                if operator == b'"':
                    state = _State(state.font, _sets_word_spacing(data, operation))
                shows += [(state.font, span) for span in operation.strings]
                if state.spaced and state.font in self._wanted:
                    self.usage.spaced.add(state.font)
            elif operator == b"q":
                saved.append(state)
            elif operator == b"Q":
                state = saved.pop() if saved else state
            elif operator == b"Tw":
                state = _State(state.font, _sets_word_spacing(data, operation))
            elif operator in _CATEGORIES and operation.name:
                use = (operator, operation.name)
                if use not in resolved:
                    resolved[use] = self._resolve(_CATEGORIES[operator], operation.name, scope, inherits)
                font, stream = resolved[use]
                if font is not None or operator == b"Tf":
                    state = _State(font, state.spaced)
                if stream is not None:
                    shown |= self._draw(stream, scope, state if operator == b"Do" else _State())
        return shows, shown

    def _resolve(
        self, category: str, name: bytes, scope: _Scope, inherits: bool
    ) -> tuple[FontKey | None, pikepdf.Stream | None]:
        """The font that a resource selects and the stream that it draws. Viewers fall back on the page's resources."""
        resource, place = look_up((scope.resources, self._page_resources), category, name)
        if inherits or place:
            self._page_dependencies += 1
        font = held_font(category, resource)
        key = None if font is None else font_key(font)
        if key in self._wanted:
            self.usage.selected.add(key)
        return key, None if category == "/Font" else drawn_by(category, resource)

    def _record_codes(self, key: FontKey, tokens: Collection[bytes], scope: _Scope) -> set[FontKey]:
        font = self.font(key)
        shown: set[FontKey] = set()
        if key in self._wanted and any(map(decode_string, tokens)):
            shown.add(key)
            codes = self.usage.codes.setdefault(key, {})
            if len(self._recorded) > _MOST_CACHED_STRINGS:
                self._recorded.clear()
            for token in tokens:
                if (key, token) not in self._recorded:
                    codes.update(dict.fromkeys(font.codes(decode_string(token))))
                    if len(token) < 32:  # kerned text comes in short pieces that recur
                        self._recorded.add((key, token))
        if isinstance(font, Type3Font):
            if isinstance(own := entry(font.obj, "/Resources"), pikepdf.Dictionary):
                scope = _Scope(own, font.obj.objgen if font.obj.is_indirect else (-id(font), 0))
            for code in dict.fromkeys(b"".join(map(decode_string, tokens))):
                if (procedure := font.procedure(code)) is not None:
                    shown |= self._draw(procedure, scope, _State())
        return shown


def _sets_word_spacing(data: bytes, operation: Operation) -> bool:
    """Whether a Tw or " operator sets a word spacing other than zero. True when in doubt."""
    quoted = operation.operator == b'"' and bool(operation.strings)
    end = operation.strings[0][0] if quoted else operation.start
    words = data[max(end - 64, 0) : end].split()
    from_end = 2 if quoted else 1  # the " operator has character spacing between word spacing and its string
    return len(words) < from_end or bool(words[-from_end].strip(b"+-.0"))
