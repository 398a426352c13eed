"""The inside of a worker process: take a pickled call, make it, send back the result."""

import faulthandler
import itertools
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from typing import IO, NoReturn

from redactlint import heartbeat

DEBUG_VARIABLE = "REDACTLINT_DEBUG"  # when set, workers keep their standard error, which may quote a document
BEAT_BYTES = 4  # a message of this length is a heartbeat, not a reply: it holds the file's page count
TIME_LIMIT_PAGES = 100  # the time limit restarts after this many pages, so that no file fails for its length alone

_PR_SET_PDEATHSIG = 1
_LENGTH_BYTES = 8  # each message starts with its length
_LONGEST_WAIT_SECONDS = 4_000_000  # about the most that Windows can time


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES))
    pipe.write(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes | None:
    """Read one message, or None if the other end is gone."""
    header = pipe.read(_LENGTH_BYTES)
    size = int.from_bytes(header)
    if len(header) < _LENGTH_BYTES:
        return None
    message = pipe.read(size)
    return message if len(message) == size else None


def main() -> NoReturn:
    """Serve on standard input and output, in a worker that was spawned and not forked."""
    serve(os.dup(0), os.dup(1))


def die_with_parent() -> None:
    """Have Linux kill this process with its parent, even while a hung library keeps `_listen` from running.

    Linux watches the parent *thread*, so this suits only a worker that the main thread started.
    """
    import ctypes

    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(9))


def give_back_memory() -> None:
    """The GNU C library keeps what was freed, so each worker on a long file would stay as large as it ever was."""
    import ctypes

    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def serve(request_descriptor: int, reply_descriptor: int) -> NoReturn:
    """Answer calls until the parent exits. A reply is `(True, result)` or `(False, error message)`."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # There is already a worker for each core.
    while min(request_descriptor, reply_descriptor) <= 2:  # The parent was started with a standard stream closed.
        request_descriptor, reply_descriptor = os.dup(request_descriptor), os.dup(reply_descriptor)
    # Libraries quote what they fail to parse, which may be the very text that was hidden.
    devnull = os.open(os.devnull, os.O_RDWR)
    os.dup2(devnull, 0)
    os.dup2(devnull, 1)
    if not os.environ.get(DEBUG_VARIABLE):
        os.dup2(devnull, 2)

    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(request_descriptor, requests), daemon=True).start()
    with open(reply_descriptor, "wb") as replies:
        while True:
            send(replies, _answer(requests.get(), replies, devnull))


def _listen(descriptor: int, requests: queue.SimpleQueue[bytes]) -> NoReturn:
    """Read on a thread of its own, so that the parent's death ends the worker even in the middle of a call."""
    try:
        with open(descriptor, "rb") as pipe:
            while (request := receive(pipe)) is not None:
                requests.put(request)
    finally:
        os._exit(0)


def _answer(request: bytes, replies: IO[bytes], devnull: int) -> bytes:
    def start_the_clock() -> None:
        """This watchdog is native, so it fires even while a hung library holds the interpreter lock."""
        faulthandler.dump_traceback_later(min(seconds, _LONGEST_WAIT_SECONDS), exit=True, file=devnull)

    def beat(pages: int) -> None:
        send(replies, pages.to_bytes(BEAT_BYTES))
        if next(beats) % TIME_LIMIT_PAGES == 0:
            start_the_clock()

    try:
        call, seconds = pickle.loads(request)
        beats = itertools.count(1)
        heartbeat.listeners[:] = [beat]
        start_the_clock()
        return pickle.dumps((True, call()))
    except MemoryError:
        return pickle.dumps((False, "there is not enough memory to read it"))
    except Exception as error:
        traceback.print_exc()
        place = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{os.path.basename(place.filename)}:{place.lineno}"
        return pickle.dumps((False, f"internal error ({type(error).__name__} at {where})"))
    finally:
        faulthandler.cancel_dump_traceback_later()
