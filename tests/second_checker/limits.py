"""Turns a check that takes too much time, depth or memory into a stop at a limit."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from .errors import Limit

MAX_DEPTH = 50_000


@contextmanager
def limited(seconds: int) -> Iterator[None]:
    def out_of_time(*_: object) -> None:
        raise Limit(f"stopped after {seconds} seconds; --seconds allows more")

    sys.setrecursionlimit(MAX_DEPTH)
    sys.set_int_max_str_digits(0)
    signal.signal(signal.SIGVTALRM, out_of_time)
    # The timer repeats, since Python drops an exception that is raised within a finalizer.
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 1)
    try:
        yield
    except (RecursionError, MemoryError, OverflowError) as error:
        raise Limit(f"stopped: the certificate is too deep or too large ({error})") from error
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
