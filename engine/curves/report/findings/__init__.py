"""The answer, and each doubt about it, in words."""
