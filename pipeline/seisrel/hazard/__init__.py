"""Hazard curves: how often a site's shaking exceeds each intensity."""
