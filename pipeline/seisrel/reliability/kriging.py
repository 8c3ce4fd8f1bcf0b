"""A Gaussian process with a linear trend: an interpolator that also estimates its own error."""

import numpy as np
from scipy import linalg, optimize
from scipy.spatial.distance import cdist

from seisrel.reliability.joint import Array

_NUGGET = 1e-8
_USUAL_LENGTH = np.log(8.0)
_AT_ONCE = 2000


def _correlation(a: Array, b: Array) -> Array:
    """Matérn 3/2 of scaled points. A peak response has kinks, which a smoother kernel would be too sure of."""
    distance = cdist(a, b)
    return np.asarray((1 + distance) * np.exp(-distance))


def _trend(u: Array) -> Array:
    return np.column_stack([np.ones(len(u)), u])


class Kriging:
    """Fitted to `values` at rows of standard normal space. `lengths` has a log correlation length for each axis."""

    def __init__(self, u: Array, values: Array, lengths: Array) -> None:
        self.lengths, self._scaled = lengths, u * np.exp(-lengths)
        factor = np.linalg.cholesky(_correlation(self._scaled, self._scaled) + _NUGGET * np.eye(len(u)))
        self._whiten = linalg.solve_triangular(factor, np.eye(len(u)), lower=True)
        self._basis, triangle = np.linalg.qr(self._whiten @ _trend(u))
        self._trend_inverse = np.linalg.inv(triangle)
        whitened = self._whiten @ values
        self._slopes = self._trend_inverse @ (self._basis.T @ whitened)
        residual = whitened - self._basis @ (self._basis.T @ whitened)
        self._weights = self._whiten.T @ residual
        self._freedom = len(u) - len(self._slopes)
        self._variance = max(residual @ residual / self._freedom, 1e-200)
        self._log_determinant = np.log(np.abs([*np.diag(factor), *np.diag(triangle)])).sum()

    def _cost(self) -> tuple[float, Array]:
        """The negative restricted log-likelihood, and its gradient by the log lengths."""
        beyond_trend = self._whiten - self._basis @ (self._basis.T @ self._whiten)
        sensitivity = beyond_trend.T @ beyond_trend - np.outer(self._weights, self._weights) / self._variance
        sensitivity *= np.exp(-cdist(self._scaled, self._scaled))
        gradient = sensitivity.sum(axis=1) @ self._scaled**2 - np.einsum(
            "ik,ik->k", self._scaled, sensitivity @ self._scaled
        )
        return self._freedom / 2 * np.log(self._variance) + self._log_determinant, gradient

    @classmethod
    def fit(cls, u: Array, values: Array, start: Array | None = None) -> "Kriging":
        """With the most probable lengths, under a broad prior that keeps a few points from fixing extreme ones."""

        def cost(lengths: Array) -> tuple[float, Array]:
            value, gradient = cls(u, values, lengths)._cost()
            offset = (lengths - _USUAL_LENGTH) / 2
            return value + offset @ offset / 2, gradient + offset / 2

        start = np.full(u.shape[1], _USUAL_LENGTH) if start is None else start
        best = optimize.minimize(cost, start, jac=True, method="L-BFGS-B", bounds=[(-2, 7)] * len(start), tol=1e-4)
        return cls(u, values, best.x)

    def mean(self, u: Array) -> Array:
        parts = np.array_split(u, -(-len(u) // _AT_ONCE))
        return (
            np.concatenate([_correlation(p * np.exp(-self.lengths), self._scaled) @ self._weights for p in parts])
            + _trend(u) @ self._slopes
        )

    def _explained(self, u: Array) -> tuple[Array, Array, Array]:
        """At each point: the mean, what the data explain of its variance, and what the unknown trend adds."""
        correlation = _correlation(u * np.exp(-self.lengths), self._scaled)
        known = correlation @ self._whiten.T
        return (
            correlation @ self._weights + _trend(u) @ self._slopes,
            known,
            _trend(u) @ self._trend_inverse - known @ self._basis,
        )

    def predict(self, u: Array) -> tuple[Array, Array]:
        """The mean and the standard deviation at each point."""
        means, shares = [], []
        for part in np.array_split(u, -(-len(u) // _AT_ONCE)):
            mean, known, added = self._explained(part)
            means.append(mean)
            shares.append(1 - np.einsum("ij,ij->i", known, known) + np.einsum("ij,ij->i", added, added))
        return np.concatenate(means), np.sqrt(self._variance * np.maximum(np.concatenate(shares), _NUGGET))

    def covariance(self, u: Array) -> Array:
        """Of the errors at the points."""
        _, known, added = self._explained(u)
        scaled = u * np.exp(-self.lengths)
        return np.asarray(
            self._variance
            * (_correlation(scaled, scaled) - known @ known.T + added @ added.T + _NUGGET * np.eye(len(u)))
        )
