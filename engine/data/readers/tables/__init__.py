"""Finding a table among rows of cells, for text and workbooks alike."""
