"""What a fit found and how far to trust it, in plain sentences."""
