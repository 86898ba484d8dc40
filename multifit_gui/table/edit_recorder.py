"""From an edit of the table in view to a step on the undo stack."""

from collections.abc import Callable

from PySide6.QtCore import QLocale

from engine.data import Table
from engine.editing.patch import Patch, difference
from engine.editing.retyping import TwoReadingsError
from engine.errors import InputError
from engine.prose import exact
from engine.session import Session
from multifit_gui.controls import messages
from multifit_gui.document import Document, Edit
from multifit_gui.table.grid import Grid
from multifit_gui.worker import Worker

_LONG = 50_000  # rows


def writes_decimal_commas() -> bool:
    """Whether this computer's spreadsheet writes, and expects, 1,5."""
    return QLocale().decimalPoint() == ","


def unsaid_decimal() -> str:
    """What `read_numbers` is told until the user has named a decimal mark."""
    return "doubt" if writes_decimal_commas() else ""


class EditRecorder:
    def __init__(self, grid: Grid, document: Document, worker: Worker) -> None:
        self._grid = grid
        self.worker = worker
        self.document = document

    @property
    def table(self) -> Table:
        return self._grid.sheet.table

    def make(self, text: str, edit: Callable[[Table], Table]) -> bool:
        """Whether the edit was made. A refusal is shown; changing nothing is no step."""
        return self.make_reading(text, lambda table, _: edit(table))

    def make_reading(self, text: str, edit: Callable[[Table, str], Table], mark: str = "") -> bool:
        """As `make`, for an edit that reads numbers and is given their decimal mark."""
        old = self.table
        try:
            new = edit(old, mark or unsaid_decimal())
        except TwoReadingsError as doubt:
            mark = self.ask_decimal(doubt)
            return bool(mark) and self.make_reading(text, edit, mark)
        except InputError as error:
            messages.show_error(self._grid, error)
            return False
        record(self.document, text, old, new)
        return True

    def make_slowly(self, text: str, edit: Callable[[Table], Table], said: str) -> None:
        """For an edit that would hold up the window if the table is long."""
        old = self.table

        def done(new: Table) -> None:
            if self.document.session.data_set(old.name) is old:
                record(self.document, text, old, new)
                self.say(said)
            else:
                self.say(f'{text} was not done, because "{old.name}" changed meanwhile.')

        if len(old) > _LONG:
            self.worker.run(text, lambda _: edit(old), done)
        else:
            done(edit(old))

    def ask_decimal(self, doubt: TwoReadingsError) -> str:
        """The decimal mark that the user says the numbers have; empty if they cancel."""
        held = "comma" if "," in doubt.cell else "point"
        other = "point" if held == "comma" else "comma"
        small, large = (exact(doubt.readings[mark]) for mark in (held, other))
        answers = {f"Decimal mark: {small}": held, f"Thousands mark: {large}": other, "Cancel": ""}
        question = f'Is the {held} in "{doubt.cell}" a decimal mark or a thousands mark?'
        return answers[messages.ask(self._grid, "Which number?", question, list(answers))]

    def say(self, text: str) -> None:
        self.document.said.emit(text)


def record(document: Document, text: str, old: Table, new: Table) -> None:
    """Put `new` in the place of `old`, as a step that keeps only what differs."""
    forward = difference(old, new)
    if forward.changes(old):
        backward = difference(new, old)
        document.apply(text, _patching(old.name, forward, [new]), _patching(old.name, backward))


def _patching(name: str, patch: Patch, ready: list[Table] | None = None) -> Edit:
    """`ready` holds the outcome for the first time, and lets go of it so that undo keeps little."""

    def edit(session: Session) -> Session:
        table = session.data_set(name)
        assert isinstance(table, Table)
        return session.put_data(ready.pop() if ready else patch.apply(table))

    return edit
