"""Unpacking a file, and decoding its text."""
