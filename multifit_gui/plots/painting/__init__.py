"""Figures painted with Qt, the same way on screen and in files."""
