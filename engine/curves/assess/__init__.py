"""How sure a fit is: uncertainty, intervals and diagnostics, as numbers."""
