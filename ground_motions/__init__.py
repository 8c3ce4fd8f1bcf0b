"""Bundled record suites."""
