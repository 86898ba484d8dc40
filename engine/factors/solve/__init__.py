"""MILES and its faster routes to PCA and PARAFAC: arrays in, arrays out."""
