"""Solvers: a model, a ground motion and a block of samples to demands."""
