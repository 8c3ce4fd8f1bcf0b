"""Build a model in OpenSees, load it with gravity, and read its state. A tag is an index plus one."""

from collections.abc import Callable, Sequence

import numpy as np

from seisrel.engines.case import GRAVITY_STEPS
from seisrel.engines.opensees.library import opensees
from seisrel.engines.opensees.stepping import Analysis
from seisrel.structure.frame import Steel
from seisrel.structure.model import INTEGRATION_POINTS, Model
from seisrel.structure.modes import Modes, natural_modes
from seisrel.structure.sections import Fibre

_LINEAR, _P_DELTA = 1, 2
GRAVITY_PATTERN, LATERAL_PATTERN = 1, 2


def build(model: Model, steels: Sequence[Steel]) -> None:
    """Replace whatever OpenSees holds by the unloaded model, with a steel for each member."""
    ops = opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for tag, node in enumerate(model.nodes, 1):
        ops.node(tag, node.x, node.y, "-mass", node.mass, 0.0, 0.0)
        if node.fixed:
            ops.fix(tag, 1, 1, 1)
    for floor in model.floors if model.rigid_floors else ():
        for follower in floor.nodes[1:]:
            ops.equalDOF(floor.nodes[0] + 1, follower + 1, 1)

    ops.geomTransf("Linear", _LINEAR)
    ops.geomTransf("PDelta", _P_DELTA)
    sections: dict[tuple[tuple[Fibre, ...], Steel], int] = {}
    for tag, (member, steel) in enumerate(zip(model.members, steels, strict=True), 1):
        ends, transformation = (member.start + 1, member.end + 1), _P_DELTA if member.p_delta else _LINEAR
        if not member.fibres:
            ops.element("elasticBeamColumn", tag, *ends, member.area, steel.E, member.inertia, transformation)
            continue
        if (member.fibres, steel) not in sections:
            sections[member.fibres, steel] = tag
            ops.uniaxialMaterial("Steel01", tag, steel.Fy, steel.E, steel.hardening)
            ops.section("Fiber", tag)
            for fibre in member.fibres:
                ops.fiber(fibre.y, 0.0, fibre.area, tag)
            ops.beamIntegration("Lobatto", tag, tag, INTEGRATION_POINTS)
        ops.element("forceBeamColumn", tag, *ends, transformation, sections[member.fibres, steel])


def apply_gravity(model: Model) -> bool:
    """Apply the gravity load and hold it. False if no equilibrium was found."""
    ops = opensees()
    ops.timeSeries("Linear", GRAVITY_PATTERN)
    ops.pattern("Plain", GRAVITY_PATTERN, GRAVITY_PATTERN)
    for tag, node in enumerate(model.nodes, 1):
        if node.load:
            ops.load(tag, 0.0, -node.load, 0.0)
    for tag, member in enumerate(model.members, 1):
        if member.load:
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", -member.load)

    def step(size: float) -> int:
        ops.integrator("LoadControl", size)
        return int(ops.analyze(1))

    analysis = Analysis(model)
    if not all(analysis.advance(step, 1 / GRAVITY_STEPS) for _ in range(GRAVITY_STEPS)):
        return False
    ops.loadConst("-time", 0.0)
    return True


def current_modes(model: Model) -> Modes:
    """The modes of OpenSees's tangent stiffness, with shapes over the model's own equations.

    OpenSees's `eigen` is not used: ARPACK fails on small models, overlooks a negative eigenvalue, and
    starts from a vector that depends on what the process has solved before.
    """
    ops = opensees()
    Analysis(model, system="FullGeneral")
    ops.initialize()
    equations = model.equations()
    theirs = np.array([ops.nodeDOFs(tag) for tag in range(1, len(model.nodes) + 1)])
    order = np.empty(equations.max() + 1, dtype=int)
    order[equations[equations >= 0]] = theirs[equations >= 0]
    tangent = np.reshape(ops.printA("-ret"), (len(order), len(order)))
    return natural_modes(tangent[np.ix_(order, order)], model.masses(equations))


def base_shear_reader(model: Model) -> Callable[[], float]:
    """A function for the shear that the ground-storey columns resist, with P-Delta and without damping."""
    force, tags = opensees().eleForce, [index + 1 for index in model.ground_columns]
    return lambda: -sum([force(tag, 1) for tag in tags])


def equilibrium_checker(model: Model, steels: Sequence[Steel]) -> Callable[[], bool]:
    """A function for whether each member's two end sections carry the same axial force, as they must.

    forceBeamColumn tests only that its deformations are compatible. With little hardening it can accept a
    state in which one end has yielded right through in tension and the other in compression, since those
    errors cancel. The member then all but loses its bending strength, and OpenSees reports nothing.
    """
    force = opensees().sectionForce
    limits = [(tag, 0.01 * m.area * steels[tag - 1].Fy) for tag, m in enumerate(model.members, 1) if m.fibres]
    return lambda: all(abs(force(tag, 1, 1) - force(tag, INTEGRATION_POINTS, 1)) < limit for tag, limit in limits)
