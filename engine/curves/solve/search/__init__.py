"""Start values for any formula: draw plausible ones, improve the best, and draw again."""
