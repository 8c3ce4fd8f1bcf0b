"""Finished tables to text, figures and HTML."""
