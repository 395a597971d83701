"""Charts: what they show, and their files."""
