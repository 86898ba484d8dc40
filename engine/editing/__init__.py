"""Edits of tables. Each gives a new table that shares the columns it did not change."""
