"""The nominal strengths of steel members, and their interaction, by AISC 360. No resistance factor is applied."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisrel.structure.sections import SteelSection

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Bracing:
    """How members are held against buckling. Columns are braced out of plane at the floors.

    `effective_length_factor` is K of the columns in the plane of the frame. `beam_spacing` is the distance between
    a beam's lateral braces, which is 0 under a slab.
    """

    effective_length_factor: float = 1.0
    beam_spacing: float = 0.0


def compressive_strength(section: SteelSection, E: float, Fy: float, in_plane: float, out_of_plane: float) -> float:
    """Pn = Fcr A, for flexural buckling over two effective lengths (E3)."""
    slenderness_squared = section.area * max(in_plane**2 / section.inertia, out_of_plane**2 / section.weak_inertia)
    ratio = Fy * slenderness_squared / (math.pi**2 * E)  # Fy / Fe
    return (0.658**ratio if ratio <= 2.25 else 0.877 / ratio) * Fy * section.area


def _lateral_torsional(section: SteelSection, E: float, Fy: float, unbraced: float) -> float:
    """F2-2 to F2-6, with Cb = 1."""
    plastic, modulus, arm = section.plastic_modulus * Fy, section.elastic_modulus, section.depth - section.flange
    r_ts, twist = math.sqrt(section.weak_inertia * arm / 2 / modulus), section.torsion_constant / (modulus * arm)
    l_p = 1.76 * math.sqrt(section.weak_inertia / section.area * E / Fy)
    l_r = 1.95 * r_ts * E / (0.7 * Fy) * math.sqrt(twist + math.sqrt(twist**2 + 6.76 * (0.7 * Fy / E) ** 2))
    if unbraced <= l_r:
        return float(np.interp(unbraced, [l_p, l_r], [plastic, 0.7 * Fy * modulus]))
    return math.pi**2 * E * modulus * (r_ts / unbraced) ** 2 * math.sqrt(1 + 0.078 * twist * (unbraced / r_ts) ** 2)


def _flange_buckling(section: SteelSection, E: float, Fy: float) -> float:
    """F3-1 and F3-2."""
    slenderness, root = section.width / (2 * section.flange), math.sqrt(E / Fy)
    if slenderness <= root:
        strengths = [section.plastic_modulus * Fy, 0.7 * Fy * section.elastic_modulus]
        return float(np.interp(slenderness, [0.38 * root, root], strengths))
    k_c = min(max(4 / math.sqrt((section.depth - 2 * section.flange) / section.web), 0.35), 0.76)
    return 0.9 * E * k_c * section.elastic_modulus / slenderness**2


def flexural_strength(section: SteelSection, E: float, Fy: float, unbraced: float) -> float:
    """Mn about the strong axis. Webs, and the walls of a box, are taken as compact."""
    if section.is_box:
        return section.plastic_modulus * Fy
    return min(_lateral_torsional(section, E, Fy, unbraced), _flange_buckling(section, E, Fy))


def interaction(axial: Array, bending: Array) -> Array:
    """H1-1a and H1-1b, from Pu / Pn and Mu / Mn. A member fails above 1."""
    return np.where(axial >= 0.2, axial + 8 / 9 * bending, axial / 2 + bending)
