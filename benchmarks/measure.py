"""Timing, peak memory and the line that each benchmark prints."""

import time
import tracemalloc
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least CPU time of some runs, which other programs disturb far less than the clock."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def peak_bytes(work: Callable[[], object]) -> int:
    """The most memory that Python and numpy held at once for `work`."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def report(what: str, value: float, target: str, detail: str = "") -> None:
    print(f"{what}: {value:.3g} (target: {target}){f'  [{detail}]' if detail else ''}", flush=True)
