"""A quick look at a few samples, for the wavelengths to fit and the size of their scatter."""
