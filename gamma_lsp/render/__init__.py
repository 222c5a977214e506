"""A value as a summary, JSON, terminal lines or a file."""
