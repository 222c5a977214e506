"""The built-in libraries and type providers."""
