"""The result of an alignment: findings, tables, the methods paragraph and plot data."""
