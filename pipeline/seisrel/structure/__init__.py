"""Sections, frames, the solver-neutral model and member sizing. Imports no solver."""
