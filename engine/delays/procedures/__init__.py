"""The steps of each procedure, from a problem to its assessment."""
