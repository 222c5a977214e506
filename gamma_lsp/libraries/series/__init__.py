"""Lists and series."""
