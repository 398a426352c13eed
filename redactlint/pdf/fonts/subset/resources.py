"""Where a document keeps its fonts and the content that may show them."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field

import pikepdf

from redactlint.pdf.fonts.values import items, members, name_of
from redactlint.pdf.objects import entry, is_new, name_tree_items, tree_nodes

FontKey = tuple[int, int] | bytes  # an object number and generation, or the digest of a direct dictionary
ObjectId = tuple[int, int]

_MOST_PAGE_ANCESTORS = 256
_CONTENT_KEYS = ("/AP", "/RO", "/MK")


def font_key(obj: pikepdf.Object) -> FontKey:
    """An identity that holds across processes that open one file. Equal direct dictionaries are one font."""
    if not isinstance(obj, pikepdf.Object):
        return b""
    return obj.objgen if obj.is_indirect else hashlib.sha256(obj.unparse()).digest()


def page_resources(page: pikepdf.Object | None) -> pikepdf.Object | None:
    for _ in range(_MOST_PAGE_ANCESTORS):
        if page is None or "/Resources" in page:
            break
        parent = entry(page, "/Parent")
        page = parent if isinstance(parent, pikepdf.Dictionary) else None
    return None if page is None else page.get("/Resources")


def page_streams(page: object) -> list[pikepdf.Stream]:
    contents = entry(page, "/Contents")
    return [stream for stream in (*items(contents), contents) if isinstance(stream, pikepdf.Stream)]


def drawn_by(category: str, resource: object) -> pikepdf.Stream | None:
    """The content stream behind a resource: a form XObject, a tiling pattern or a soft mask's group."""
    if category == "/ExtGState":
        resource = entry(resource, "/SMask", "/G")
    if isinstance(resource, pikepdf.Stream) and name_of(entry(resource, "/Subtype")) not in ("Image", "PS"):
        return resource
    return None


def annotations(page: object) -> list[pikepdf.Object]:
    return [annotation for annotation in items(entry(page, "/Annots")) if isinstance(annotation, pikepdf.Dictionary)]


def appearances(annotation: object) -> Iterator[pikepdf.Stream]:
    """Every appearance of an annotation in every state, with its overlay and icons."""
    level = [entry(annotation, key) for key in _CONTENT_KEYS]
    for _ in range(3):
        yield from (obj for obj in level if isinstance(obj, pikepdf.Stream) and drawn_by("/XObject", obj) is not None)
        level = [value for obj in level for _, value in members(obj)]


def fields(pdf: pikepdf.Pdf) -> Iterator[pikepdf.Object]:
    return tree_nodes(items(entry(pdf.Root, "/AcroForm", "/Fields")))


def named(pdf: pikepdf.Pdf, tree: str) -> Iterator[pikepdf.Object]:
    """The values in one of the document's name trees."""
    return (value for _, value in name_tree_items(entry(pdf.Root, "/Names", tree)))


@dataclass
class Inventory:
    """The fonts and content streams that can be reached from the document's root, used or not."""

    fonts: dict[FontKey, pikepdf.Object] = field(default_factory=dict)
    streams: list[pikepdf.Stream] = field(default_factory=list)  # form XObjects, tiling patterns and appearance streams
    holders: list[tuple[str, pikepdf.Object]] = field(default_factory=list)
    """Each /Font or /ExtGState subdictionary of a resource dictionary, after its key."""
    _seen: set[ObjectId] = field(default_factory=set)

    @classmethod
    def of(cls, pdf: pikepdf.Pdf) -> "Inventory":
        inventory = cls()
        for page in (*(page.obj for page in pdf.pages), *named(pdf, "/Templates")):
            if isinstance(page, pikepdf.Dictionary):
                inventory.add(page_resources(page))
                for annotation in annotations(page):
                    inventory.add_streams(appearances(annotation))
        for node in fields(pdf):
            inventory.add_streams(appearances(node))
        inventory.add_streams(stream for stream in named(pdf, "/AP") if isinstance(stream, pikepdf.Stream))
        inventory.add(entry(pdf.Root, "/AcroForm", "/DR"))
        return inventory

    def add_streams(self, streams: Iterator[pikepdf.Stream]) -> None:
        for stream in streams:
            if is_new(stream, self._seen):
                self.streams.append(stream)
                self.add(entry(stream, "/Resources"))

    def add(self, resources: object) -> None:
        """Add the fonts and content streams that a resource dictionary leads to."""
        pending = [resources]
        while pending:
            if not is_new(resources := pending.pop(), self._seen):
                continue
            for category in ("/Font", "/ExtGState", "/XObject", "/Pattern"):
                holder = entry(resources, category)
                if holder is None or not is_new(holder, self._seen):
                    continue
                if category in ("/Font", "/ExtGState"):
                    self.holders.append((category, holder))
                for _, resource in members(holder):
                    font = held_font(category, resource)
                    if font is not None and (key := font_key(font)) not in self.fonts:
                        self.fonts[key] = font
                        pending.append(entry(font, "/Resources"))
                    stream = None if category == "/Font" else drawn_by(category, resource)
                    if stream is not None and is_new(stream, self._seen):
                        self.streams.append(stream)
                        pending.append(entry(stream, "/Resources"))


def held_font(category: str, resource: object) -> pikepdf.Object | None:
    """The font dictionary that a /Font resource is, or that a graphics state dictionary selects."""
    if category == "/ExtGState":
        resource = next(iter(items(entry(resource, "/Font"))), None)
    return resource if category in ("/Font", "/ExtGState") and isinstance(resource, pikepdf.Dictionary) else None
