"""Exit statuses, and messages on standard error."""

import sys

from redactlint.report.escape import printable

PASSED = 0
FOUND = 1
BROKEN = 2
INTERRUPTED = 130


def tell(message: str) -> None:
    print(f"redactlint: {printable(message)}", file=sys.stderr)
