"""The event simulator, for groups with repair. All histories take their next event together."""
