"""The SHA-256 of an input, by which decisions and the cache know it."""

import hashlib
from pathlib import Path

from redactlint.errors import ReadError, cause


def digest_of(source: Path | bytes) -> str:
    if isinstance(source, bytes):
        return hashlib.sha256(source).hexdigest()
    try:
        with source.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise ReadError(f"it cannot be read: {cause(error).lower()}") from None
