"""How often each form and image is drawn, so that an edit reaches one use and leaves no stale copy."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

import pikepdf

from redactlint.pdf.objects import entries, entry, is_dictionary, listed
from redactlint.pdf.reading.preflight import drawn_names, is_form, resources_of, selected_names
from redactlint.pdf.streams import page_content, read_stream

Key = tuple[int, int]

_UNKNOWN_USES = 2**20  # stands for the unknown count of what a pattern, a soft mask or a glyph draws


class Uses:
    """How many times each XObject is drawn, over all pages and through all forms."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self.counts: Counter[Key] = Counter()
        self._within: dict[Key, Counter[Key]] = {}
        self._tables: list[pikepdf.Object] = []
        self._seen: set[Key] = set()
        for page in pdf.pages:
            self.counts.update(self._drawn(page_content(page.obj), page.obj.get("/Resources")))
            for annotation in listed(page.obj.get("/Annots")):
                for form in _appearances(annotation):
                    self.counts.update(self._form(form, None))

    def undrawn(self) -> Iterator[tuple[pikepdf.Object, str]]:
        """Each name in a resource dictionary that stands for an XObject or a tiling pattern which nothing draws."""
        for table in self._tables:
            for name, xobject in entries(table):
                if isinstance(xobject, pikepdf.Stream) and not self.counts[xobject.objgen]:
                    yield table, name

    def _first_visit(self, obj: pikepdf.Object) -> bool:
        seen = obj.is_indirect and obj.objgen in self._seen
        self._seen.add(obj.objgen)
        return not seen

    def _drawn(self, content: bytes, resources: Any) -> Counter[Key]:
        counts: Counter[Key] = Counter()
        table = entry(resources, "/XObject")
        for name, times in drawn_names(content).items():
            xobject = entry(table, name)
            if is_form(xobject):
                counts.update({key: count * times for key, count in self._form(xobject, resources).items()})
            elif isinstance(xobject, pikepdf.Stream):
                counts[xobject.objgen] += times
        patterns = entry(resources, "/Pattern")
        if is_dictionary(patterns):
            for name in selected_names(content):
                if isinstance(pattern := entry(patterns, name), pikepdf.Stream):
                    counts.update(dict.fromkeys(self._form(pattern, resources), _UNKNOWN_USES))
        if is_dictionary(resources) and self._first_visit(resources):
            self._tables += [each for each in (table, patterns) if is_dictionary(each) and self._first_visit(each)]
            for stream, its in _other_content(resources):
                counts.update(dict.fromkeys(self._form(stream, its), _UNKNOWN_USES))
        return counts

    def _form(self, form: pikepdf.Object, resources: Any) -> Counter[Key]:
        """The form itself and all that it draws."""
        if form.objgen not in self._within:
            self._within[form.objgen] = Counter()  # ends a cycle
            drawn = self._drawn(read_stream(form), resources_of(form, resources))
            self._within[form.objgen] = drawn + Counter([form.objgen])
        return self._within[form.objgen]


def _appearances(annotation: Any) -> Iterator[pikepdf.Object]:
    states = [state for _, state in entries(entry(annotation, "/AP"))]
    states += [form for state in states if is_dictionary(state) for _, form in entries(state)]
    yield from (form for form in (*states, entry(annotation, "/RO")) if isinstance(form, pikepdf.Stream))


def _other_content(resources: pikepdf.Object) -> Iterator[tuple[pikepdf.Object, Any]]:
    """Soft masks and Type 3 glyphs, which may draw XObjects too."""
    found = [(entry(state, "/SMask", "/G"), resources) for _, state in entries(resources.get("/ExtGState"))]
    for _, font in entries(resources.get("/Font")):
        glyphs = [glyph for _, glyph in entries(entry(font, "/CharProcs"))]
        if (own := entry(font, "/Resources")) is None:
            own = resources
        if glyphs and any(entry(own, kind) is not None for kind in ("/XObject", "/Pattern")):
            found += [(glyph, own) for glyph in glyphs]
    yield from ((stream, its) for stream, its in found if isinstance(stream, pikepdf.Stream))


def drop_undrawn(pdf: pikepdf.Pdf, replaced: list[pikepdf.Object]) -> None:
    """Take undrawn XObjects out of all resources, and empty the `replaced` ones, which tags may still point to."""
    uses = Uses(pdf)
    for table, name in list(uses.undrawn()):
        if name in table:
            del table[name]
    for xobject in replaced:
        if not uses.counts[xobject.objgen]:
            xobject.write(b"")
            for key in set(xobject.keys()) - {"/Length"}:
                del xobject[key]
