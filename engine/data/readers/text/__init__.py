"""Tables in text: CSV, TSV, columns parted by spaces, and the clipboard."""
