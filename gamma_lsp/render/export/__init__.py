"""A whole value as a file."""
