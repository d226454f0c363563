"""What the studies and the fit say when an executor that they were given lets them down."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager


@contextmanager
def explaining_cancellation() -> Iterator[None]:
    """A cancelled future gives no reason of its own."""
    try:
        yield
    except CancelledError as error:
        raise CancelledError(
            "the executor cancelled runs that were still needed, as it does when its cluster or pool is closed"
        ) from error
