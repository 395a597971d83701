"""Dynamic fault trees as graphs: who acts on whom, and how groups that share members become one tree."""
