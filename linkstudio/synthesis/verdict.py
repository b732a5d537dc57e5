"""How well a design does the task that it carries, as it is now."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from linkstudio.analysis.nearest_poses import passes
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import LinkStudioError
from linkstudio.model.arrange import parts
from linkstudio.model.design import MILLIMETRES, Design
from linkstudio.model.geometry import Complexes, Floats, bearing
from linkstudio.model.schema import convert
from linkstudio.synthesis.function.measuring import Fit, fits
from linkstudio.synthesis.tasks import validate

_FUNCTION_SAMPLES = 401  # few enough to follow a drag
_MOST_PLACES = 2000  # likewise; a longer path is thinned
_EXACT_DISTANCE = 1e-7  # of the design's size: the accuracy of the nearest pose on a circuit
_EXACT_ANGLE = 1e-5  # degrees; likewise


class Verdict(NamedTuple):
    """`kind` is the task's, and empty if the task cannot be read."""

    kind: str
    summary: str
    fits: Sequence[Fit] = ()
    units: str = ""
    misses: Sequence[Floats] = ()  # of each point or pose: the distance, and for poses the angle


@lru_cache(8)
def verdict(study: Study) -> Verdict | None:
    """In a sketch of several mechanisms, the task belongs to the last four-bar."""
    task = study.subject.task
    if not task:
        return None
    kind = ""
    try:
        validate(task)
        kind = task["task"]
        if kind == "function":
            measured = fits(task, _last_four_bar(study), _FUNCTION_SAMPLES)
            return Verdict(kind, "\n".join(_error_sentence(fit) for fit in measured), measured)
        return _path_or_motion(task, study)
    except LinkStudioError as error:
        return Verdict(kind, str(error))


def _last_four_bar(study: Study) -> Study:
    if isinstance(study, PlanarStudy) and len(study.machines.groups) > 1:
        for part in reversed(parts(study.design)):
            alone = PlanarStudy(part)
            if alone.chain:
                return alone
    return study


def _error_sentence(fit: Fit) -> str:
    if not fit.assembles:
        return "The linkage no longer assembles over the whole range."
    figures = fit.figures()
    unit = "°" if fit.target.unit == "°" else f" {fit.target.unit}"
    return f"Error at most {figures['max']:.4g}{unit}, RMS {figures['rms']:.4g}{unit}."


def _path_or_motion(task: Mapping[str, Any], study: Study) -> Verdict:
    """The last traced point against the task's places, and for poses its link's direction too."""
    kind = task["task"]
    nothing_moves = Verdict(kind, "The task needs a traced point that moves.")
    if not isinstance(study, PlanarStudy) or not study.design.traces:
        return nothing_moves
    design = study.design
    point = design.traces[-1]
    mechanism = study.machines.of_points(point)
    if not design.holders[point] or not mechanism.circuit.moves:
        return nothing_moves
    link = design.holders[point][-1]

    what = "poses" if kind == "motion" else "path"
    rows = np.array(task["poses" if kind == "motion" else "points"], float)
    x, y, *angles = rows[:: len(rows) // _MOST_PLACES + 1].T
    units = task.get("units", "mm")
    to_design_units = MILLIMETRES[units] / MILLIMETRES[design.units]
    places = to_design_units * (x + 1j * y)
    turns = _wanted_turns(task, design, link, angles[0]) if angles else None
    met = passes(mechanism, link, design.at[point], places, turns)

    distances = np.abs(met.points - places) / to_design_units
    distances[distances < _EXACT_DISTANCE * design.size / to_design_units] = 0
    misses = [distances]
    worst = f"{distances.max():.3g} {units}"
    if turns is not None:
        degrees = np.abs(np.angle(met.turns / turns, deg=True))
        degrees[degrees < _EXACT_ANGLE] = 0
        misses.append(degrees)
        worst += f" and {degrees.max():.3g}°"
    summary = f"Misses the {what} by at most {worst}." if np.any(misses) else f"Meets the {what} exactly."
    return Verdict(kind, summary, units=units, misses=misses)


def _wanted_turns(task: Mapping[str, Any], design: Design, link: str, angles: Floats) -> Complexes:
    """How far the link must turn from its drawn pose for the body to be at these angles.

    The placement has the body's angle against the line through the link's first two points.
    """
    placement = task.get("placement") or {}
    against_link = convert(placement.get("angle", 0), float, "The task's placement")
    held = [design.at[name] for name in design.links[link]]
    link_bearing = bearing(held[1] - held[0]) if len(held) > 1 else 0.0
    return np.exp(1j * np.radians(angles - against_link - link_bearing))
