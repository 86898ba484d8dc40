"""Parts of a result that are worked out only when they are first wanted."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, cast

from engine.data import Column, Table


def deferred_table(name: str, columns: Callable[[], Sequence[Column]]) -> Table:
    return Table(name, cast("tuple[Column, ...]", _Columns(columns)))


class _Columns(Sequence[Column]):
    def __init__(self, work: Callable[[], Sequence[Column]]) -> None:
        self._columns = cache(lambda: tuple(work()))

    def __len__(self) -> int:
        return len(self._columns())

    def __getitem__(self, at: Any) -> Any:
        return self._columns()[at]

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy, as for another process, is a plain tuple."""
        return tuple, (self._columns(),)


class DeferredArrays(Mapping[str, Any]):
    """A function may stand for the array that it gives."""

    def __init__(self, arrays: Mapping[str, Any]) -> None:
        self._arrays = dict(arrays)

    def __getitem__(self, name: str) -> Any:
        if callable(found := self._arrays[name]):
            found = self._arrays[name] = found()
        return found

    def __contains__(self, name: object) -> bool:
        return name in self._arrays

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)
