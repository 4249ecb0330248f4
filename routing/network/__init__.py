"""Internal. From drawn lines and manholes to runs with levels."""
