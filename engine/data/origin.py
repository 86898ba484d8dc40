"""Where a data set was read from."""

from typing import NamedTuple


class Origin(NamedTuple):
    """Empty where unknown. No full path is kept, since sessions are passed on to other people.

    `folder` runs down from the folder that was imported, as in "study/day 1"; for files chosen
    one by one, from the nearest folder that holds them all. `group` is the imported folder's name.
    """

    folder: str = ""
    file: str = ""
    group: str = ""


UNKNOWN = Origin()
