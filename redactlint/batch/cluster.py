"""An executor on a Dask cluster."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from redactlint.errors import UsageError

_WAIT_SECONDS = 20


@contextmanager
def dask_executor(address: str, warn: Callable[[str], None]) -> Iterator[tuple[Executor, int]]:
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
        if not client.nthreads():
            warn(f"the Dask scheduler at {address} has no workers; waiting {_WAIT_SECONDS} seconds for one")
            try:  # A cluster that scales on demand starts a worker only once it has work.
                client.submit(int).result(timeout=_WAIT_SECONDS)
            except TimeoutError:
                raise UsageError(
                    f"the Dask scheduler at {address} has no workers; run `dask worker {address}`"
                ) from None
        # A file may change between runs, so Dask must not reuse a result for the same call.
        yield client.get_executor(pure=False), sum(client.nthreads().values())
