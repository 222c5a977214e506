"""From a file to a stored table, in stages that it passes once: `containers`, `cells`, `frame` and `types`."""
