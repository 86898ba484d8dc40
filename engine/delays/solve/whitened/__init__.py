"""BRAND on whitened signals, with gains of either sign and a filter common to all paths."""
