"""Collapse loads of a portal by virtual work, against a pushover with no hardening."""

import pytest

from seisrel.engines.opensees.static import pushover
from seisrel.structure.frame_file import frame_from
from seisrel.structure.model import build_model

FY, HEIGHT = 250e6, 4.0


@pytest.mark.parametrize(
    ("beam", "top_hinge"),
    [
        ("I500x250x12x25", (0.2**3 - 0.17**3) / 4),  # a strong beam: hinges in the columns
        ("I200x100x6x10", 0.1 * 0.01 * 0.19 + 0.006 * 0.18**2 / 4),  # a weak beam: hinges in its ends
    ],
)
def test_sway_mechanism(beam, top_hinge):
    """H h = 2 Mp at the bases + 2 Mp at the top. The bay is wide, so axial force takes under 0.5% off."""
    storey = {"height": f"{HEIGHT} m", "column": "BOX200x200x15", "beam": beam, "mass": "10 t"}
    steel = {"E": "200 GPa", "Fy": f"{FY} Pa", "hardening": 1e-6}
    content = {"bays": ["12 m"], "steel": steel, "storeys": [storey], "p_delta": False, "fibres": 32}
    frame = frame_from(content, "portal")
    curve = pushover(build_model(frame), frame.steel, 0.2 * HEIGHT)
    by_hand = 2 * FY * ((0.2**3 - 0.17**3) / 4 + top_hinge) / HEIGHT
    assert curve.complete
    assert curve.base_shear[-1] == pytest.approx(by_hand, rel=0.005)
