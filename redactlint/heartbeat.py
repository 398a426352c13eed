"""How the work on a file tells whoever waits for it that another page is done."""

from collections.abc import Callable

listeners: list[Callable[[int], None]] = []
"""Each listener is given the number of pages in the file, or 0 for a step that is not to be counted as a page."""


def beat(pages: int = 0) -> None:
    for listener in listeners:
        listener(pages)
