"""What lies where in a file or sheet: its tables, their titles, and its plates."""
