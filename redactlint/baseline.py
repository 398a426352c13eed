"""Baselines: the findings that a repository had when it began to use redactlint.

An entry names a file, a rule and a digest of *visible* surroundings. It has no page or box, so it survives edits
elsewhere in the document, and nothing in it depends on what was hidden. A withheld term in a path is replaced by its
place in the list.
"""

from __future__ import annotations

import json
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from redactlint.errors import PolicyError, RedactlintError
from redactlint.findings import FileReport, Finding, Severity
from redactlint.policy.model import Policy, with_waived
from redactlint.policy.patterns import located, stored_name
from redactlint.textfile import decode_text
from redactlint.why import Why

VERSION = 1
_MASK = "[withheld: {source}]"


class _Place(NamedTuple):
    path: str
    rule: str
    part: str
    context: str


class Baseline:
    """The known findings. Their paths are relative to the folder of the baseline's own file, `path`."""

    def __init__(self, path: Path, policy: Policy | None = None) -> None:
        self._folder, self._policy = located(path).parent, policy
        self._known: dict[_Place, list[Severity]] = defaultdict(list)

    @classmethod
    def read(cls, path: Path, policy: Policy | None = None) -> Baseline:
        """Raises `PolicyError` if the file is missing or is not a baseline."""
        baseline = cls(path, policy)
        try:
            document = json.loads(decode_text(path.read_bytes()))
            if document["version"] != VERSION:
                raise PolicyError(f"its format is not version {VERSION}; write it again with --write-baseline")
            for entry in document["findings"]:
                place = _Place(baseline._masked(entry["path"]), entry["rule"], entry.get("part", ""), entry["context"])
                baseline._known[place] += [Severity[name.upper()] for name in entry["severities"]]
        except OSError as error:
            raise PolicyError(f"{path}: cannot read the baseline: {error.strerror}") from None
        except RedactlintError as error:
            raise PolicyError(f"{path}: {error}") from None
        except json.JSONDecodeError as error:
            raise PolicyError(f"{path}:{error.lineno}: the baseline is not valid JSON: {error.msg}") from None
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise PolicyError(f"{path}: not a baseline; make one with --write-baseline") from None
        return baseline

    def record(self, report: FileReport, path: Path) -> None:
        for finding, place in zip(report.findings, self._places(report, path), strict=True):
            self._known[place].append(finding.severity)

    def waive(self, report: FileReport, path: Path) -> FileReport:
        """Move the known findings from `findings` to `waived`.

        Where a place has more findings than it had, or worse ones, there is no telling which is new, so all are kept.
        """
        places = self._places(report, path)
        found: dict[_Place, list[Severity]] = defaultdict(list)
        for finding, place in zip(report.findings, places, strict=True):
            found[place].append(_as_stored(finding))
        known = {place for place, now in found.items() if _no_worse(now, self._known.get(place, []))}
        return with_waived(report, [place in known for place in places])

    def dumps(self) -> str:
        """The file's text: sorted, one place a line, so that it reads well in a diff."""
        entries = (
            {key: value for key, value in place._asdict().items() if value or key != "part"}
            | {"severities": [str(severity) for severity in sorted(severities, reverse=True)]}
            for place, severities in sorted(self._known.items())
        )
        lines = ",".join(f"\n  {json.dumps(entry)}" for entry in entries)
        return f'{{"version": {VERSION}, "findings": [{lines}\n]}}\n'

    def _masked(self, path: str) -> str:
        """Older baselines spell the terms out. What is masked already stays so, though a list's name may match."""
        return self._policy.masked(path, _MASK) if self._policy and _MASK.partition("{")[0] not in path else path

    def _places(self, report: FileReport, path: Path) -> list[_Place]:
        name = self._masked(stored_name(path, self._folder))
        return [_Place(name, finding.rule, finding.part or "", finding.context) for finding in report.findings]


def _as_stored(finding: Finding) -> Severity:
    """Hidden text with no excuse is critical, but older baselines record it as high and must still waive it."""
    raised = finding.rule == "hidden-text" and Why.NO_EXCUSE in finding.why
    return min(finding.severity, Severity.HIGH) if raised else finding.severity


def _no_worse(now: list[Severity], then: list[Severity]) -> bool:
    pairs = zip(sorted(now, reverse=True), sorted(then, reverse=True), strict=False)
    return len(now) <= len(then) and all(new <= old for new, old in pairs)
