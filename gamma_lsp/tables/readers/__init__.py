"""Files to stored tables. Whatever is guessed, skipped or renamed is noted, with the option that overrides it."""
