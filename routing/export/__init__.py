"""Internal. Results in, files out."""
