"""How each engine spells the primitive operations."""
