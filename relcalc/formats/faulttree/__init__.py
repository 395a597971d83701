"""What the fault-tree formats have in common."""
