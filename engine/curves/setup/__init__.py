"""From tables and settings to arrays: guesses, checks and the problem."""
