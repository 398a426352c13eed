"""The errors that redactlint raises on purpose. Their messages are one line and never quote a document."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any


class RedactlintError(Exception):
    """Something that the user can put right; the command prints it and exits with 2."""


class UsageError(RedactlintError):
    """The arguments ask for something that cannot be done."""


class PolicyError(RedactlintError):
    """A policy or baseline is missing or wrong."""


class DictionaryError(RedactlintError):
    """A dictionary or a font for the estimator is missing, unreadable or ambiguous."""


class ReadError(RedactlintError):
    """A file could not be read in full, so it cannot be called clean."""


class PasswordError(ReadError):
    """A file needs a password that was not given."""


class LimitError(ReadError):
    """A file is past one of the policy's limits."""


class RepairError(RedactlintError):
    """A repair could not be made or confirmed, so nothing is written."""


class UnconfirmedError(RepairError):
    """The repairs of some pages did not pass verification. `pages` has their numbers, and any lines to blame there."""

    def __init__(self, message: str, pages: Mapping[int, Sequence[Any]] | None = None) -> None:
        super().__init__(message)
        self.pages = pages or {}


def said_of(error: Exception) -> str:
    """What may be shown of any exception. The words of one that is not ours might quote a document."""
    if isinstance(error, OSError):
        return ": ".join(str(part) for part in (error.filename, cause(error)) if part)
    return str(error) if isinstance(error, RedactlintError) else f"internal error ({type(error).__name__})"


def cause(error: OSError) -> str:
    """Why a file could not be used. Windows says little more than "denied" of one that a viewer holds open."""
    if sys.platform == "win32" and isinstance(error, PermissionError):
        return "it is open in another program, such as a PDF viewer, or access is denied; close it and try again"
    return error.strerror or "input or output error"
