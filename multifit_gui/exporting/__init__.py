"""Results out of the window: files, figures, reports."""
