"""A rule that misbehaves as a native library might, in the way that the document's title asks."""

import ctypes
import os
import signal
import sys
import time
from pathlib import Path

from redactlint.batch.worker import TIME_LIMIT_PAGES
from redactlint.checks.base import Rule, RuleDoc


class Hazard(Rule):
    name = "hazard"
    default_severity = "low"
    doc = RuleDoc("Misbehaves", "Nothing.", "None.", "None.", "-", "-")

    def check_document(self, document):
        action, _, argument = str(document.pdf.trailer.get("/Info", {}).get("/Title", "")).partition(" ")
        if action == "crash":
            os.kill(os.getpid(), signal.SIGSEGV)
        elif action == "raise":
            print(argument, flush=True)
            print(argument, file=sys.stderr, flush=True)
            raise ZeroDivisionError(argument)
        elif action == "hang":
            _announce(argument, os.getpid())
            ctypes.PyDLL(None).sleep(120)  # PyDLL keeps the interpreter lock, so no Python thread can step in.
        elif action == "plod":
            for _ in range(10 * TIME_LIMIT_PAGES):
                document.document.view(0).close()
                time.sleep(float(argument) / (10 * TIME_LIMIT_PAGES))
        elif action == "wait-once" and not Path(argument).exists():
            _announce(argument, os.getppid())
            time.sleep(120)
        return ()


def _announce(path, pid):
    if path:
        Path(f"{path}.new").write_text(str(pid))
        os.replace(f"{path}.new", path)
