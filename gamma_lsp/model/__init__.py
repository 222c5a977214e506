"""Types, members, values and failures: the contract that every library implements."""
