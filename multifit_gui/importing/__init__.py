"""Bringing files and the clipboard in, through a preview."""
