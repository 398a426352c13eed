"""Which optional content groups (layers) are off when the document opens."""

from __future__ import annotations

from typing import Any

import pikepdf

from redactlint.pdf.objects import entry, is_dictionary, listed, name

_MOST_NESTED_EXPRESSIONS = 16


class OptionalContent:
    """The state of each group in the default configuration."""

    def __init__(self, catalog: pikepdf.Object) -> None:
        groups = [group for group in listed(entry(catalog, "/OCProperties", "/OCGs")) if is_dictionary(group)]
        config = entry(catalog, "/OCProperties", "/D")
        self._off = {group.objgen for group in groups} if name(entry(config, "/BaseState")) == "/OFF" else set()
        self._off -= {group.objgen for group in listed(entry(config, "/ON")) if is_dictionary(group)}
        self._off |= {group.objgen for group in listed(entry(config, "/OFF")) if is_dictionary(group)}
        states = {group.objgen: name(entry(group, "/Usage", "/View", "/ViewState")) for group in groups}
        self._off |= {key for key, state in states.items() if state == "/OFF"}
        on_view = (each for each in listed(entry(config, "/AS")) if name(entry(each, "/Event")) == "/View")
        automatic = {group.objgen for each in on_view for group in listed(each.get("/OCGs")) if is_dictionary(group)}
        self._off -= {key for key in automatic if states.get(key) == "/ON"}

    def hides(self, control: Any) -> bool:
        """Whether content under this group or membership dictionary is not shown."""
        if not is_dictionary(control):
            return False
        if name(control.get("/Type")) != "/OCMD":
            return control.objgen in self._off
        if isinstance(control.get("/VE"), pikepdf.Array):
            return not self._holds(control["/VE"], 0)
        on = [group.objgen not in self._off for group in listed(control.get("/OCGs")) if is_dictionary(group)]
        shown = {"/AllOn": all(on), "/AnyOff": not all(on), "/AllOff": not any(on)}
        return bool(on) and not shown.get(name(control.get("/P")), any(on))

    def _holds(self, expression: Any, depth: int) -> bool:
        if is_dictionary(expression):
            return expression.objgen not in self._off
        if not isinstance(expression, pikepdf.Array) or len(expression) < 2 or depth > _MOST_NESTED_EXPRESSIONS:
            return True
        operator, *terms = list(expression)
        values = (self._holds(term, depth + 1) for term in terms)
        return {"/And": all, "/Or": any}.get(name(operator), lambda each: not any(each))(values)
