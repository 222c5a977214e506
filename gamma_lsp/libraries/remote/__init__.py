"""Sources that are not files: services and databases, and the permission to reach them."""
