"""Random variables, sampling and reliability methods. Knows nothing of frames."""

from seisrel.reliability.variables import gamma, gumbel, lognormal, normal, truncated, uniform

__all__ = ["gamma", "gumbel", "lognormal", "normal", "truncated", "uniform"]
