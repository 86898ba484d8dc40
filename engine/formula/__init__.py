"""Formulas as people type them: parsed, never run as Python. docs/formulas.md has the language."""

from engine.formula.formula import Formula
from engine.formula.operations import FUNCTIONS
from engine.formula.parser import parse, parse_equation
from engine.formula.tokens import FormulaError, spelled

__all__ = ["FUNCTIONS", "Formula", "FormulaError", "parse", "parse_equation", "spelled"]
