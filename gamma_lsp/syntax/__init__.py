"""Text to a lossless tree and errors, recovering from anything."""
