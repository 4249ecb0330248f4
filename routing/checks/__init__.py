"""Internal. The checks."""
