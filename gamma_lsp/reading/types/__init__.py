"""A type for each column, decided by every row."""
