"""`forces` and `force_summary`: a design's forces, pose by pose and in sum."""

from typing import Any

from linkstudio.analysis.forces import USUAL_FLUCTUATION
from linkstudio.analysis.forces.cycle import cycle_of
from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.forces.lap import Lap
from linkstudio.analysis.forces.sampling import over_the_cycle
from linkstudio.analysis.forces.summary import Summary
from linkstudio.analysis.forces.wording import figure_lines, warning_lines
from linkstudio.analysis.study import PlanarStudy, is_loaded, study_of
from linkstudio.kinematics.motion import Motion, Numbers, Travels, check_steps, once_through, simulate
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
    return forces_of(study_for_forces(design), steps, at, times, static)


def force_summary(
    design: AnyDesign, static: bool = False, fluctuation: float = USUAL_FLUCTUATION
) -> list[dict[str, Any]]:
    """For each machine: the figures of its whole motion, and the `words` that say them. Empty if nothing is loaded."""
    return summary_of(study_for_forces(design), static, fluctuation)


def study_for_forces(design: AnyDesign) -> PlanarStudy:
    """One can serve both `forces_of` and `summary_of`."""
    return study_of(planar(design, "Finding forces"))


def forces_of(study: PlanarStudy, steps: int | None, at: Travels | None, times: Numbers | None, static: bool) -> Forces:
    if at is None and times is None:
        return Forces(_whole_motion(study, steps), static)
    return Forces(simulate(study.design, steps, at, times), static)


def summary_of(study: PlanarStudy, static: bool, fluctuation: float) -> list[dict[str, Any]]:
    machines = study.of_each_machine if is_loaded(study) else []
    summaries = [Summary(Lap(machine, static), fluctuation) for machine in machines]
    return [{**each.to_data(), "words": [*warning_lines(each), *figure_lines(each)]} for each in summaries]


def _whole_motion(study: PlanarStudy, steps: int | None) -> Motion:
    if steps is not None:
        check_steps(study.design, steps)
    machines = study.of_each_machine if any(load.table for load in study.design.loads.values()) else []
    laps = {machine: count for machine in machines if (count := cycle_of(machine).laps) > 1}
    if not laps:
        return once_through(study.steady.machines, steps)
    longest = max(laps, key=lambda machine: laps[machine] * machine.mechanism.duration)
    return over_the_cycle(longest, steps or laps[longest] * longest.mechanism.usual_steps())
