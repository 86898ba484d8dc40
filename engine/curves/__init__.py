"""Fit curves: weighted and global nonlinear least squares."""
