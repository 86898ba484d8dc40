"""What the File and Analysis menus do."""
