"""The path patterns of `exclude` and of waivers."""

from __future__ import annotations

import os
import re
import unicodedata
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path


def located(path: Path) -> Path:
    """`path` made absolute. Its folders are resolved, but a linked file keeps its own name."""
    return Path(os.path.realpath(path.parent), path.name)


def stored_name(path: Path, folder: Path) -> str:
    """How a baseline or a decisions file in `folder` names `path`. It is the same on every system."""
    try:
        name = Path(os.path.relpath(located(path), folder)).as_posix()
    except ValueError:  # On another Windows drive.
        name = located(path).as_posix()
    return _composed(name)


@dataclass(frozen=True)
class PathPattern:
    """A path in which `*` and `?` stay within one name and `**` spans folders. A folder stands for all it holds."""

    base: Path
    parts: tuple[str, ...]

    @classmethod
    def parse(cls, text: str, folder: Path) -> PathPattern:
        """Anchor `text` at `folder`, whose own name is never read as a pattern."""
        parts = Path(text.replace("\\", "/")).parts
        literal = next((i for i, part in enumerate(parts) if "*" in part or "?" in part), len(parts))
        if literal == len(parts) and parts and parts[-1] != "..":
            literal -= 1
        # Brackets are commoner in the names of documents than as character classes.
        names = tuple(_composed(part).replace("[", "[[]") for part in parts[literal:])
        return cls(Path(os.path.realpath(folder.joinpath(*parts[:literal]))), names)

    def __str__(self) -> str:
        return str(self.base.joinpath(*(part.replace("[[]", "[") for part in self.parts)))

    def exists(self) -> bool:
        """Whether it names anything on the disk. A path that leads into an archive is taken to."""
        if any(map(os.path.isfile, (self.base, *self.base.parents))):
            return True
        pattern = "/".join(part if part == "**" else re.sub(r"\*+", "*", part) for part in self.parts)
        return next(self.base.glob(pattern), None) is not None if pattern else self.base.exists()

    def matches(self, path: Path) -> bool:
        """Whether the pattern names `path` or a folder above it."""
        path = located(path)
        if not path.is_relative_to(self.base):
            return False
        names = [_composed(name) for name in path.relative_to(self.base).parts]
        reached = {0}
        for part in self.parts:
            if part == "**":
                reached = set(range(min(reached), len(names) + 1))
            else:
                reached = {i + 1 for i in reached if i < len(names) and fnmatch(names[i], part)}
            if not reached:
                return False
        return True


def _composed(name: str) -> str:
    """macOS stores accented names decomposed (NFD), and editors write them composed (NFC)."""
    return unicodedata.normalize("NFC", name)
