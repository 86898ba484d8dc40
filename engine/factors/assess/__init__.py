"""How sure a model is: diagnostics, calibration and validation, as numbers."""
