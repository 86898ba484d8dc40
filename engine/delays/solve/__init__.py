"""BRAND (Lin and Lee) and what leads up to it: arrays in, arrays out."""
