"""Every piece of text that a document holds outside its pages' content, and how to change it."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any
from urllib.parse import unquote

import pikepdf

from redactlint.pdf.objects import entries, entry, is_dictionary, listed, name, name_tree_items, text
from redactlint.pdf.reading.annots import HIDDEN_FLAG, NO_VIEW_FLAG
from redactlint.pdf.streams import read_stream
from redactlint.textfile import decode_text

_SKIPPED_KEYS = frozenset(
    {"/Font", "/ColorSpace", "/Pattern", "/Shading", "/ExtGState", "/Encrypt", "/ID", "/DA", "/DR", "/DS", "/Lang"}
    | {"/OutputIntents", "/DSS", "/Cert", "/CheckSum", "/CreationDate", "/ModDate", "/M", "/LastModified"}
)
_KIND_UNDER = {
    "/Outlines": "a bookmark",
    "/Info": "the document's properties",
    "/Metadata": "the XMP metadata",
    "/StructTreeRoot": "an accessibility tag",
    "/Dests": "a named destination",
    "/EmbeddedFiles": "an attachment's name",
    "/AF": "an attachment's name",
    "/FS": "an attachment's name",
    "/XFA": "a form's XFA data",
    "/AcroForm": "a form field",
    "/Annots": "an annotation or link",
    "/OCProperties": "a layer's name",
    "/PageLabels": "a page label",
    "/JavaScript": "a script",
}
_ELSEWHERE = "the document's structure"
_BACK_LINKS = frozenset({"/Parent", "/P", "/Pg", "/Prev", "/Last"})
_XML_TEXT = re.compile(
    r"(?<=>)[^<>]*[^<>\s][^<>]*(?=<)|(?<=CDATA\[).*?(?=\]\]>)|\s(?!xmlns)[\w:.-]+=(\"[^\"]*\"|'[^']*')", re.S
)

Change = Callable[[str], str]


@dataclass(frozen=True)
class TextSlot:
    """One place that holds text."""

    kind: str
    texts: tuple[str, ...]
    change: Callable[[Change], None]  # replaces each of the texts with what a function makes of it
    identifier: bool = False  # other objects refer to this text, so it must stay unique and change everywhere alike
    shown: bool = False  # whether it is the source of text that a reader sees on a page
    holder: tuple[int, int] = (0, 0)  # for shown text, the object number and generation of its field or annotation


def text_slots(pdf: pikepdf.Pdf) -> Iterator[TextSlot]:
    """Every slot in the document, depth first and in a fixed order."""
    seen: set[tuple[int, int]] = set()
    pages = [(page.obj, "", _ELSEWHERE) for page in pdf.pages]
    pending: list[tuple[Any, str, str]] = [(pdf.trailer, "", _ELSEWHERE), *reversed(pages)]
    later = {page.objgen for page, _, _ in pages}
    while pending:
        obj, key, kind = pending.pop()
        if obj.is_indirect:
            if obj.objgen in seen or (key and obj.objgen in later):
                continue
            seen.add(obj.objgen)
        yield from slots_of(obj, key, kind)
        children = [(key, item) for item in obj] if isinstance(obj, pikepdf.Array) else sorted(entries(obj))
        for child_key, child in reversed(children):
            container = isinstance(child, (pikepdf.Dictionary, pikepdf.Array, pikepdf.Stream))
            if container and child_key not in _SKIPPED_KEYS and child_key not in _BACK_LINKS and child_key != "/SE":
                pending.append((child, child_key, _KIND_UNDER.get(child_key, kind)))


def slots_of(obj: pikepdf.Object, key: str = "", kind: str = _ELSEWHERE) -> Iterator[TextSlot]:
    """The text that one object holds itself. `key` is the dictionary key that led to it."""
    if isinstance(obj, pikepdf.Array):
        for position, item in enumerate(obj):
            if isinstance(item, pikepdf.String) and key != "/XFA":
                yield _string(obj, position, kind, identifier=key in ("/Names", "/Limits"))
        return
    if isinstance(obj, pikepdf.Stream) and key in ("/Metadata", "/XFA", "/RC", "/RV", "/JS", "/V"):
        yield _stream(obj, kind, markup=key not in ("/JS", "/V"))
    shown = _is_shown(obj)
    for child_key, value in sorted(entries(obj)):
        if key == "/Dests" and child_key not in ("/Names", "/Kids", "/Limits"):
            yield TextSlot(kind, (child_key[1:],), partial(_rename_key, obj, child_key), identifier=True)
        elif child_key in ("/Dest", "/D") and isinstance(value, pikepdf.Name):
            yield TextSlot(kind, (name(value)[1:],), partial(_rename, obj, child_key), identifier=True)
        elif isinstance(value, pikepdf.String) and child_key not in _SKIPPED_KEYS and "/ByteRange" not in obj:
            visible = shown and child_key in ("/V", "/Contents", "/RC", "/RV")
            yield _string(obj, child_key, kind, identifier=child_key in ("/Dest", "/D"), shown=visible)


def _is_shown(obj: pikepdf.Object) -> bool:
    widgets = [obj, *listed(obj.get("/Kids"))] if "/FT" in obj or "/Subtype" in obj or "/T" in obj else []
    return any(
        is_dictionary(each) and name(each.get("/Subtype")) in ("/Widget", "/FreeText") and not _hidden(each)
        for each in widgets
    )


def _hidden(annotation: pikepdf.Object) -> bool:
    flags = entry(annotation, "/F")
    return isinstance(flags, int) and bool(flags & (HIDDEN_FLAG | NO_VIEW_FLAG))


def _string(holder: Any, key: str | int, kind: str, *, identifier: bool = False, shown: bool = False) -> TextSlot:
    words = _decoded(holder[key])

    def change(function: Change) -> None:
        if (changed := function(words)) != words:
            holder[key] = pikepdf.String(changed)

    return TextSlot(kind, (words,), change, identifier, shown, holder.objgen)


def _decoded(string: pikepdf.Object) -> str:
    """Beside the standard's encodings, allow for unmarked UTF-8 and UTF-16, and for percent escapes in URLs."""
    raw, words = bytes(string), text(string)
    if not raw.startswith((b"\xfe\xff", b"\xef\xbb\xbf")) and (not raw.isascii() or b"\0" in raw):
        try:
            words = decode_text(raw)
        except ValueError:
            words = text(string)
    return unquote(words.replace("+", " ")) if "%" in words and " " not in words else words


