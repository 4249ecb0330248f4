"""Internal. Files in, drawings and ground out."""
