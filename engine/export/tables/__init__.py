"""A result's tables as people read them. Files for programs keep every digit and code name."""