def _rename_key(holder: pikepdf.Object, key: str, function: Change) -> None:
    if (changed := "/" + function(key[1:])) != key:
        holder[changed] = holder[key]
        del holder[key]


def _rename(holder: pikepdf.Object, key: str, function: Change) -> None:
    holder[key] = pikepdf.Name("/" + function(name(holder[key])[1:]))


def _stream(stream: pikepdf.Object, kind: str, *, markup: bool) -> TextSlot:
    data = read_stream(stream)
    try:
        source = decode_text(data)
    except ValueError:
        source = data.decode("latin-1")
    if not markup:
        return TextSlot(kind, (source,), lambda function: stream.write(bytes(pikepdf.String(function(source)))))
    spans = [(m.start(1) + 1, m.end(1) - 1) if m[1] else m.span() for m in _XML_TEXT.finditer(source)]
    texts = tuple(html.unescape(source[start:end]) for start, end in spans)

    def change(function: Change) -> None:
        parts, position = [], 0
        for (start, end), words in zip(spans, texts, strict=True):
            if (changed := function(words)) != words:
                parts += [source[position:start], html.escape(changed)]
                position = end
        whole = "".join(parts) + source[position:]
        stream.write(re.sub(r"(<\?xml[^>]*encoding=.)[\w-]+", r"\1UTF-8", whole).encode())

    return TextSlot(kind, texts, change)


def resort_name_trees(pdf: pikepdf.Pdf) -> None:
    """Put each name tree back in order after its keys have changed, as one flat list."""
    for _, tree in entries(pdf.Root.get("/Names")):
        pairs = {bytes(key): value for key, value in name_tree_items(tree) if isinstance(key, pikepdf.String)}
        if pairs:
            for key in {"/Kids", "/Limits"} & set(tree.keys()):
                del tree[key]
            flat = [item for key in sorted(pairs) for item in (pikepdf.String(key), pairs[key])]
            tree["/Names"] = pikepdf.Array(flat)
