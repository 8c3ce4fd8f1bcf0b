"""What is allowed in a study, but which its author should know."""

from seisrel.study.study import Study


def cautions(study: Study) -> list[str]:
    """A sentence for each."""
    found = []
    if not any(variable.cov for frame in study.frames for variable in frame.variables.values()):
        found.append("No variable is random, so each record's Pf is 0 or 1. Add some under [variables].")
    if dt := study.analysis.dt:
        found += [
            f"analysis.dt = {dt:g} s is coarse for {frame.frame.name} (T1 = {frame.period:.3g} s). Remove it."
            for frame in study.frames
            if dt > frame.period / 25
        ]
    if study.method.kind == "sobol" and study.method.samples.bit_count() > 1:
        found.append("A Sobol sequence is most even when the number of samples is a power of two.")
    return found
