"""A channel's samples: read in blocks, resampled, and freed of clock drift."""
