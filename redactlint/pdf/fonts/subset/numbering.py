"""New codes for a font's glyphs that do not depend on the old ones.

Many writers number glyphs as they meet them, so the old codes tell where removed letters came. A code moves only when
a map says what it stands for; otherwise readers take their text from the code itself, and moving it would change that.
"""

from collections.abc import Iterable, Mapping, Sequence

SPACE_CODE = 32


def renumber(
    codes: Sequence[int], fixed: Iterable[int], preferred: Mapping[int, int], spare: Iterable[int]
) -> dict[int, int]:
    """Each code's new value: its own if `fixed`, else its `preferred` one if free, else the next `spare` one.

    `codes` are in order of first use in the text that remains, which settles every tie.
    """
    new = {code: code for code in fixed}
    taken = set(new)
    for code in codes:
        if code not in new and code in preferred and preferred[code] not in taken:
            new[code] = preferred[code]
            taken.add(preferred[code])
    free = (value for value in spare if value not in taken)
    return {code: new[code] if code in new else next(free) for code in codes}


def spare_bytes(spaced: bool) -> list[int]:
    """Codes of one byte, least troublesome first. With word spacing in force, nothing may move to 32."""
    return [*range(128, 256), *range(1, SPACE_CODE), *range(SPACE_CODE + 1, 128), 0, *([] if spaced else [SPACE_CODE])]
