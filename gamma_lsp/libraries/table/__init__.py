"""The members of a table, provided from its columns and values."""
