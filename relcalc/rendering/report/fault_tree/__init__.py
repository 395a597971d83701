"""An imported model, drawn as the fault tree that it was."""
