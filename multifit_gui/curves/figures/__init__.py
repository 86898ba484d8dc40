"""The figures on the pages of a curve fit."""
