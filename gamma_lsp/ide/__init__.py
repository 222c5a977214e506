"""The workspace, its scheduler, and editor features as plain data."""
