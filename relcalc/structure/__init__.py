"""Structure functions: how the state of a group follows from the states of its members at one time."""
