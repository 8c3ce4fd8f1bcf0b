"""The finite-element model of a frame, in terms that belong to no solver. Every engine reads this."""

from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisrel.structure.frame import Damping, Frame
from seisrel.structure.sections import Fibre, Section, SteelSection
from seisrel.units import GRAVITY

INTEGRATION_POINTS = 5


@dataclass(frozen=True)
class Node:
    """A joint, with its horizontal mass and the downward force on it.

    `dead_mass` and `live_mass` are the parts of its mass that stand for loads.
    """

    x: float
    y: float
    fixed: bool = False
    mass: float = 0.0
    load: float = 0.0
    dead_mass: float = 0.0
    live_mass: float = 0.0


@dataclass(frozen=True)
class Member:
    """A beam from left to right or a column from bottom to top. Without fibres it is elastic.

    `load` is the downward force per length on a beam, of which `live_load` is live. `storey` counts from 0.
    No engine takes in shear deformation: `shear_area` is for elastic analysis that asks for it.
    """

    start: int
    end: int
    area: float
    inertia: float
    fibres: tuple[Fibre, ...]
    shear_area: float | None
    storey: int
    p_delta: bool = False
    load: float = 0.0
    live_load: float = 0.0


@dataclass(frozen=True)
class Floor:
    """The nodes of a floor, and the height of the storey below it."""

    nodes: tuple[int, ...]
    storey_height: float


@dataclass(frozen=True)
class Model:
    """Nodes floor by floor from the base, and for each storey its columns and then its beams.

    The steel is no part of it, because that changes from sample to sample.
    """

    nodes: tuple[Node, ...]
    members: tuple[Member, ...]
    floors: tuple[Floor, ...]
    damping: Damping
    rigid_floors: bool

    @property
    def storey_heights(self) -> NDArray[np.float64]:
        return np.array([floor.storey_height for floor in self.floors])

    @property
    def ground_columns(self) -> list[int]:
        return [index for index, member in enumerate(self.members) if self.nodes[member.start].fixed]

    def floor_weights(self) -> NDArray[np.float64]:
        """The matrix that takes horizontal motions of the nodes to those of each floor's centre of mass."""
        weights = np.zeros((len(self.floors), len(self.nodes)))
        for row, floor in zip(weights, self.floors, strict=True):
            row[list(floor.nodes)] = [self.nodes[node].mass for node in floor.nodes]
        return weights / weights.sum(axis=1, keepdims=True)

    def drifts(self, floor_displacements: NDArray[np.float64]) -> NDArray[np.float64]:
        """Storey drift ratios from floor displacements, which run along the last axis."""
        return np.diff(floor_displacements, prepend=0.0) / self.storey_heights

    def equations(self) -> NDArray[np.int64]:
        """For each node, the equation numbers of its x, y and rotation, or -1 where it is fixed."""
        leaders = {node: floor.nodes[0] for floor in self.floors for node in floor.nodes[1:] if self.rigid_floors}
        numbers = np.full((len(self.nodes), 3), -1)
        count = 0
        for index, node in enumerate(self.nodes):
            for direction in range(0 if node.fixed else 3):
                if direction == 0 and index in leaders:
                    numbers[index, 0] = numbers[leaders[index], 0]
                else:
                    numbers[index, direction] = count
                    count += 1
        return numbers

    def masses(self, equations: NDArray[np.int64]) -> NDArray[np.float64]:
        """The diagonal of the mass matrix, for a numbering like that of `equations()`."""
        free = equations[:, 0] >= 0
        masses = np.array([node.mass for node in self.nodes])
        return np.bincount(equations[free, 0], masses[free], equations.max() + 1).astype(float)


def build_model(frame: Frame) -> Model:
    """The centreline model of a frame: one element a member, mass lumped at the joints."""
    xs = [0.0, *accumulate(frame.bays)]
    lines = len(xs)
    sections = {section for storey in frame.storeys for section in (*storey.columns, *storey.beams)}
    fibres = {s: s.fibres(frame.fibres) if isinstance(s, SteelSection) else () for s in sections}

    nodes = [Node(x, 0.0, fixed=True) for x in xs]
    members: list[Member] = []
    floors: list[Floor] = []

    def add(start: int, end: int, section: Section, **loading: Any) -> None:
        shear_area = section.depth * section.web if isinstance(section, SteelSection) else None
        members.append(
            Member(start, end, section.area, section.inertia, fibres[section], shear_area, len(floors), **loading)
        )

    for storey, y in zip(frame.storeys, accumulate(s.height for s in frame.storeys), strict=True):
        joints, live = range(len(nodes), len(nodes) + lines), frame.live_load_factor * storey.live
        for x, mass, width in zip(xs, frame.joint_masses(storey), frame.tributary_widths, strict=True):
            parts = (mass - live * width / GRAVITY, live * width / GRAVITY) if storey.mass is None else (0.0, 0.0)
            nodes.append(Node(x, y, False, mass, storey.joint_load, *parts))
        for joint, column in zip(joints, storey.columns, strict=True):
            add(joint - lines, joint, column, p_delta=frame.p_delta)
        for joint, beam in zip(joints[:-1], storey.beams, strict=True):
            add(joint, joint + 1, beam, load=frame.beam_load(storey), live_load=live)
        floors.append(Floor(tuple(joints), storey.height))
    return Model(tuple(nodes), tuple(members), tuple(floors), frame.damping, frame.rigid_floors)
