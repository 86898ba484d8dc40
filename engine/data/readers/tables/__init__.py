"""One table from rows of cells, for text and workbooks alike."""
