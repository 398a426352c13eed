"""An executor on a Dask cluster."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from redactlint.errors import UsageError


@contextmanager
def dask_executor(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor on the scheduler at `address`, and how many calls its workers can take at once."""
    try:
        import distributed
    except ImportError:
        raise UsageError('--scheduler needs Dask: in the clone, run pip install ".[cluster]"') from None
    connect: Any = distributed.Client
    try:
        client = connect(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot use the Dask scheduler at {address}: {error}") from None
    with client:
        # A file may change between runs, so Dask must not reuse a result for the same call.
        yield client.get_executor(pure=False), sum(client.nthreads().values())
