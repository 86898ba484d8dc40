"""Nonlinear least squares: arrays in, arrays out."""
