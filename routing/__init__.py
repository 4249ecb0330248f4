"""Internal. The engine: drawing, runs, stations, checks and result, in SI units."""
