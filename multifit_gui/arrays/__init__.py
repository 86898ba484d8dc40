"""Matrices and three-way arrays in the Data tab."""
