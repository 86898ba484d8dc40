"""The side panel in which a figure is styled."""
