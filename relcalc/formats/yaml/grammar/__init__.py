"""The keys of a model file, as tables. The reader and the JSON Schema are both made from them."""
