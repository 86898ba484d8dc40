"""Plots. Analyses describe figures as data (`figure`); one renderer draws them all."""
