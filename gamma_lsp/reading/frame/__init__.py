"""Finding a table in a grid: its header, its rows, and what stands above and below it."""
