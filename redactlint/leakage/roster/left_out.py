"""Say which lines and columns of a user's list were not used, by number. The list may be confidential."""

from collections import defaultdict
from itertools import groupby

_MOST_RANGES = 12  # for one reason


class LeftOut:
    def __init__(self, opening: str) -> None:
        self._opening = opening
        self._lines: dict[str, set[int]] = defaultdict(set)
        self._columns: list[str] = []

    def line(self, number: int, reason: str) -> None:
        self._lines[reason].add(number)

    def column(self, index: int, reason: str) -> None:
        self._columns.append(f"column {index + 1} ({reason})")

    def sentences(self) -> tuple[str, ...]:
        """One sentence, or none if nothing was left out."""
        lines = [f"{_ranges(sorted(numbers))} ({reason})" for reason, numbers in self._lines.items()]
        return (f"{self._opening}: {'; '.join([*lines, *self._columns])}.",) if lines or self._columns else ()


def _ranges(numbers: list[int]) -> str:
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda each: each[1] - each[0])]
    named = ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:_MOST_RANGES])
    more = sum(map(len, runs[_MOST_RANGES:]))
    return f"line{'s' if len(numbers) > 1 else ''} {named}{f' and {more:,} more' if more else ''}"
