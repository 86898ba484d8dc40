"""Independent fits on several cores.

Threads need nothing of a frozen program or of a caller's script, and share the data. NumPy lets
them run side by side while it multiplies and solves.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from threading import Event
from typing import TypeVar

T = TypeVar("T")
Task = Callable[[Callable[..., None]], T]  # it calls its argument often, and is stopped through it
# More would wait for one another in Python, and each holds a copy of its samples.
THREADS = min(2, os.cpu_count() or 1)


def run_all(tasks: Sequence[Task[T]], report: Callable[[float], None]) -> list[T]:
    """The tasks' results. `report` gets the share done, on this thread; if it raises, all stop."""
    from threadpoolctl import threadpool_limits

    stop = Event()

    def watch(*_: object) -> None:
        if stop.is_set():
            raise CancelledError

    # The linear algebra's own threads would compete with these.
    with threadpool_limits(1), ThreadPoolExecutor(THREADS) as pool:
        futures = [pool.submit(task, watch) for task in tasks]
        try:
            waiting = set(futures)
            while waiting:
                report(1 - len(waiting) / len(futures))
                waiting = wait(waiting, 0.05).not_done
            return [each.result() for each in futures]
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
