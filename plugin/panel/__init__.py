"""Internal. The dock panel's widgets."""
