"""A design against its path."""

import numpy as np

from linkstudio.analysis.nearest_poses import passes
from linkstudio.model.geometry import Floats
from linkstudio.synthesis.check.outcome import SAME_PLACE, Outcome, Span
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.check.tracer import Tracer
from linkstudio.synthesis.path.task import PathTask
from linkstudio.synthesis.stray import stray

_MOST_PLACES = 2000  # few enough to follow a drag; a longer path is thinned
_MOST_TIMED = 50  # of those, by which the start is sought
_CURVE_SAMPLES = 1441  # every quarter of a degree of a crank


def check_path(task: PathTask, subject: Subject) -> Outcome:
    tracer = Tracer.of(task, subject)
    mechanism = tracer.mechanism
    count = len(task.points)
    kept = np.linspace(0, count - 1, min(count, _MOST_PLACES)).round().astype(int)
    places = task.places[kept] / subject.to_task_units
    unmet = {}

    travel = None
    if task.timing:
        few = slice(None, None, len(places) // _MOST_TIMED + 1)

        def misfit(rows: Floats) -> Floats:
            return np.linalg.norm(tracer.places(rows[:, few]) - places[few], axis=1)

        travel = tracer.timed_travel(np.array(task.timing)[kept], misfit)
        if travel is None:
            unmet["timing"] = "The input meets a dead point before the last timing."
    if travel is None:
        travel = passes(*tracer, places, on_drawn_branch=True).travel
        stretch = tracer.span_through(travel)
    else:
        stretch = Span(float(travel.min()), float(travel.max()))
    reached = tracer.places(travel)

    span = None if task.closed else stretch
    start, end = span or (0.0, mechanism.circuit.length)
    used = np.linspace(start, end, _CURVE_SAMPLES)
    curve = tracer.places(used)
    curve = curve[np.isfinite(curve)]
    strayed = stray(curve, places, task.closed) * subject.to_task_units

    distances: Floats = np.abs(reached - places) * subject.to_task_units
    distances[distances < SAME_PLACE * subject.size] = 0
    summary = "Meets the path exactly."
    if distances.any():
        summary = f"Misses the path by at most {distances.max():.3g} {task.units}."
    if strayed > SAME_PLACE * subject.size:
        summary += f" Between the points, it strays up to {strayed:.3g} {task.units} from their outline."
    return Outcome(
        summary, unmet, span, float(travel[0]), misses=[distances], stray=strayed, curve=curve * subject.to_task_units
    )
