"""Live data exploration in a plain text file."""

__version__ = "0.1.0"
