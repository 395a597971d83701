"""Binary decision diagrams, for structures with repeated events."""
