"""Writing a file whole or not at all."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_ACCESS_LIST = "system.posix_acl_access"


@contextmanager
def atomic_write(path: Path, *, mode: int = 0o666, like: os.stat_result | None = None) -> Iterator[BinaryIO]:
    """A private temporary file that becomes `path` if the block succeeds, and is deleted if it raises.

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
        if like is None:
            _set_mode(temporary, mode & ~_umask())
            os.replace(temporary, path)
        else:
            _replace_keeping_permissions(path, temporary, like)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def _replace_keeping_permissions(path: Path, temporary: Path, like: os.stat_result) -> None:
    if sys.platform == "win32":
        import ctypes

        os.rename(path, path)  # This fails, with nothing touched, if a viewer holds the file.
        # Unlike a rename, this call hands the old file's access list and attributes on to the new one.
        system = ctypes.WinDLL("kernel32", use_last_error=True)
        _set_mode(path, stat.S_IWRITE)
        try:
            if not system.ReplaceFileW(str(path), str(temporary), None, 0, None, None):
                error = ctypes.WinError(ctypes.get_last_error())
                if path.exists():
                    raise error
                os.replace(temporary, path)  # It failed halfway, with the old file gone.
        finally:
            _set_mode(path, like.st_mode)
    else:
        for owner in ((-1, like.st_gid), (like.st_uid, -1)):
            with suppress(OSError):  # Only root may give a file away.
                os.chown(temporary, *owner)
        _set_mode(temporary, like.st_mode)
        if sys.platform == "linux":
            with suppress(OSError):  # Most files have no access list.
                os.setxattr(temporary, _ACCESS_LIST, os.getxattr(path, _ACCESS_LIST))
        os.replace(temporary, path)


def _set_mode(path: Path, mode: int) -> None:
    with suppress(PermissionError):  # Some shares and memory sticks have no permissions.
        os.chmod(path, stat.S_IMODE(mode))


def _open_unnamed(folder: Path) -> int | None:
    if sys.platform == "linux" and os.path.isdir("/proc/self/fd"):
        with suppress(OSError):  # Not every file system supports O_TMPFILE.
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o600)
    return None


def _umask() -> int:
    """The umask can be read only by setting it. A file that another thread makes meanwhile is merely too private."""
    mask = os.umask(0o077)
    os.umask(mask)
    return mask
