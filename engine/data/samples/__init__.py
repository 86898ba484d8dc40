"""Arrays of samples: their grids, and the sheet that ties each to its blank and absorbance."""
