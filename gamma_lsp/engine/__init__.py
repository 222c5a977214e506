"""Types and previews over the graph, with their cache and cancellation."""
