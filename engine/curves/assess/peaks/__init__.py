"""How sure a fit of peaks is: their errors, and which are in doubt."""
