"""From tables as they came to a row a reading."""
