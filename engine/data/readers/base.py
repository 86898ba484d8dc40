"""What every reader takes and gives."""

from dataclasses import dataclass

from engine.data import DataSet
from engine.kinds import Choice
from engine.settings import setting


@dataclass(frozen=True)
class ReadOptions:
    """How to understand a file; None is guessed. Flags and the preview's form come from these."""

    decimal: str | None = setting(
        None,
        "Decimal mark",
        "What stands between whole numbers and fractions. Change it if 1,234 is misread.",
        Choice({"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}),
    )


@dataclass(frozen=True, eq=False)
class Reading:
    """A data set, the options that gave it with the guesses filled in, and those in sentences."""

    data: DataSet
    options: ReadOptions
    notes: tuple[str, ...] = ()
