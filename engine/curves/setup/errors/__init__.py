"""What is known of the errors: in y, in x, and of counts."""
