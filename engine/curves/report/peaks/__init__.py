"""The words, tables and plots of a fit of peaks."""
