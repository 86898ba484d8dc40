"""A result on screen: its findings and tables, alone or beside another."""
