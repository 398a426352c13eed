"""Run Tesseract on a picture. The picture and the words pass through pipes, and never touch the disk."""

from __future__ import annotations

import hashlib
import os
import platform
import shutil
import subprocess
import sys
from collections import OrderedDict
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from redactlint.errors import ReadError

_PAGE_SECONDS = 120
_REMEMBERED_PAGES = 256  # `fix` reads each page again in every round
_SPARSE_TEXT = "11"  # the page segmentation mode that finds words in forms and beside pictures too
_WORD_LEVEL = "5"
_INSTALL_COMMANDS = {
    "debian": "sudo apt-get install tesseract-ocr",
    "fedora": "sudo dnf install tesseract",
    "rhel": "sudo dnf install tesseract",
    "suse": "sudo zypper install tesseract-ocr",
    "arch": "sudo pacman -S tesseract tesseract-data-eng",
    "alpine": "apk add tesseract-ocr tesseract-ocr-data-eng",
    "darwin": "brew install tesseract",
    "win32": "winget install UB-Mannheim.TesseractOCR",
}


class ReadWord(NamedTuple):
    """Lengths are in pixels, from the top left."""

    text: str
    line: tuple[str, ...]  # the same for the words of one line
    left: int
    top: int
    width: int
    height: int
    confidence: float  # out of 100


_remembered: OrderedDict[bytes, list[ReadWord]] = OrderedDict()


def obstacle(languages: tuple[str, ...]) -> str | None:
    """What the user must do before pages can be read in these languages, if anything."""
    if not languages:
        return "set `ocr: auto` in the policy, or read the page"
    if (program := _program()) is None:
        return f"install Tesseract to have it read: `{_install_command()}`"
    if missing := [each for each in languages if each not in _languages(program)]:
        return f"install Tesseract's language data for {', '.join(missing)}"
    return None


def edition(languages: tuple[str, ...]) -> list[str]:
    """What tells one installation from another: its version and its languages. Empty if it would not be run."""
    if not languages or (program := _program()) is None:
        return []
    try:
        return [*_run(program, ["--version"], b""), *_languages(program)]
    except ReadError as error:
        return [str(error)]


def read_words(grey: Any, dpi: int, languages: tuple[str, ...]) -> list[ReadWord]:
    picture = b"P5 %d %d 255\n" % grey.shape[::-1] + grey.tobytes()
    key = hashlib.sha256(picture + "+".join(languages).encode()).digest()
    if key not in _remembered:
        options = ["-l", "+".join(languages), "--psm", _SPARSE_TEXT, "--dpi", str(dpi), "-c", "tessedit_create_tsv=1"]
        rows = (line.split("\t") for line in _run(_program() or "tesseract", ["stdin", "stdout", *options], picture))
        _remembered[key] = [
            ReadWord(
                row[11].strip(), tuple(row[2:5]), int(row[6]), int(row[7]), int(row[8]), int(row[9]), float(row[10])
            )
            for row in rows
            if row[0] == _WORD_LEVEL and len(row) > 11 and row[11].strip()
        ]
        if len(_remembered) > _REMEMBERED_PAGES:
            _remembered.popitem(last=False)
    return _remembered[key]


def _program() -> str | None:
    """The installer for Windows does not add it to the PATH."""
    installed = Path(os.environ.get("PROGRAMFILES", ""), "Tesseract-OCR")
    return shutil.which("tesseract") or (shutil.which("tesseract", path=installed) if os.name == "nt" else None)


@cache
def _languages(program: str) -> list[str]:
    return [line.strip() for line in _run(program, ["--list-langs"], b"")]


def _run(program: str, arguments: list[str], given: bytes) -> list[str]:
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}  # the workers already fill the cores
    try:
        done = subprocess.run(
            [program, *arguments], input=given, capture_output=True, env=environment, timeout=_PAGE_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise ReadError(f"Tesseract took more than {_PAGE_SECONDS} s to read it") from None
    except OSError as error:
        raise ReadError(f"Tesseract could not be started: {error.strerror}") from None
    if done.returncode:
        raise ReadError(f"Tesseract failed on it, with exit status {done.returncode}")
    return done.stdout.decode(errors="replace").splitlines()


def _install_command() -> str:
    systems = [sys.platform]
    with suppress(OSError):
        release = platform.freedesktop_os_release()
        systems += f"{release['ID']} {release.get('ID_LIKE', '')}".split()
    known = (_INSTALL_COMMANDS[each] for each in systems if each in _INSTALL_COMMANDS)
    return next(known, "conda install -c conda-forge tesseract")
