"""Where a review keeps its files, and the policy and lists of terms that were chosen on the page."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import yaml

from redactlint.batch.atomic import atomic_write
from redactlint.errors import UsageError, cause
from redactlint.policy.load import built_in_policies
from redactlint.withheld import Terms

TYPED_LIST = "typed-terms.txt"
UPLOADED_LISTS = tuple(f"uploaded-terms{suffix}" for suffix in (".txt", ".csv", ".tsv", ".xlsx"))
_POLICY_HEADER = "# `redactlint review` writes this file, and replaces it. To change more, extend it in another.\n"


@dataclass(frozen=True)
class Workspace:
    folder: Path
    """For the case file. It is made when there is something to save."""
    decisions: Path
    outgoing: Path

    @classmethod
    def beside(cls, paths: Sequence[str], out: str | None, decisions: str | None) -> Workspace:
        """For `release`, the folders are `release-review` and `release-outgoing`."""
        first = Path(os.path.abspath(paths[0]))
        named = first if first.is_dir() else first.with_suffix("") if len(paths) == 1 else first.parent
        folder, outgoing = (named.parent / f"{named.name or 'release'}-{end}" for end in ("review", "outgoing"))
        made = cls(
            folder,
            Path(os.path.abspath(decisions or folder / "decisions.json")),
            Path(os.path.abspath(out or outgoing)),
        )
        made._require_apart(paths)
        return made

    @property
    def receipt(self) -> Path:
        return self.folder / "receipt.json"

    @property
    def lists(self) -> list[Path]:
        return [path for name in (TYPED_LIST, *UPLOADED_LISTS) if (path := self.folder / name).is_file()]

    def typed_terms(self) -> str:
        path = self.folder / TYPED_LIST
        return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""

    def saved_policy(self) -> str | None:
        """The policy that was last chosen on the page."""
        with suppress(OSError, ValueError, LookupError, TypeError, yaml.YAMLError):
            return str(yaml.safe_load((self.folder / "policy.yaml").read_text(encoding="utf-8"))["extends"])
        return None

    def save(self, policy: str, lists: Mapping[str, bytes | None]) -> None:
        """`lists` replace those of the same names, and None deletes one. Nothing is saved if one cannot be read."""
        with tempfile.TemporaryDirectory() as trial:
            for name, data in lists.items():
                if data is not None:
                    Path(trial, name).write_bytes(data)
                    Terms().adding(name, Path(trial))
        for name, data in lists.items():
            if data is None:
                (self.folder / name).unlink(missing_ok=True)
            else:
                write_private(self.folder / name, data)
        extends = policy if policy in built_in_policies() else os.path.abspath(policy)
        text = f"extends: {json.dumps(extends)}\nwithhold: {json.dumps([each.name for each in self.lists])}\n"
        write_private(self.folder / "policy.yaml", (_POLICY_HEADER + text).encode())

    def _require_apart(self, paths: Sequence[str]) -> None:
        outgoing = self.outgoing.resolve()
        if outgoing.suffix.lower() == ".pdf" or outgoing.is_file():
            raise UsageError("--out must name a folder")
        for given in (Path(path).resolve() for path in paths):
            if outgoing.is_relative_to(given) or given.is_relative_to(outgoing):
                raise UsageError(f"the outgoing folder and {given.name or given} must not hold each other; give --out")
        if any(each.resolve().is_relative_to(outgoing) for each in (self.decisions, self.folder)):
            raise UsageError("the decisions and the receipt describe the originals, so keep them out of --out")


def write_private(path: Path, data: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(path, mode=0o600) as file:
            file.write(data)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {cause(error)}") from None
