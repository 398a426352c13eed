"""Writing a file whole or not at all."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def atomic_write(path: Path, *, mode: int = 0o666, like: os.stat_result | None = None) -> Iterator[BinaryIO]:
    """A private temporary file that becomes `path` if the block ends well, and is gone if not.

    The result has `mode` less the umask, or the permissions and owner of `like`. On Linux the file has no name until
    it is complete, so not even a kill leaves part of it behind.
    """
    temporary = path.with_name(f".redactlint-{os.urandom(8).hex()}.tmp")
    try:
        unnamed = _open_unnamed(path.parent)
        flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
        with open(os.open(temporary, flags, 0o600) if unnamed is None else unnamed, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
            if unnamed is not None:
                # Any `src_dir_fd` makes Python call linkat, which can follow the link in /proc.
                os.link(f"/proc/self/fd/{unnamed}", temporary, src_dir_fd=unnamed, follow_symlinks=True)
        if like is not None and hasattr(os, "chown"):
            for owner in ((-1, like.st_gid), (like.st_uid, -1)):
                with suppress(OSError):  # Only root may give a file away.
                    os.chown(temporary, *owner)
        with suppress(PermissionError):  # Some shares and memory sticks have no permissions.
            os.chmod(temporary, mode & ~_umask() if like is None else stat.S_IMODE(like.st_mode))
        os.replace(temporary, path)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def _open_unnamed(folder: Path) -> int | None:
    if sys.platform == "linux" and os.path.isdir("/proc/self/fd"):
        with suppress(OSError):  # Not every file system can.
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o600)
    return None


def _umask() -> int:
    """It can be read only by setting it. A file that another thread makes meanwhile errs on the private side."""
    mask = os.umask(0o077)
    os.umask(mask)
    return mask
