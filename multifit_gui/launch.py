"""The `multifit` command: the window, unless the first word names a command."""

import sys
from collections.abc import Sequence

from multifit_gui.cli import commands
from multifit_gui.installation.qt_libraries import why_no_window


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    commands.prepare_streams()
    if words and words[0] in commands.NAMES:
        return commands.run_command(words[0], words[1:])
    options = commands.window_parser().read(words)
    if (options.self_test or commands.has_display()) and (why := why_no_window()):
        print(f"multifit: {why}", file=sys.stderr)
        return commands.REFUSED
    if options.self_test:
        from multifit_gui.installation.self_test import self_test

        return self_test()
    if not commands.has_display():
        return commands.without_display(options.example)
    from multifit_gui.application import run_window

    return run_window(options.files, options.example)
