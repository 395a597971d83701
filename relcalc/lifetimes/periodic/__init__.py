"""Lives with a kink at every test or replacement. Each knows its periods, and does not list its kinks."""
