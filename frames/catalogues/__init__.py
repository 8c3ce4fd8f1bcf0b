"""Bundled section catalogues."""
