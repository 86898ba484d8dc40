"""How sure a delay is: diagnostics, as numbers."""
