"""From data sets and settings to arrays: guesses, checks and the problem."""
