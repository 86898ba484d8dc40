"""From data sets and settings to arrays: guesses, checks, the problem and its lags."""
