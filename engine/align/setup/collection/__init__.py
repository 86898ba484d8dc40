"""From a collection of files, as it was published, to a table for each test."""
