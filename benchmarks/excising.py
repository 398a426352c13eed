"""Taking glyphs out of a page as a redaction tool does: one shift stands in for them, and the rest stay put."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import pikepdf


@dataclass(frozen=True)
class _TextState:
    code_bytes: int = 1
    size: float = 0
    character_spacing: float = 0
    word_spacing: float = 0


def excise(pdf: pikepdf.Pdf, advances: Sequence[float], doomed: Collection[int]) -> bool:
    """Removes from the first page the glyphs whose numbers, in the order of painting, are `doomed`.

    `advances` has the width of every glyph in text space. Returns False, with nothing changed, if the page's own
    `Tj` and `TJ` operators do not show that many glyphs, as when some are in a form.
    """
    rewritten, number = [], 0
    for instruction, state in _with_text_state(pdf.pages[0]):
        if str(instruction.operator) not in ("Tj", "TJ"):
            rewritten.append(instruction)
            continue
        items: list[bytes | float] = []
        for item in _codes_and_shifts(instruction, state):
            if isinstance(item, bytes):
                if number in doomed and state.size:
                    spacing = state.character_spacing + (state.word_spacing if item == b" " else 0)
                    item = -1000 * (advances[number] + spacing) / state.size
                number += 1
            items.append(item)
        rewritten.append(pikepdf.ContentStreamInstruction([_joined(items)], pikepdf.Operator("TJ")))
    if number != len(advances):
        return False
    pdf.pages[0].Contents = pdf.make_stream(pikepdf.unparse_content_stream(rewritten))
    return True


def _joined(items: list[Any]) -> pikepdf.Array:
    """Each run of codes as one string, and each run of shifts as one number."""
    return pikepdf.Array([b"".join(run) if kind is bytes else sum(run) for kind, run in groupby(items, type)])


def _with_text_state(page: pikepdf.Page) -> Iterator[tuple[Any, _TextState]]:
    state, saved = _TextState(), []
    for instruction in pikepdf.parse_content_stream(page):
        match str(instruction.operator), list(instruction.operands):
            case "q", _:
                saved.append(state)
            case "Q", _ if saved:
                state = saved.pop()
            case "Tf", [name, size]:
                kind = page.resources.get(pikepdf.NamePath("/Font", str(name), "/Subtype"))
                state = replace(state, code_bytes=2 if kind == "/Type0" else 1, size=float(size))
            case "Tc", [spacing]:
                state = replace(state, character_spacing=float(spacing))
            case "Tw", [spacing]:
                state = replace(state, word_spacing=float(spacing))
        yield instruction, state


def _codes_and_shifts(instruction: Any, state: _TextState) -> Iterator[bytes | float]:
    for item in instruction.operands[0] if str(instruction.operator) == "TJ" else instruction.operands:
        if isinstance(item, pikepdf.String):
            codes = bytes(item)
            for start in range(0, len(codes), state.code_bytes):
                yield codes[start : start + state.code_bytes]
        else:
            yield float(item)
