"""How well a design does the task that it carries, as it is now."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from linkstudio.analysis.nearest_poses import passes
from linkstudio.analysis.study import Study, study_of
from linkstudio.errors import LinkStudioError
from linkstudio.model.arrange import parts
from linkstudio.model.design import MILLIMETRES
from linkstudio.model.geometry import Value, bearing
from linkstudio.model.schema import convert
from linkstudio.synthesis.function.measuring import Fit, fits
from linkstudio.synthesis.tasks import validate


class Verdict(NamedTuple):
    """`kind` is the task's, and empty if the task cannot be read."""

    kind: str
    summary: str
    fits: Sequence[Fit] = ()
    units: str = ""
    misses: Sequence[Value] = ()  # of each point or pose: the distance, and for poses the angle


@lru_cache(8)
def verdict(study: Study) -> Verdict | None:
    """In a sketch of several mechanisms, the task belongs to the last four-bar."""
    if not (task := study.subject.task):
        return None
    kind = ""
    try:
        validate(task)
        kind = task["task"]
        if kind != "function":
            return _placed(task, study)
        several = len(study.machines.groups) > 1
        studies = [study_of(part) for part in reversed(parts(study.design))] if several else [study]
        return _function(fits(task, next((each for each in studies if each.chain), study), 401))
    except LinkStudioError as error:
        return Verdict(kind, str(error))


def _function(measured: list[Fit]) -> Verdict:
    lines = [
        "Error at most {max:.4g} {unit}, RMS {rms:.4g} {unit}.".format(**fit.figures()).replace(" °", "°")
        if fit.assembles
        else "The linkage no longer assembles over the whole range."
        for fit in measured
    ]
    return Verdict("function", "\n".join(lines), measured)


def _placed(task: Mapping[str, Any], study: Study) -> Verdict:
    """The last traced point against the task's places, and for poses its link's direction too."""
    design, units, posed = study.design, task.get("units", "mm"), task["task"] == "motion"
    mechanism = study.machines.of_points(*design.traces[-1:])
    if not design.traces or not design.holders[design.traces[-1]] or not mechanism.circuit.moves:
        return Verdict(task["task"], "The task needs a traced point that moves.")
    point, factor = design.traces[-1], MILLIMETRES[units] / MILLIMETRES[design.units]
    link, rows = design.holders[point][-1], np.array(task["poses" if posed else "points"], float)
    rows = rows[:: len(rows) // 2000 + 1]
    places, turns = np.asarray(factor * (rows[:, 0] + 1j * rows[:, 1]), complex), None
    if posed:
        held, lean = (
            design.links[link],
            convert((task.get("placement") or {}).get("angle", 0), float, "The task's placement"),
        )
        turns = np.exp(1j * np.radians(rows[:, 2] - lean - bearing(design.at[held[:2][-1]] - design.at[held[0]])))
    met = passes(mechanism, link, design.at[point], places, turns)
    misses = [
        abs(met.points - places) / factor,
        *([] if turns is None else [abs(np.angle(met.turns / turns, deg=True))]),
    ]
    misses = [
        np.where(miss < 1e-7 * scale, 0, miss) for miss, scale in zip(misses, (design.size / factor, 100), strict=False)
    ]
    angle = f" and {misses[1].max():.3g}°" if posed else ""
    what = "poses" if posed else "path"
    words = f"Misses the {what} by at most {misses[0].max():.3g} {units}{angle}."
    return Verdict(task["task"], words if np.any(misses) else f"Meets the {what} exactly.", units=units, misses=misses)
