"""The one error meant for users, and the signal that stops work. Anything else is a bug."""


class InputError(Exception):
    """Input that cannot be used. The message names the file, row or column, and the remedy.

    `setting` names the setting at fault, if there is one: the window marks its control and the
    command line adds its flag, so the message itself mentions neither.
    """

    def __init__(self, message: str, setting: str = "") -> None:
        super().__init__(message)
        self.setting = setting


class Stopped(Exception):
    """Raised by a progress callback to stop the work that called it."""
