"""Elastic analysis of a model by the direct stiffness method, for sizing members and checking input."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisrel.structure.model import Model
from seisrel.structure.modes import Modes, natural_modes

Array = NDArray[np.float64]

_POISSON_RATIO = 0.3


@dataclass(frozen=True)
class Geometry:
    """For each member: its length, its six equations, and how its deformations follow from them.

    The rows of `compatibility` give the elongation and the two end rotations from the chord.
    `sway` gives the transverse displacement of the end relative to the start.
    """

    lengths: Array
    equations: NDArray[np.int64]
    compatibility: Array
    sway: Array


def member_geometry(model: Model) -> Geometry:
    """The small-displacement kinematics of every member."""
    ends = np.array([(member.start, member.end) for member in model.members])
    points = np.array([(node.x, node.y) for node in model.nodes])
    chords = points[ends[:, 1]] - points[ends[:, 0]]
    lengths = np.hypot(*chords.T)
    cos, sin = chords.T / lengths
    zero = np.zeros_like(cos)
    elongation = np.stack([-cos, -sin, zero, cos, sin, zero], axis=1)
    sway = np.stack([sin, -cos, zero, -sin, cos, zero], axis=1)
    chord_rotation = sway / lengths[:, None]
    compatibility = np.stack([elongation, np.eye(6)[2] - chord_rotation, np.eye(6)[5] - chord_rotation], axis=1)
    return Geometry(lengths, model.equations()[ends].reshape(-1, 6), compatibility, sway)


@dataclass(frozen=True)
class Response:
    """Horizontal floor displacements, and each member's axial force (tension positive) and end moments."""

    floor_displacements: Array
    member_forces: Array


class ElasticFrame:
    """A model with modulus E. Its stiffness includes P-Delta under the model's own gravity load.

    With `shear_deformation`, members that have a shear area are Timoshenko beams.
    """

    def __init__(self, model: Model, E: float, *, shear_deformation: bool = False) -> None:
        self.model = model
        self.geometry = geometry = member_geometry(model)
        self._nodes = model.equations()
        self._size = int(self._nodes.max()) + 1
        areas, inertias, self.beam_loads, p_delta = np.array(
            [(member.area, member.inertia, member.load, member.p_delta) for member in model.members]
        ).T
        self._basic = np.zeros((len(areas), 3, 3))
        self._basic[:, 0, 0] = E * areas / geometry.lengths
        shear_areas = np.array([(shear_deformation and member.shear_area) or np.inf for member in model.members])
        phi = (24 * (1 + _POISSON_RATIO) * inertias / (shear_areas * geometry.lengths**2))[
            :, None, None
        ]  # 12 EI / (G As L²)
        bending = np.array([[4, 2], [2, 4]]) + phi * np.array([[1, -1], [-1, 1]])
        self._basic[:, 1:, 1:] = (E * inertias / geometry.lengths)[:, None, None] * bending / (1 + phi)
        a = geometry.compatibility
        self.stiffness = self._assemble(a.transpose(0, 2, 1) @ self._basic @ a)
        axial = self.under_gravity().member_forces[:, 0] * p_delta
        sway = geometry.sway
        self.stiffness += self._assemble((axial / geometry.lengths)[:, None, None] * sway[:, :, None] * sway[:, None])

    def _assemble(self, matrices: Array) -> Array:
        # Fixed directions have equation -1, and so land in a spare last row and column.
        total = np.zeros((self._size + 1, self._size + 1))
        equations = self.geometry.equations
        np.add.at(total, (equations[:, :, None], equations[:, None, :]), matrices)
        return total[:-1, :-1]

    def _respond(self, loads: Array, fixed_end_forces: Array | float = 0.0) -> Response:
        displacements = np.append(np.linalg.solve(self.stiffness, loads[:-1]), 0.0)
        ends = displacements[self.geometry.equations][:, :, None]
        forces = (self._basic @ self.geometry.compatibility @ ends)[:, :, 0] + fixed_end_forces
        return Response(self.model.floor_weights() @ displacements[self._nodes[:, 0]], forces)

    def under_gravity(self, beam_loads: Array | None = None) -> Response:
        """The response to the joint loads with the model's own beam loads, or with others, one a member."""
        w = self.beam_loads if beam_loads is None else beam_loads
        lengths = self.geometry.lengths
        shear, moment, zero = w * lengths / 2, w * lengths**2 / 12, np.zeros_like(w)
        loads = np.zeros(self._size + 1)
        np.subtract.at(loads, self._nodes[:, 1], [node.load for node in self.model.nodes])
        np.subtract.at(loads, self.geometry.equations, np.stack([zero, shear, moment, zero, shear, -moment], axis=1))
        return self._respond(loads, np.stack([zero, moment, -moment], axis=1))

    def under_lateral(self, floor_forces: ArrayLike) -> Response:
        """The response to a horizontal force on each floor, shared among its joints like the mass."""
        loads = np.zeros(self._size + 1)
        np.add.at(loads, self._nodes[:, 0], np.asarray(floor_forces) @ self.model.floor_weights())
        return self._respond(loads)

    def modes(self) -> Modes:
        """The natural modes. Raises UnstableError if the frame buckles under its gravity load."""
        return natural_modes(self.stiffness, self.model.masses(self._nodes))
