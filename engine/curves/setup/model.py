"""A library model or a typed formula, with its names sorted into columns and parameters."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.curves.library import find_entry, nearest_entry
from engine.curves.library.entry import Entry
from engine.curves.library.landmarks import Landmarks
from engine.curves.solve.least_squares import LeastSquares
from engine.data.names import find_name
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.formula import Formula, FormulaError, parse, parse_equation, spelled
from engine.prose import exact, quoted

_ERROR_TERM = re.compile(r"\+\s*[eε]\s*$")


@dataclass(frozen=True, eq=False)
class Model:
    """`columns` gives the column that each name stands for, the first x column first.

    `left` is the left side of a formula like "ln(y) = ...", a function of the name "y".
    `effect_levels` are the percentages whose ECx is wanted.
    """

    text: str
    formula: Formula
    columns: Mapping[str, str]
    parameters: tuple[str, ...]
    entry: Entry | None = None
    left: Formula | None = None
    error_term: bool = False
    effect_levels: tuple[float, ...] = ()

    @property
    def equation(self) -> str:
        return self.text if "=" in re.sub("[<>]=", "", self.text) else f"y = {self.text}"

    @property
    def derived(self) -> Mapping[str, str]:
        """Formulas of the parameters, by the name of the quantity."""
        own = self.entry.derived if self.entry else {}
        known = (*own, *self.parameters)
        return {**own, **{name: text for name, text in self._ecx.items() if name not in known}}

    @property
    def answer(self) -> Mapping[str, str]:
        """What the model is fitted for, each with the pattern of its unit."""
        return {**self.entry.answer, **dict.fromkeys(self._ecx, "{x}")} if self.entry else {}

    @property
    def log_scale(self) -> tuple[str, ...]:
        """The parameters and derived quantities whose doubt is a factor."""
        return (*self.entry.log_scale, *self._ecx) if self.entry else ()

    @property
    def _ecx(self) -> dict[str, str]:
        pattern = self.entry.ecx if self.entry else ""
        levels = self.effect_levels if pattern else ()
        return {f"EC{exact(level)}": pattern.format(share=level / 100) for level in levels}

    def measured(self, y: Floats, x: Mapping[str, Any]) -> Floats:
        """What the formula is fitted to."""
        return y if self.left is None else self.left.evaluate({**x, "y": y})

    def guess(self, system: LeastSquares) -> Floats:
        """The library's start values for these points; NaN where it has none."""
        values: Mapping[str, float] = {}
        if self.entry is not None:
            with np.errstate(all="ignore"):
                values = self.entry.guess(
                    Landmarks(system.x["x"], system.y, system.x.get(self.entry.second_x))
                )
        return np.array([values.get(name, np.nan) for name in self.parameters])

    @property
    def floor(self) -> Floats:
        positive = self.entry.positive if self.entry else ()
        return np.array([0.0 if name in positive else np.nan for name in self.parameters])


def model_of(text: str, x: Sequence[str], y: str) -> Model:
    """Raises InputError, and for a mistake at some place in the text, FormulaError."""
    entry = find_entry(text)
    if entry is not None:
        return _from_library(entry, x)
    try:
        return _typed(text, x, y)
    except FormulaError as error:
        near, message = nearest_entry(text), str(error)
        if re.fullmatch(r"[\w\s-]+" if near else r"[a-zA-Z][a-zA-Z ]{3,}(-\w+)*", text):
            remedy = f'Did you mean "{near.name}"?' if near else "Choose one, or type a formula."
            message = f'There is no model "{text}" in the library. {remedy}'
        raise FormulaError(message, error.position, "model") from None


def run_together(names: Sequence[str], columns: Collection[str]) -> dict[str, str]:
    """Names such as kx, which may have been meant as the product k*x."""
    pairs = (name for name in names if len(name) == 2 and name[0].islower() and name[1] in columns)
    return {name: "*".join(name) for name in pairs}


