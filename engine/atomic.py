"""Write a file so that a failure leaves the old one whole."""

import errno
import os
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from engine.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` only once it is complete and on disk."""
    target = path.resolve()  # write through a link rather than over it
    partial = target.with_name(f".{uuid.uuid4().hex[:12]}.multifit-part")
    try:
        # A rename ignores the old file's read-only mark, so ask first.
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        with partial.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, partial)
        _rename(partial, target)
    except OSError as error:
        raise write_failure(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def _rename(partial: Path, target: Path) -> None:
    # On Windows, virus scanners and cloud folders hold a new file for a moment.
    for _ in range(10):
        with suppress(PermissionError):
            partial.replace(target)
            return
        time.sleep(0.05)
    partial.replace(target)


def make_folder(folder: Path) -> None:
    """Create `folder` if it is missing, or say why that cannot be done."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_failure(folder, error) from error


def write_failure(path: Path, error: OSError) -> InputError:
    """The operating system's complaint as a cause and a remedy."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        cause = "the disk is full. Free some space, or choose another disk."
    elif isinstance(error, PermissionError) or error.errno in (errno.EROFS, errno.EBUSY):
        cause = (
            "it is open in another program, such as Excel, or it or its folder is read-only. "
            "Close it there, or choose another place."
        )
    elif isinstance(error, FileNotFoundError):
        cause = "its folder does not exist. Choose another place."
    elif isinstance(error, FileExistsError | NotADirectoryError | IsADirectoryError):
        cause = "a file or folder of that name is in the way. Choose another name."
    else:
        cause = f"{error.strerror or error}. Choose another place."
    return InputError(f'"{path}" could not be written: {cause} What was there is unchanged.')
