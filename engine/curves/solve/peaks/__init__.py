"""Any number of peaks on a baseline: their shapes, how they are found, and their fit."""
