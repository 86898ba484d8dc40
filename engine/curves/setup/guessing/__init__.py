"""What the names and the numbers suggest: columns, a model and start values."""
