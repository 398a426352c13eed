"""A private folder of small entries. Whatever goes wrong with one makes it a miss.

An entry's name and content both derive from its key and the folder's random secret. So an entry can be found, read or
forged only by someone who has the secret and all that went into the key, which includes the PDF itself.
"""

from __future__ import annotations

import hashlib
import hmac
import os
import re
import stat
import sys
from contextlib import suppress
from pathlib import Path

from redactlint.errors import UsageError, cause

VARIABLE = "REDACTLINT_CACHE_DIR"
MOST_ENTRIES = 20_000
_KEPT_SHARE = 0.8  # of the most, once the entries that were used longest ago are deleted
_LARGEST_ENTRY_BYTES = 8192
_DIGEST_BYTES = 32
_OWN_NAME = re.compile(r"[0-9a-f]{64}(?:\.[0-9a-f]{16})?")  # an entry, or one that is being written


class CacheFolder:
    def __init__(self, path: Path) -> None:
        """Raises `UsageError` if the folder cannot be made, or if someone else could have filled it."""
        self._path, self._grown = Path(os.path.realpath(path)), False
        if (repository := _repository_of(self._path)) and repository == _repository_of(Path.cwd().resolve()):
            raise UsageError("it is inside this repository, where a commit could plant a pass")
        try:
            self._path.mkdir(mode=0o700, parents=True, exist_ok=True)
            status = self._path.stat()
            if sys.platform != "win32" and (status.st_uid != os.getuid() or status.st_mode & stat.S_IWOTH):
                raise UsageError("other users can write to it")
            self._secret = self._own_secret()
        except OSError as error:
            raise UsageError(cause(error).lower()) from None

    def get(self, key: bytes) -> bytes | None:
        path = self._path / self._derived(b"name", key).hex()
        try:
            with path.open("rb") as file:
                seal, masked = file.read(_DIGEST_BYTES), file.read(_LARGEST_ENTRY_BYTES)
        except OSError:
            return None
        value = self._masked(key, seal, masked)
        if not hmac.compare_digest(seal, self._derived(b"seal", key, value)):
            return None
        with suppress(OSError):
            os.utime(path)
        return value

    def put(self, key: bytes, value: bytes) -> None:
        if len(value) <= _LARGEST_ENTRY_BYTES:
            seal, self._grown = self._derived(b"seal", key, value), True
            with suppress(OSError):
                self._write(self._derived(b"name", key).hex(), seal + self._masked(key, seal, value))

    def prune(self) -> None:
        """Keep the folder within its bound. Only files that it could have written are deleted."""
        with suppress(OSError):
            names = [name for name in os.listdir(self._path) if _OWN_NAME.fullmatch(name)] if self._grown else []
            if len(names) > MOST_ENTRIES:
                for name in sorted(names, key=self._last_used)[: -round(_KEPT_SHARE * MOST_ENTRIES)]:
                    (self._path / name).unlink(missing_ok=True)

    def _last_used(self, name: str) -> float:
        with suppress(OSError):
            return (self._path / name).stat().st_mtime
        return 0.0

    def _derived(self, purpose: bytes, key: bytes, value: bytes = b"") -> bytes:
        return hmac.digest(self._secret, purpose + hashlib.sha256(key).digest() + value, "sha256")

    def _masked(self, key: bytes, seal: bytes, data: bytes) -> bytes:
        """Masking twice gives the data back."""
        mask = hashlib.shake_256(self._derived(b"mask", key, seal)).digest(len(data))
        return (int.from_bytes(data) ^ int.from_bytes(mask)).to_bytes(len(data))

    def _own_secret(self) -> bytes:
        """If two first runs each make one, the entries of one of them are never found again, which does no harm."""
        with suppress(FileNotFoundError):
            if len(secret := (self._path / "secret").read_bytes()) == _DIGEST_BYTES:
                return secret
        self._write("secret", secret := os.urandom(_DIGEST_BYTES))
        return secret

    def _write(self, name: str, data: bytes) -> None:
        """Other runs see all of it or none. It is not synced, since a torn entry fails its seal."""
        temporary = self._path / f"{name}.{os.urandom(8).hex()}"
        with open(temporary, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            file.write(data)
        os.replace(temporary, self._path / name)


def usual_place() -> Path:
    if given := os.environ.get(VARIABLE):
        return Path(given).expanduser()
    from platformdirs import user_cache_path

    return user_cache_path("redactlint", appauthor=False)


def _repository_of(path: Path) -> Path | None:
    return next((folder for folder in (path, *path.parents) if os.path.lexists(folder / ".git")), None)