def _from_library(entry: Entry, x: Sequence[str]) -> Model:
    variables = ["x", entry.second_x] if entry.second_x else ["x"]
    if len(x) != len(variables):
        need = "has one x column. Choose one, or type a formula."
        if entry.second_x:
            need = "needs two x columns: choose the substrate, and then add the inhibitor."
        raise InputError(f"{entry.title} {need}", "x")
    formula = parse(entry.formula)
    names = tuple(name for name in formula.names if name not in variables)
    return Model(entry.formula, formula, dict(zip(variables, x, strict=True)), names, entry)


def _typed(text: str, x: Sequence[str], y: str) -> Model:
    left, formula = parse_equation(text, [*x, y])
    error_term = _ends_in_error_term(text, formula, x)
    if error_term:
        text = _ERROR_TERM.sub("", text)
        formula = parse_equation(text, [*x, y])[1]
    meanings = _meanings(formula.names, x)
    # One name for each column, however many ways it was written.
    first = {column: name for name, column in reversed(meanings.items())}
    formula = formula.renamed({name: first[column] for name, column in meanings.items()})
    columns = {first[column]: column for column in x if column in first}
    parameters = tuple(name for name in formula.names if name not in columns)
    if "y" in parameters:
        message = "y cannot stand on the right. Solve the formula for y, or rename the parameter."
        raise FormulaError(message, formula.positions["y"])
    for name in parameters:
        if spelled(name) != name:
            message = f'"{name}" is not among the x columns. Add it to them, or correct its name.'
            raise FormulaError(message, formula.positions[name])
    if not columns:
        names = "x" if x[0] == "x" else f"x or {spelled(x[0])}"
        message = f"The formula does not use the x column. Write {names} for it"
        meant = next(iter(run_together(parameters, ["x", *x]).values()), "")
        raise FormulaError(f"{message}, as in {meant}." if meant else f"{message}.", 0)
    if not parameters:
        raise FormulaError("The formula has no parameter to fit. Add one, as in a*x.", 0)
    if left is not None:
        left = _left_side(left, y, columns)
    return Model(" ".join(text.split()), formula, columns, parameters, None, left, error_term)


def _meanings(names: Sequence[str], x: Sequence[str]) -> dict[str, str]:
    """The names that stand for x columns: their own, x for the first, or else x1, x2, …"""
    meanings = {name: name for name in names if name in x}
    alias = next((name for name in ("x", "X") if name in names), None)
    if alias is not None:
        meanings.setdefault(alias, find_name(alias, x) or x[0])
    for number, column in enumerate(x, 1):
        if column not in meanings.values():
            rest = [name for name in names if name not in meanings]
            name = find_name(column, rest) or find_name(f"x{number}", rest if len(x) > 1 else ())
            if name is not None:
                meanings[name] = column
    return meanings


def _ends_in_error_term(text: str, formula: Formula, x: Sequence[str]) -> bool:
    """Statisticians end "b1 + b2*x + e" with the error. In "a*x^4 + … + e" it is a parameter."""
    if not _ERROR_TERM.search(text):
        return False
    last, columns = text.rstrip()[-1], _meanings(formula.names, x)
    others = [name for name in formula.names if name != last and name not in columns]
    numbered = all(re.fullmatch(r"([bBβθ]|beta|theta)_?\d+", name) for name in others)
    only_there = formula.positions.get(last) == len(text.rstrip()) - 1 and last not in columns
    return bool(others) and numbered and only_there


def _left_side(left: Formula, y: str, columns: Mapping[str, str]) -> Formula:
    others = [name for name in left.names if name not in columns]
    if len(others) != 1 or find_name(others[0], ["y", y]) is None:
        found = f", not {quoted(others)}" if others else ""
        raise FormulaError(f'Left of "=" there must be y or a function of it{found}.', 0)
    return left.renamed({others[0]: "y"})
