"""A digest of all that a check's result depends on, apart from the file."""

from __future__ import annotations

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from redactlint.checks.base import Rule
from redactlint.policy import Policy


def digest_of_settings(policy: Policy, password: str) -> bytes:
    digest = hashlib.sha256(ascii([*_of_policy(policy), password, sys.version, *_installed()]).encode())
    for path in _code(policy):
        with suppress(OSError):
            digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.digest()


def depends_on_path(policy: Policy) -> bool:
    """Terms are sought in a file's path, waivers decide what `keep-signed` does, and a plugin may read anything."""
    return policy.keep_signed or any(rule.finder or _package_of(rule) != "redactlint" for rule in policy.rules)


def _of_policy(policy: Policy) -> Iterator[object]:
    yield policy.fail_on, policy.limits, policy.terms.entries, policy.keep_signed and policy.waivers, policy.keep_signed
    yield [(each.name, each.digest) for each in policy.rules[0].dictionaries]
    yield [(rule.name, rule.options, rule.severity, rule.fix, rule.selected) for rule in policy.rules]
    if any(rule.finder for rule in policy.rules):
        from redactlint.locate.search.tesseract import edition

        yield policy.rules[0].ocr_languages, edition(policy.rules[0].ocr_languages)


def _installed() -> list[str]:
    """The name and version of every library, as its folder gives them. `importlib.metadata` is slower than a check."""
    names: set[str] = set()
    for folder in sys.path:
        with suppress(OSError):
            names.update(name for name in os.listdir(folder or ".") if name.endswith((".dist-info", ".egg-info")))
    return sorted(names)


def _code(policy: Policy) -> Iterator[Path]:
    """The files of redactlint and its plugins. Those that are installed from Git change without a new version."""
    for name in sorted({"redactlint", *map(_package_of, policy.rules)}):
        module = sys.modules[name]
        if not hasattr(module, "__path__"):
            yield Path(module.__file__ or "")
        for root in getattr(module, "__path__", ()):
            for folder, inner, files in os.walk(root):
                inner[:] = sorted(set(inner) - {"__pycache__"})
                yield from (Path(folder, file) for file in sorted(files))


def _package_of(rule: Rule) -> str:
    return type(rule).__module__.partition(".")[0]
