"""Cross-validation, with every choice made inside the folds."""
