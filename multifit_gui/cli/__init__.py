"""The command line: a thin second door to the analyses. It loads no Qt unless it draws."""
