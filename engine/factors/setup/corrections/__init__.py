"""From what the fluorimeter wrote to corrected intensities."""
