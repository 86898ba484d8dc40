"""The Data, Plots and Results tabs."""
