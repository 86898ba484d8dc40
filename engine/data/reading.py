"""From files to data sets."""

from collections.abc import Sequence
from pathlib import Path

from engine.data import Table
from engine.data.readers.base import Reading, ReadOptions
from engine.progress import Progress, quiet


def read_file(path: Path, options: ReadOptions, progress: Progress = quiet) -> list[Reading]:
    """The data sets in one file: most have one, a workbook one for each sheet."""
    import pandas as pd

    frame = pd.read_csv(path, float_precision="round_trip")
    return [Reading(Table.of(path.stem, {str(k): v for k, v in frame.items()}), options)]


def read_paths(
    paths: Sequence[Path], options: ReadOptions, progress: Progress = quiet
) -> list[Reading]:
    """The data sets in files and folders."""
    return [reading for path in paths for reading in read_file(path, options, progress)]
