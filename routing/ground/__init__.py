"""Internal. Ground surfaces."""
