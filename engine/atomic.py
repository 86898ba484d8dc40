"""Write files so that a failure leaves the old ones whole."""

import errno
import os
import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from engine.errors import InputError

_UNCHANGED = "What was there is unchanged."


class Replacement:
    """New files, written under hidden names until all can take their places together."""

    def __init__(self) -> None:
        # Each file's successor; None for one that is to go.
        self._new: dict[Path, Path | None] = {}
        self._copies: dict[Path, Path] = {}

    @contextmanager
    def file(self, path: Path) -> Iterator[BinaryIO]:
        target = path.resolve()  # write through a link rather than over it
        partial = self._new[target] = _hidden_beside(target)
        try:
            # A rename ignores the old file's read-only mark, so ask first.
            if target.exists() and not os.access(target, os.W_OK):
                raise PermissionError(errno.EACCES, "read-only")
            with partial.open("xb") as file:
                yield file
                _flush_to_disk(file)
            _copy_access(target, partial)
        except OSError as error:
            raise write_failure(path, error) from error

    def written(self, path: Path) -> Path:
        """Where the successor of `path` lies meanwhile."""
        partial = self._new[path.resolve()]
        assert partial is not None
        return partial

    def remove(self, path: Path) -> None:
        self._new[path] = None

    def _commit(self) -> None:
        done: list[Path] = []
        try:
            # The last change needs no way back.
            for target in filter(Path.exists, list(self._new)[:-1]):
                self._copies[target] = copy = _hidden_beside(target)
                shutil.copy2(target, copy)
                _copy_access(target, copy)
            for target, partial in self._new.items():
                _put(partial, target)
                done.append(target)
        except BaseException as error:
            state = " ".join(filter(None, map(self._restore, done))) or _UNCHANGED
            if isinstance(error, OSError):
                raise write_failure(target, error, state) from error
            raise

    def _restore(self, target: Path) -> str:
        """Nothing, or a sentence on what could not be put back."""
        copy = self._copies.pop(target, None)
        try:
            _put(copy, target)
        except OSError:
            kept = f', and the old one is kept as "{copy.name}"' if copy else ""
            return f'"{target.name}" was already changed{kept}.'
        return ""

    def _tidy(self) -> None:
        for each in filter(None, [*self._new.values(), *self._copies.values()]):
            with suppress(OSError):
                each.unlink()


@contextmanager
def all_or_none() -> Iterator[Replacement]:
    replacement = Replacement()
    try:
        yield replacement
        replacement._commit()
    finally:
        replacement._tidy()


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` only once it is complete and on disk."""
    with all_or_none() as replacement, replacement.file(path) as file:
        yield file


def _hidden_beside(target: Path) -> Path:
    return target.with_name(f".{uuid.uuid4().hex[:12]}.multifit-part")


def _flush_to_disk(file: BinaryIO) -> None:
    file.flush()
    try:
        os.fsync(file.fileno())
    except OSError as error:  # some network and virtual disks cannot be asked to
        if error.errno not in (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP):
            raise


def _copy_access(old: Path, new: Path) -> None:
    """Those who could use the old file can use the new one, as far as the system allows."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(new, -1, old.stat().st_gid)
            os.chown(new, old.stat().st_uid, -1)
    with suppress(OSError):
        shutil.copymode(old, new)


def _put(new: Path | None, target: Path) -> None:
    # On Windows, virus scanners and cloud folders hold a new file for a moment.
    for tries_left in range(10, -1, -1):
        try:
            if new is None:
                target.unlink(missing_ok=True)
            else:
                new.replace(target)
            return
        except PermissionError:
            if not tries_left:
                raise
            time.sleep(0.05)


def make_folder(folder: Path) -> None:
    """Create `folder` if it is missing, or say why that cannot be done."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_failure(folder, error) from error


def write_failure(path: Path, error: OSError, state: str = _UNCHANGED) -> InputError:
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
    return InputError(f'"{path}" could not be written: {cause} {state}')
