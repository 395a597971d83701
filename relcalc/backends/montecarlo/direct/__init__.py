"""Groups whose life follows from their members' first lives, with no need to step through events."""
