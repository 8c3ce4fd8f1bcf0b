"""Studies under static loads, whose limit states are formulas: storey drift, and plastic mechanisms."""
