"""Bundled frames and section catalogues."""
