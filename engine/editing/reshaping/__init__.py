"""New tables made of others: stacked, split, joined and pivoted."""
