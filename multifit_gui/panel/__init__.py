"""The settings panel, built from the declarations of an analysis."""
