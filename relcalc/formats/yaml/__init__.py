"""relcalc's own model file: its reader, writer and JSON Schema."""
