"""One module for each format. Most give a `Grid`; those with names and types of their own skip the frame."""
