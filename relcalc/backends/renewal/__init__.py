"""The first failure of a group whose members are repaired independently, from its failure intensity."""
