"""Choose where `fix` writes each repaired file, and write it."""

from __future__ import annotations

import os
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from redactlint.batch.atomic import atomic_write
from redactlint.batch.digests import digest_of
from redactlint.batch.discovery import Input
from redactlint.errors import ReadError, UsageError, cause
from redactlint.findings import FileReport


def names_a_file(out: str) -> bool:
    """Whether `--out` means one file rather than a folder."""
    return out.lower().endswith(".pdf")


def plan_outputs(inputs: Sequence[Input], out: str | None, spared: Iterable[str] = ()) -> dict[str, Path]:
    """Each readable input's output, by its name. `spared` are further files that no output may replace.

    Raises `UsageError`, before anything is written, if an output would replace an input or another output.
    """
    if out is not None and names_a_file(out) and len(inputs) > 1:
        raise UsageError(f"--out {out} names one file, but there are {len(inputs)} to fix; name a folder")
    if out is not None and not names_a_file(out) and os.path.exists(out) and not os.path.isdir(out):
        raise UsageError(f"--out {out} is neither a folder nor a name that ends in .pdf")
    originals = {identity(Path(name)): name for name in (*spared, *(each.name for each in inputs))}
    claimed: dict[object, str] = {}
    outputs = {}
    for each in inputs:
        if each.error is not None:
            continue
        output = outputs[each.name] = _output_of(each, out)
        key = identity(output)
        if originals.get(key) == each.name:
            raise UsageError(f"the output would replace the input {each.name}; use --in-place if you mean that")
        if key in originals:
            raise UsageError(
                f"the output for {each.name} would replace the input {originals[key]}; "
                "move that file, or give --out a folder that holds no input"
            )
        if claimed.setdefault(key, each.name) != each.name:
            raise UsageError(
                f"{claimed[key]} and {each.name} would both be written to {output}; "
                "name a folder that holds them both, and its subfolders are kept"
            )
    return outputs


def identity(path: Path) -> object:
    """A value that is equal for two paths to one file, whether or not the file exists yet."""
    try:
        status = path.stat()
        if status.st_ino:
            return status.st_dev, status.st_ino
    except OSError:
        pass
    real = os.path.realpath(path)
    return unicodedata.normalize("NFC", real).casefold() if sys.platform in ("darwin", "win32") else real


def write_copy(report: FileReport, data: bytes, output: Path, source: Path | None) -> FileReport:
    """Write the repaired file, with no wider permissions than its source. Sets the report's `output` or `error`."""
    try:
        mode = 0o666 if source is None else source.stat().st_mode & 0o666 | 0o600
        output.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(output, mode=mode) as file:
            file.write(data)
    except OSError as error:
        return _unwritten(report, f"cannot write {output}: {cause(error)}")
    return replace(report, output=str(output))


def write_in_place(report: FileReport, data: bytes, source: Path) -> FileReport:
    """Replace `source`, or the file that it links to, if the repair changed anything."""
    if report.sha256_after == report.sha256_before:
        return report
    target = Path(os.path.realpath(source))
    try:
        digest = digest_of(target)
        if digest == report.sha256_before:
            with atomic_write(target, like=target.stat()) as file:
                file.write(data)
        elif digest != report.sha256_after:  # Equal when two inputs are links to one file.
            return _unwritten(report, "it was changed by something else during the repair, so it was left alone")
    except OSError as error:
        return _unwritten(report, f"cannot replace it: {cause(error)}")
    except ReadError as error:
        return _unwritten(report, f"cannot replace it: {error}")
    return replace(report, output=str(source))


def _output_of(each: Input, out: str | None) -> Path:
    if out is not None:
        return Path(out) if names_a_file(out) else Path(out, each.within)
    path = each.path
    if path.suffix.lower() == ".pdf":
        return path.with_name(f"{path.stem}.fixed{path.suffix}")
    return path.with_name(f"{path.name}.fixed.pdf")


def _unwritten(report: FileReport, error: str) -> FileReport:
    """The report for a file that could not be written: it has no repairs, and its original findings."""
    return replace(report, error=error, findings=report.before or (), waived=(), repairs=(), sha256_after=None)
