"""What the columns of a table are, and what other tables call them."""
