"""Lines for a terminal or a pipe. Their text is never read as markup."""

from __future__ import annotations

import os
import shutil
import textwrap
from typing import TYPE_CHECKING, TextIO

from redactlint.report.escape import printable

if TYPE_CHECKING:
    from rich.console import Console

_LABEL_COLUMNS = 10
_NARROW_COLUMNS = 60
_WIDEST_COLUMNS = 110


class Printer:
    """Wraps prose, and styles it where `out` can show that. Output to a pipe does not import rich."""

    def __init__(self, out: TextIO) -> None:
        self._out = out
        self._console = _console(out) if out.isatty() or os.environ.get("FORCE_COLOR") else None
        self._width = min(shutil.get_terminal_size((_WIDEST_COLUMNS, 0)).columns, _WIDEST_COLUMNS)

    def line(self, text: str = "", style: str = "") -> None:
        """One unbroken line, so that paths and commands can be copied."""
        self._write((printable(text), style))

    def labelled(self, label: str, style: str, text: str) -> None:
        """One unbroken line that starts with a label."""
        if self._width >= _NARROW_COLUMNS:
            label = label.ljust(_LABEL_COLUMNS)
        elif label:
            label += " "
        self._write((label, style), (printable(text), ""))

    def paragraph(self, text: str, indent: int = 2) -> None:
        self._wrapped(" " * indent, "", text, "")

    def entry(self, label: str, style: str, text: str, rule: str = "") -> None:
        """Text beside a label, or beneath it on a narrow terminal."""
        if self._width >= _NARROW_COLUMNS:
            self._wrapped(f"    {label:<{_LABEL_COLUMNS}}", style, text, rule)
            return
        if label:
            self.line(f"    {label}", style)
        self._wrapped("    ", "", text, rule)

    def _wrapped(self, lead: str, style: str, text: str, rule: str) -> None:
        tag = f"[{printable(rule)}]" if rule else ""
        width = max(self._width - len(lead), 10)
        for line in textwrap.wrap(f"{printable(text)} {tag}", width, break_on_hyphens=False, break_long_words=False):
            body = line.removesuffix(tag)
            self._write((lead, style), (body, ""), (line[len(body) :], "dim"))
            lead, style = " " * len(lead), ""

    def _write(self, *pieces: tuple[str, str]) -> None:
        if self._console is None:
            self._out.write("".join(text for text, _ in pieces) + "\n")
            return
        from rich.text import Text

        self._console.print(Text.assemble(*pieces), soft_wrap=True)


def _console(out: TextIO) -> Console:
    from rich.console import Console

    class Strict(Console):
        def on_broken_pipe(self) -> None:
            raise BrokenPipeError  # rich would exit with 1, which means findings.

    return Strict(file=out)
