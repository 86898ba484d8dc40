"""The mathematics of Voran (2002): arrays in, arrays out. Start at inls.py."""
