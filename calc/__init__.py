"""Internal. Formulas on numbers and arrays, in SI units. No geometry, no input or output."""
