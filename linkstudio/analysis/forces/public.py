"""`forces` and `force_summary`: a design's forces, pose by pose and in sum."""

from typing import Any

from linkstudio.analysis.forces import USUAL_FLUCTUATION
from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.forces.lap import Lap
from linkstudio.analysis.forces.sampling import over_the_cycle
from linkstudio.analysis.forces.summary import Summary
from linkstudio.analysis.forces.wording import figure_lines, warning_lines
from linkstudio.analysis.study import is_loaded, study_of
from linkstudio.kinematics.motion import Numbers, Travels, simulate
from linkstudio.model.spherical import AnyDesign, planar


def forces(
    design: AnyDesign,
    steps: int | None = None,
    at: Travels | None = None,
    times: Numbers | None = None,
    static: bool = False,
) -> Forces:
    """What it takes to move a design as `simulate` does with the same arguments.

    Without `at` or `times`, it goes round as often as the loads' tables need.
    """
    motion = simulate(planar(design, "Finding forces"), steps, at, times)
    several = [lap for lap in _laps(design, static) if lap.cycle.laps > 1] if at is None and times is None else []
    if several:
        longest = max(several, key=lambda lap: lap.duration)
        motion = over_the_cycle(longest.study, steps or longest.cycle.laps * longest.machine.usual_steps())
    return Forces(motion, static)


def force_summary(
    design: AnyDesign, static: bool = False, fluctuation: float = USUAL_FLUCTUATION
) -> list[dict[str, Any]]:
    """For each machine: the figures of its whole motion, and the `words` that say them. Empty if nothing is loaded."""
    summaries = [Summary(lap, fluctuation) for lap in _laps(design, static)]
    return [{**each.to_data(), "words": [*warning_lines(each), *figure_lines(each)]} for each in summaries]


def _laps(design: AnyDesign, static: bool) -> list[Lap]:
    study = study_of(planar(design, "Finding forces"))
    return [Lap(machine, static) for machine in study.of_each_machine] if is_loaded(study) else []
