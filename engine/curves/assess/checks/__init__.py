"""Reasons to doubt a fit, set by set."""
