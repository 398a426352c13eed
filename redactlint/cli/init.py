"""`redactlint init`."""

import argparse
import os
import textwrap
from pathlib import Path

from redactlint.cli.status import PASSED
from redactlint.policy.load import FILE_NAMES

_HOOKS_FILE = Path(".pre-commit-config.yaml")

_POLICY = """\
# The redactlint policy for this folder and those below it. Paths start from here.

# The policy to build on: default, foia, preserve-layout, strict, or another file.
extends: default

# The lowest severity that fails a check: low, medium, high or critical.
# fail-on: high

# What a redaction might have held. Add your own list, such as a staff roster, as a CSV or text file.
# dictionaries: [surnames, given-names, full-names]

# Files to leave unread.
# exclude: ["drafts/**"]

# `redactlint rules` lists the rules, and `redactlint rules RULE` gives one's options.
# rules:
#   hidden-data: {fix: true}
#   name-only-redaction: {severity: high}
#   font-residue: off

# Findings that someone has decided to accept. Each needs a path and a reason.
# waivers:
#   - path: reports/annual.pdf
#     rule: redaction-width
#     page: 3
#     reason: The name was published in the same report.
"""

# A local hook needs no repository address, so it works as soon as it is written.
_HOOK = """\
- repo: local
  hooks:
    - id: redactlint
      name: redactlint
      entry: redactlint check
      args: ["--"]  # Options go before this, as in ["--policy", "foia", "--"].
      language: system  # The redactlint on your PATH.
      types: [pdf]
      require_serial: true
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"It writes {FILE_NAMES[0]} and {_HOOKS_FILE}, and never changes a file that exists."


def run(args: argparse.Namespace) -> int:
    if existing := [name for name in FILE_NAMES if os.path.lexists(name)]:
        print(f"Kept {existing[0]}, which already exists.")
    else:
        _create(Path(FILE_NAMES[0]), _POLICY)

    entry = textwrap.indent(_HOOK, "  ")
    if not os.path.lexists(_HOOKS_FILE):
        _create(_HOOKS_FILE, f"repos:\n{entry}")
    elif b"id: redactlint" in _HOOKS_FILE.read_bytes():
        print(f"Kept {_HOOKS_FILE}, which already runs redactlint.")
    else:
        print(f"Kept {_HOOKS_FILE}, which already exists. Add this to its list of repos:\n\n{entry}")
    print("Next: run `redactlint check` now, and `pre-commit install` to check every commit.")
    return PASSED


def _create(path: Path, text: str) -> None:
    with path.open("x", encoding="utf-8", newline="\n") as file:
        file.write(text)
    print(f"Wrote {path}.")
