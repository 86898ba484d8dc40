"""The formats of instruments and of scientific programs."""
