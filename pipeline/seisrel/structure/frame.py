"""A plane moment frame as an engineer describes it, in SI."""

from dataclasses import dataclass

from seisrel.structure.sections import Section
from seisrel.units import GRAVITY


@dataclass(frozen=True)
class Steel:
    """Bilinear steel. `hardening` is the slope after yield as a share of E."""

    E: float
    Fy: float
    hardening: float


@dataclass(frozen=True)
class Damping:
    """Rayleigh damping with `ratio` in both `modes`, which count from 1."""

    ratio: float = 0.05
    modes: tuple[int, int] = (1, 2)

    def coefficients(self, omega_i: float, omega_j: float) -> tuple[float, float]:
        """a0 and a1 of C = a0 M + a1 K, from the circular frequencies of the two modes."""
        return 2 * self.ratio * omega_i * omega_j / (omega_i + omega_j), 2 * self.ratio / (omega_i + omega_j)


@dataclass(frozen=True)
class Storey:
    """A storey's columns, one for each column line, and the floor above them, with one beam a bay.

    `dead` and `live` are forces per length on the beams, and `joint_load` is a dead force on each joint.
    `mass`, if given, stands in place of the mass of those loads.
    """

    height: float
    columns: tuple[Section, ...]
    beams: tuple[Section, ...]
    dead: float = 0.0
    live: float = 0.0
    joint_load: float = 0.0
    mass: float | None = None


@dataclass(frozen=True)
class Frame:
    """Bays from the left and storeys from the ground up, on fixed bases with rigid joints."""

    name: str
    bays: tuple[float, ...]
    storeys: tuple[Storey, ...]
    steel: Steel
    live_load_factor: float = 0.2
    damping: Damping = Damping()
    p_delta: bool = True
    rigid_floors: bool = False
    fibres: int = 8

    @property
    def height(self) -> float:
        return sum(storey.height for storey in self.storeys)

    @property
    def tributary_widths(self) -> list[float]:
        """The length of beam that each column line carries."""
        return [(left + right) / 2 for left, right in zip((0, *self.bays), (*self.bays, 0), strict=True)]

    def beam_load(self, storey: Storey) -> float:
        """The gravity load per length that acts during the earthquake."""
        return storey.dead + self.live_load_factor * storey.live

    def joint_weights(self, storey: Storey) -> list[float]:
        """The gravity load that each joint of a floor collects."""
        return [self.beam_load(storey) * width + storey.joint_load for width in self.tributary_widths]

    def joint_masses(self, storey: Storey) -> list[float]:
        """The horizontal mass at each joint of a floor."""
        if storey.mass is None:
            return [weight / GRAVITY for weight in self.joint_weights(storey)]
        return [storey.mass * width / sum(self.bays) for width in self.tributary_widths]

    @property
    def floor_masses(self) -> list[float]:
        return [sum(self.joint_masses(storey)) for storey in self.storeys]
