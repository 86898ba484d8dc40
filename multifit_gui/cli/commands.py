"""The commands by name, and what they share: streams, exit codes and refusals."""

import errno
import io
import os
import stat
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from engine.catalog import CATALOG
from engine.errors import InputError
from engine.version import VERSION
from multifit_gui.cli.flags import Parser

REFUSED = 2
_OTHERS = {
    "read": "Print a file as it is understood, as clean CSV",
    "run": "Fit a saved session again, on its own data or on new files",
    "compare": "Compare two fits, by AICc and the F test where they apply",
    "example": "Fit a simulated example and write its results",
}
NAMES = {kind: entry.title for kind, entry in CATALOG.items()} | _OTHERS


class ReaderGoneError(Exception):
    """The program that reads the output, such as `head`, has seen enough."""


def put_out(text: str) -> None:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Windows calls a closed pipe an invalid argument, as it does many real faults.
        closed = error.errno == errno.EPIPE or (
            error.errno == errno.EINVAL and not stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
        )
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exiting fails too
        raise ReaderGoneError if closed else error from None


def window_parser() -> Parser:
    parser = Parser("", "Open the window, with a session or data files if any are named.")
    commands = ", ".join(f"{name} ({title.lower()})" for name, title in NAMES.items())
    parser.epilog = f"Commands, each with its own --help: {commands}."
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE")
    parser.add_argument(
        "--example", nargs="?", const="align", choices=CATALOG, help="open on a simulated example"
    )
    parser.add_argument("--self-test", action="store_true", help="check this installation")
    parser.add_argument("--version", action="version", version=f"MultiFit {VERSION}")
    return parser


def run_command(name: str, words: Sequence[str]) -> int:
    """Each command's module has `declare(parser, name)` and `run(parser, options)`."""
    module = import_module(f"multifit_gui.cli.{name if name in _OTHERS else 'fit'}")
    parser = Parser(name, f"{NAMES[name]}.")
    module.declare(parser, name)
    try:
        code: int = module.run(parser, parser.read(words))
    except InputError as error:
        print(f"multifit: {parser.explain(error)}", file=sys.stderr)
        return REFUSED
    except MemoryError:
        print("multifit: There is not enough memory. Use less data.", file=sys.stderr)
        return REFUSED
    except ReaderGoneError:
        return 0
    except OSError as error:  # such as a network share that was lost
        place = f' with "{error.filename}"' if error.filename else ""
        with suppress(OSError):
            print(
                f"multifit: The system reported a fault{place}: {error.strerror or error}. "
                "The command did not finish. Check the disk or the connection, and run it again.",
                file=sys.stderr,
            )
        return REFUSED
    except KeyboardInterrupt:
        return 130
    return code


def prepare_streams() -> None:
    """UTF-8 on every system; and somewhere to print in a windowed program, which has no streams."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def has_display() -> bool:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in screens)


def without_display(example: str | None) -> int:
    if example is None:
        print(
            "multifit: There is no display to open a window on. "
            "`multifit --help` lists the commands that need none.",
            file=sys.stderr,
        )
        return REFUSED
    print("There is no display, so the example is fitted without a window.", flush=True)
    return run_command("example", [example, "--out", "multifit-example"])
