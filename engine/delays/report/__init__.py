"""A fit as tables, findings, plot data and a methods paragraph."""
