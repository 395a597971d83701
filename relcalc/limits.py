"""The sizes past which relcalc refuses, and does not run out of time or memory. docs/limits.md lists them."""

NESTING = 500  # levels of nodes, counted through blocks
SWEEP_POINTS = 1_000_000  # combinations in one sweep, and values in one range of an option
