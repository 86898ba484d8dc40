"""One reader a format. `engine.data.reading` chooses among them by a file's content."""
