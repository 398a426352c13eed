"""Choosing the command, and turning whatever it raises into a message and an exit status."""

import argparse
import atexit
import gc
import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from redactlint.cli.status import BROKEN, INTERRUPTED, tell
from redactlint.errors import RedactlintError
from redactlint.report.escape import printable
from redactlint.version import __version__

COMMANDS = {
    "check": "find redactions that leak",
    "fix": "repair them, and verify the result",
    "review": "decide about each place in your browser, and then repair the folder",
    "history": "find the PDFs that leak in a Git repository's earlier commits",
    "estimate": "measure what a gap's width gives away, for a font and a list of names",
    "rules": "list the rules, or explain one",
    "init": "write a policy and a pre-commit entry in the current folder",
}
"""Each command is a module of this package with `add_arguments(parser)` and `run(args)`, imported only when used."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a pipe the legacy code page, which lacks most of the letters that a file's name may have.
            legacy = sys.platform == "win32" and not (stream.isatty() or os.environ.get("PYTHONIOENCODING"))
            stream.reconfigure(encoding="utf-8" if legacy else None, errors="backslashreplace")
    if argv is None:
        _set_up_process()
    try:
        status = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except RedactlintError as error:
        tell(str(error))
    except KeyboardInterrupt:
        tell("interrupted")
        return INTERRUPTED
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            tell(": ".join(str(part) for part in (error.filename, error.strerror or error) if part))
        _drop_unwritable_output()
    except Exception as error:  # Python's own status for this, 1, would read as "findings".
        if os.environ.get("REDACTLINT_DEBUG"):
            sys.excepthook(type(error), error, error.__traceback__)
        tell(f"internal error ({type(error).__name__}); set REDACTLINT_DEBUG=1 to see where")
    else:
        return status
    return BROKEN


def _set_up_process() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Clean up as for Ctrl-C.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's threads would rule out forking.
    # Imports make many objects and little garbage, so collecting while they run, or at exit, is wasted time.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Exit with a one-line message, with control characters in any file name escaped."""
        self.exit(BROKEN, f"{self.prog}: {printable(message)} (see {self.prog} --help)\n")


def _dispatch(words: list[str]) -> int:
    if not words or words[0] not in COMMANDS:
        _exit_with_overview(words)
    name = words[0]
    module = importlib.import_module(f"redactlint.cli.{name}")
    description = COMMANDS[name][0].upper() + COMMANDS[name][1:] + "."
    parser = _Parser(prog=f"redactlint {name}", description=description, allow_abbrev=False)
    module.add_arguments(parser)
    # Intermixed parsing lets paths follow options, but in some Pythons it mishandles `--`.
    parse = parser.parse_args if "--" in words else parser.parse_intermixed_args
    return int(module.run(parse(words[1:])))


def _exit_with_overview(words: list[str]) -> NoReturn:
    parser = _Parser(
        prog="redactlint",
        description="Find and repair PDF redactions that leak.",
        epilog="Exit status: 0 passed, 1 findings, 2 bad usage or a file that could not be read or repaired.",
    )
    parser.add_argument("--version", action="version", version=f"redactlint {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    parser.parse_args(words)
    parser.exit(BROKEN, parser.format_help())


def _drop_unwritable_output() -> None:
    """Discard buffered output, or Python would try the closed pipe or full disk again as it exits, and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
