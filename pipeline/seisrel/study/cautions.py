"""What is allowed in a study, but which its author should know."""

from seisrel.records.cautions import record_cautions, some_names
from seisrel.study.study import Study

_LARGE_SCALE = 5.0


def _scaling_cautions(study: Study) -> list[str]:
    found = []
    large = {
        record.name: scale
        for (*_, record), scale in sorted(study.scales.items(), key=lambda item: item[1])
        if scale > _LARGE_SCALE
    }
    if large:
        names = some_names(
            [f"{name} ({scale:.1f})" for name, scale in sorted(large.items(), key=lambda item: -item[1])]
        )
        found.append(
            f"Scale factors above {_LARGE_SCALE:g}: {names}. Weak motions scaled up may not be like strong ones."
        )
    if (study.scaling.target or study.scaling.normalise) and any(record.factor != 1 for *_, record in study.pairs()):
        found.append("The scales in an index have no effect, because the study's scaling sets each record's intensity.")
    return found


def cautions(study: Study) -> list[str]:
    """A sentence for each."""
    found = []
    if not any(variable.cov for frame in study.frames for variable in frame.inputs.variables.values()):
        found.append("No variable is random, so each record's Pf is 0 or 1. Add some under [variables].")
    if dt := study.analysis.dt:
        found += [
            f"analysis.dt = {dt:g} s is coarse for {frame.frame.name} (T1 = {frame.period:.3g} s). Remove it."
            for frame in study.frames
            if dt > frame.period / 25
        ]
    if study.method.kind == "sobol" and (study.method.samples or 1).bit_count() > 1:
        found.append("A Sobol sequence is most even when the number of samples is a power of two.")
    for suite in study.suites:
        found += [f"Suite {suite.name}: {text}" for text in (*suite.notes, *record_cautions(suite.records))]
    return found + _scaling_cautions(study)
