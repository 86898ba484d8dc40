"""Everything a person sees: the window, its plots and reports, and the command line."""
