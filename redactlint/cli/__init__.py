"""The `redactlint` command: the only code that talks to the terminal."""

from redactlint.cli.app import main

__all__ = ["main"]
