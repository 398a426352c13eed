"""Read and write a decisions file, and find its entry for a PDF. `schema/decisions.schema.json` gives the format."""

from __future__ import annotations

import json
import math
import os
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from redactlint.batch.atomic import atomic_write
from redactlint.decisions import LONGEST_LABEL_LETTERS, Action, Decision
from redactlint.errors import PolicyError, ReadError, UsageError, cause
from redactlint.findings import Bbox
from redactlint.policy import Policy
from redactlint.policy.patterns import located, stored_name
from redactlint.textfile import decode_text

VERSION = 1
_FURTHEST_POINTS = 1e7


class StaleDecisionsError(ReadError):
    """The decisions were made about another version of the file."""


class DecidedFile(NamedTuple):
    sha256: str
    decisions: tuple[Decision, ...]


class DecisionsFile:
    """The decisions about each file, by its path from the folder that holds `path`."""

    def __init__(self, path: Path) -> None:
        self.path = located(path)
        self.files: dict[str, DecidedFile] = {}
        self._used: set[str] = set()

    @classmethod
    def read(cls, path: Path) -> DecisionsFile:
        """Raises `PolicyError` if the file is missing or has a mistake."""
        read = cls(path)
        try:
            read.files = _files_in(json.loads(decode_text(path.read_bytes())))
        except OSError as error:
            raise PolicyError(f"{path}: cannot read the decisions: {cause(error)}") from None
        except json.JSONDecodeError as error:
            raise PolicyError(f"{path}:{error.lineno}: the decisions are not valid JSON: {error.msg}") from None
        except RecursionError:
            raise PolicyError(f"{path}: it is not a decisions file") from None
        except ValueError as error:
            raise PolicyError(f"{path}: {error}") from None
        return read

    def write(self) -> None:
        """Only its owner may read it, since an original's digest could confirm a guess at what was removed."""
        entries = []
        for name, (sha256, decisions) in sorted(self.files.items()):
            lines = ",".join(f"\n    {json.dumps(each.record())}" for each in decisions)
            entries.append(f'\n  {{"path": {json.dumps(name)}, "sha256": "{sha256}", "decisions": [{lines}]}}')
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with atomic_write(self.path, mode=0o600) as file:
                file.write(f'{{"version": {VERSION}, "files": [{",".join(entries)}\n]}}\n'.encode())
        except OSError as error:
            raise UsageError(f"cannot write {self.path}: {cause(error)}") from None

    def name_of(self, path: Path) -> str:
        return stored_name(path, self.path.parent)

    def entry_for(self, path: Path | None, sha256: str) -> str | None:
        """A file's key in `files`. One that has been renamed, or is given as bytes, is known by its digest."""
        if path and (name := self.name_of(path)) in self.files:
            return name
        same = (name for name, entry in self.files.items() if entry.sha256 == sha256)
        return next((name for name in same if path is None or not (self.path.parent / name).exists()), None)

    def about(self, path: Path | None, sha256: str) -> tuple[Decision, ...]:
        if (name := self.entry_for(path, sha256)) is None:
            return ()
        self._used.add(name)
        if self.files[name].sha256 != sha256:
            raise StaleDecisionsError("it has changed since the decisions about it were made, so review it again")
        return self.files[name].decisions

    def require_obeyed(self, policy: Policy) -> None:
        """Refuse a policy that would pass over a decision to redact."""
        decisions = (each for entry in self.files.values() for each in entry.decisions)
        rule = policy.rule("unapplied-redaction")
        if any(each.action is Action.REDACT for each in decisions) and not (rule and rule.repairs):
            raise PolicyError(f"{self.path.name} has areas to redact, so unapplied-redaction and its repair must be on")

    def unused(self) -> list[str]:
        """The files that have decisions, no longer exist, and were not met under another name."""
        return [name for name in self.files if name not in self._used and not (self.path.parent / name).exists()]


def _files_in(document: Any) -> dict[str, DecidedFile]:
    if not isinstance(document, dict) or "files" not in document:
        raise ValueError("it is not a decisions file")
    if document.get("version") != VERSION or document["version"] is True:
        raise ValueError(f"its format is not version {VERSION}, which is the one that this redactlint reads")
    _require_keys(document, "the file", ("version", "files"), ("$schema",))
    files: dict[str, DecidedFile] = {}
    for number, entry in _numbered(document["files"], "`files`"):
        _require_keys(entry, f"file {number}", ("path", "sha256", "decisions"))
        path, sha256 = entry["path"], entry["sha256"]
        if not (isinstance(path, str) and path and "\0" not in path):
            raise ValueError(f"file {number} needs a path")
        if not (isinstance(sha256, str) and re.fullmatch("[0-9a-fA-F]{64}", sha256)):
            raise ValueError(f"file {number} needs a sha256 of 64 hexadecimal digits")
        name = unicodedata.normalize("NFC", Path(os.path.normpath(path.replace("\\", "/"))).as_posix())
        if name in files:
            raise ValueError(f"file {number} is listed twice")
        listed = _numbered(entry["decisions"], f"`decisions` of file {number}")
        decisions = tuple(decision_from(each, f"decision {place} of file {number}") for place, each in listed)
        files[name] = DecidedFile(sha256.lower(), decisions)
    return files


def decision_from(entry: Any, name: str) -> Decision:
    """Raises `ValueError`, in which the decision is called `name`."""
    _require_keys(entry, name, ("page", "bbox", "action"), ("label", "reason"))
    page, label, reason = entry["page"], entry.get("label", ""), entry.get("reason", "")
    if type(page) is not int or page < 1:
        raise ValueError(f"{name} needs a page number, from 1")
    if entry["action"] not in list(Action):
        raise ValueError(f"{name} needs one of these actions: {', '.join(Action)}")
    action = Action(entry["action"])
    if not (isinstance(label, str) and label.isprintable() and len(label) <= LONGEST_LABEL_LETTERS):
        raise ValueError(f"{name} may have a label of one line and at most {LONGEST_LABEL_LETTERS} characters")
    if not isinstance(reason, str) or (action is Action.LEAVE and not reason.strip()):
        raise ValueError(f"{name} needs a reason, in words")
    bbox = None if entry["bbox"] is None and action is Action.LEAVE else _box_from(entry["bbox"], name)
    return Decision(page, bbox, action, label.strip(), reason.strip())


def _box_from(value: Any, name: str) -> Bbox:
    edges = value if isinstance(value, list) and len(value) == 4 else [math.nan]
    if not all(type(edge) in (int, float) and abs(edge) < _FURTHEST_POINTS for edge in edges):
        raise ValueError(f"{name} needs a bbox of four numbers")
    (x0, x1), (y0, y1) = sorted(edges[0::2]), sorted(edges[1::2])
    if x0 == x1 or y0 == y1:
        raise ValueError(f"{name} has a bbox with no area")
    return x0, y0, x1, y1


def _numbered(value: Any, name: str) -> Iterator[tuple[int, Any]]:
    if not isinstance(value, list):
        raise ValueError(f"{name} must be a list")
    return enumerate(value, 1)


def _require_keys(entry: Any, name: str, required: Sequence[str], optional: Collection[str] = ()) -> None:
    if not isinstance(entry, dict):
        raise ValueError(f"{name} must be an object")
    if missing := [key for key in required if key not in entry]:
        raise ValueError(f"{name} has no `{missing[0]}`")
    if unknown := [key for key in entry if key not in required and key not in optional]:
        raise ValueError(f"{name} has the unknown key `{unknown[0]}`")
