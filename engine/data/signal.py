"""A data set that is a recording."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.data.numeric import checksum
from engine.data.origin import UNKNOWN, Origin


@dataclass(frozen=True, eq=False)
class Signal:
    """`samples` has a row an instant and a column a channel, full scale 1; `rate` is in Hz."""

    name: str
    samples: NDArray[np.floating[Any]]
    rate: float
    origin: Origin = UNKNOWN

    def __len__(self) -> int:
        return len(self.samples)

    @cached_property
    def checksum(self) -> str:
        return checksum(self.samples, float(self.rate))
