"""Align data sets: INLS and AINLS (Voran, 2002)."""
