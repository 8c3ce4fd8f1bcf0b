"""Ask OpenSees about frames under gravity, from a worker."""

from functools import partial

from seisrel.campaign.workers import Workers
from seisrel.engines.opensees import static
from seisrel.errors import InputError, located
from seisrel.structure.frame import Frame
from seisrel.structure.model import build_model


def _periods(frame: Frame) -> list[float]:
    with located(frame.name):
        return static.periods(build_model(frame), frame.steel)


def frame_periods(frames: list[Frame], workers: Workers) -> list[list[float]]:
    """The periods of each frame after gravity load. A frame that does not stand is refused."""
    return workers.call_all([partial(_periods, frame) for frame in frames])


def frame_pushover(frame: Frame, roof_drift: float, workers: Workers) -> static.Pushover:
    """The first-mode pushover curve of a frame, up to a roof drift."""
    if not 0 < roof_drift <= 0.2:
        raise InputError(
            f'--roof-drift: must be above 0 and at most 0.2, not {roof_drift:g}. Write it like 0.04 or "4 %".'
        )
    return workers.call_all([partial(static.pushover, build_model(frame), frame.steel, roof_drift * frame.height)])[0]
