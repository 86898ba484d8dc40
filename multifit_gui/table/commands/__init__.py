"""What the table editor's menus, keys and buttons do."""
