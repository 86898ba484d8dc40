"""How sure an alignment is, as numbers: intervals, validation and diagnostics."""
