"""Demands to Pf, β and suite comparisons. Pure functions of tables."""
