"""The plots and special controls of `engine.factors`."""
