"""How figures look: the options, how they are applied, and their editor."""
