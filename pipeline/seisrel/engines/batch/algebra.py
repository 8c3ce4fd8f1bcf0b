"""Symmetric 3 x 3 matrices."""

from seisrel.engines.batch.lanes import Mask, Matrix, Vector, array, inlined


@inlined
def zero_vector() -> Vector:
    return array((0.0, 0.0, 0.0))


@inlined
def zero_matrix() -> Matrix:
    return array(((0.0, 0.0, 0.0), (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)))


@inlined
def _adjugate(m: Matrix) -> Matrix:
    """From the lower triangle alone."""
    a, b, c, d, e, f = m[0][0], m[1][0], m[1][1], m[2][0], m[2][1], m[2][2]
    xy, xz, yz = d * e - b * f, b * e - c * d, b * d - a * e
    return array(((c * f - e * e, xy, xz), (xy, a * f - d * d, yz), (xz, yz, a * c - b * b)))


@inlined
def inverse(m: Matrix) -> Matrix:
    adjugate = _adjugate(m)
    return adjugate * (1.0 / (adjugate[2] @ m[2]))


@inlined
def is_positive_definite(m: Matrix) -> Mask:
    """Sylvester's criterion: the leading minors are positive."""
    adjugate = _adjugate(m)
    return (m[0][0] > 0.0) & (adjugate[2][2] > 0.0) & (adjugate[2] @ m[2] > 0.0)
