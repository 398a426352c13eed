"""Every rule there is: the built-in ones, then those that other packages add."""

from __future__ import annotations

import os
import sys
from contextlib import suppress

from redactlint.checks import built_in_rules
from redactlint.checks.base import Rule
from redactlint.errors import PolicyError

ENTRY_POINT_GROUP = "redactlint.rules"


def all_rules() -> dict[str, type[Rule]]:
    """The rules by name. A plugin that cannot be loaded is an error, since its checks would silently not run."""
    rules = built_in_rules()
    if not _may_have_plugins():
        return rules
    from importlib.metadata import entry_points

    for entry in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda entry: entry.name):
        plugin = f"the plugin {entry.name} ({entry.value})"
        try:
            rule = entry.load()
        except Exception as error:
            raise PolicyError(f"{plugin} cannot be loaded: {type(error).__name__}: {error}") from error
        if not (isinstance(rule, type) and issubclass(rule, Rule)):
            raise PolicyError(f"{plugin} is not a subclass of redactlint.checks.base.Rule")
        if missing := [part for part in ("name", "doc", "default_severity") if not hasattr(rule, part)]:
            raise PolicyError(f"{plugin} lacks {' and '.join(missing)}")
        if rule.name in rules:
            raise PolicyError(f"{plugin} takes the name of another rule, {rule.name}")
        rules[rule.name] = rule
    return rules


def _may_have_plugins() -> bool:
    """A quick test, because importing `importlib.metadata` takes longer than checking a short file."""
    for folder in sys.path:
        try:
            names = os.listdir(folder or ".")
        except NotADirectoryError:  # A zip archive.
            return True
        except OSError:
            continue
        for name in names:
            if name.endswith((".dist-info", ".egg-info")):
                with suppress(OSError), open(os.path.join(folder, name, "entry_points.txt"), "rb") as file:
                    if ENTRY_POINT_GROUP.encode() in file.read():
                        return True
    return False
