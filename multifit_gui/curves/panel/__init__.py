"""The controls and dialogs for a curve fit's model, parameters, peaks and plate."""
