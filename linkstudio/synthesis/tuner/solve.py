"""Tune a sketch for its task."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from linkstudio.errors import DesignError, TaskError, listing
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Floats
from linkstudio.model.ownership import owned_tasks
from linkstudio.progress import Progress, share
from linkstudio.synthesis.function.architectures import ARCHITECTURES
from linkstudio.synthesis.function.task import FunctionTask, Target
from linkstudio.synthesis.motion.task import MotionTask
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.path.task import PathTask
from linkstudio.synthesis.result import Synthesis
from linkstudio.synthesis.tune_task.measures import with_unit
from linkstudio.synthesis.tuner.feasibility import why_infeasible
from linkstudio.synthesis.tuner.fits import Body, Fit, FunctionFit, Output, PathFit, PosesFit, TimedPathFit
from linkstudio.synthesis.tuner.free_points import design_space_of
from linkstudio.synthesis.tuner.problem import FINE, Problem
from linkstudio.synthesis.tuner.results import Trial
from linkstudio.synthesis.tuner.search import Search
from linkstudio.synthesis.tuner.setup import Infeasible, Setup

_FUNCTION_SAMPLES = 360
_AT_REACH = 0.99  # of a point's reach
_FIRST_SEARCH = 0.7  # of the progress, if a second may follow
_SAME_ANGLE = 0.5  # degrees
_LITTLE_MORE = 1.3  # times the RMS error: what a sound transmission angle is worth
_UNSEEN = 1e-4  # of the task's size: an error that it is worth in any case
_SMALLEST_BODY = 0.1  # of the size


def solve(data: Mapping[str, Any], progress: Progress) -> Synthesis:
    """One solution, which is the sketch itself if nothing better is found. The message says what has changed."""
    tick = partial(progress, 0.0)
    try:
        setup = Setup(data, tick)
        tick()
        space = design_space_of(setup)
        tick()
        problem = Problem(setup, space, _fit_of(setup), setup.floors)
    except Infeasible as reason:
        return Synthesis([], str(reason))
    if sentences := why_infeasible(problem, tick):
        return Synthesis([], " ".join(sentences))

    halfway = _FIRST_SEARCH if setup.preferred_floors else 1.0
    best, sketch, last = _searched(problem, lambda fraction, partial=None: progress(halfway * fraction, partial))
    notes = list(problem.notes)
    if best is not sketch and _gives_up_transmission(setup, best):
        best = _with_better_transmission(problem, best, sketch, share(progress, halfway, 1.0), notes)
    progress(1.0)
    notes = [*_reach_notes(problem, best, sketch, last), *notes, *_further_notes(problem, best)]
    return Synthesis([best.solution(sketch, notes)], " ".join([*_outcome(best, sketch), *best.cautions, *notes]))


class _Found(NamedTuple):
    """`best` is the `sketch` if nothing is better. The search ended on the `last` row, which may break the limits."""

    best: Trial
    sketch: Trial
    last: Floats


def _searched(problem: Problem, progress: Progress, shows: bool = True) -> _Found:
    best: Trial

    def show(fraction: float, row: Floats) -> None:
        nonlocal best
        if not shows:
            return
        with suppress(DesignError):
            trial = Trial(problem, row, partial(progress, fraction))
            if _is_better(trial, best):
                best = trial
                progress(fraction, Synthesis([best.solution(sketch, [])]))

    search = Search(problem, progress, show)
    best = sketch = Trial(problem, search.drawn[0], partial(progress, 0.0), as_drawn=True)
    rows = search.best_rows()
    for row in reversed(rows):  # so that the search's own choice prevails, if it keeps the limits
        with suppress(DesignError):
            trial = Trial(problem, row, partial(progress, 1.0))
            if _is_better(trial, sketch) and trial.broken <= best.broken:
                best = trial
    if best.gain_on(sketch) <= 0 and best.broken >= sketch.broken:
        best = sketch
    return _Found(best, sketch, rows[0])


def _gives_up_transmission(setup: Setup, trial: Trial) -> bool:
    preferred = min(setup.preferred_floors.values(), default=0.0)
    return (trial.verdict.transmission() or math.inf) < preferred - _SAME_ANGLE


def _with_better_transmission(
    problem: Problem, best: Trial, sketch: Trial, progress: Progress, notes: list[str]
) -> Trial:
    """Search again with the preferred floors. If they cost too much, add their price to the `notes`."""
    setup = problem.setup
    wary = Problem(setup, problem.space, problem.fit, setup.preferred_floors)
    other = _searched(wary, progress, shows=False).best
    is_sound = other.broken <= best.broken and not _gives_up_transmission(setup, other)
    if not is_sound or other.gain_on(sketch) <= 0:
        return best
    cost, other_cost = problem.values(np.array([best.row, other.row]), FINE, partial(progress, 1.0)).costs[:, 0]
    if other_cost <= _LITTLE_MORE * cost + _UNSEEN and other.verdict.unmet.keys() <= best.verdict.unmet.keys():
        return other
    angle, error = other.verdict.transmission() or 0.0, with_unit(other.error["max"], other.error["unit"])
    notes.insert(0, f"With a least transmission angle of {math.floor(angle)}° as a limit, the worst error is {error}.")
    return best


def _is_better(trial: Trial, other: Trial) -> bool:
    if not math.isfinite(trial.error["max"]):
        return False
    return trial.broken < other.broken or (trial.broken == other.broken and trial.gain_on(other) > 0)


def _outcome(best: Trial, sketch: Trial) -> list[str]:
    if best is sketch:
        return ["Nothing better than the sketch was found, so it is unchanged."]
    sentences = [figure.sentence() for figure in best.figures(sketch)]
    if best.broken:
        sentences.insert(0, "Nothing was found that keeps all the limits.")
    if best.gain_on(sketch) < 0:
        sentences.append("That is further from the goal than the sketch was, but the sketch broke the limits.")
    return sentences


def _reach_notes(problem: Problem, best: Trial, sketch: Trial, last: Floats) -> list[str]:
    """Of the points that their reach has stopped: in the result, or else where the search ended."""
    space, drawn = problem.space, problem.setup.design
    places = space.variants((last if best is sketch else best.row)[None, : space.count]).places
    moves = {point: abs(places[point][0] - drawn.at[point]) for point in space.reaches}
    stopped = [point for point, reach in space.reaches.items() if moves[point] > _AT_REACH * reach]
    if not stopped:
        return []
    reach = with_unit(max(space.reaches[point] for point in stopped), drawn.units)
    what = f"The search took {listing(stopped)}" if best is sketch else f"{listing(stopped)} moved"
    return [f"{what} as far as allowed: try a larger reach than {reach}."]


def _further_notes(problem: Problem, best: Trial) -> list[str]:
    setup = problem.setup
    drawn = setup.design
    notes = []
    tabled = [name for name, load in drawn.loads.items() if load.table and load.link in setup.machine.links]
    if tabled and best.design is not drawn:
        notes.append(f"The table of {listing(tabled)} is as it was: see that it still suits the motion.")
    for owned in owned_tasks(drawn):
        kind = owned.task.get("task")
        if kind != setup.task.task and not setup.machine.links.isdisjoint(owned.links):
            notes.append(f"It now carries this task in place of its {kind} task.")
    return notes


def _fit_of(setup: Setup) -> Fit | None:
    task, design = setup.task, setup.design
    if isinstance(task, FunctionTask):
        return _function_fit(setup, task)
    if not isinstance(task, PathTask | MotionTask):
        return None
    point = str(task.point)
    timing = None if task.timing is None else _inputs(setup, np.array(task.timing) - task.timing[0])
    if isinstance(task, PathTask):
        places = task.places * setup.scale
        outline = Outline(task)
        bulge = outline.bulge * outline.size * setup.scale
        if timing is None:
            return PathFit(point, places, task.closed, max(setup.laps, 1), bulge)
        return TimedPathFit(point, places, timing, bulge)
    link = str(task.body)
    length = max(_SMALLEST_BODY * design.size, *(design.distance(point, other) for other in design.links[link]))
    tolerances = None if task.tolerances is None else np.array(task.tolerances) * [setup.scale, math.radians(1)]
    return PosesFit(Body(link, point, length), task.wanted.origins * setup.scale, task.wanted.turns, timing, tolerances)


def _inputs(setup: Setup, travels: Floats) -> Floats:
    """From degrees, or from the task's units."""
    return travels * (1.0 if setup.machine.input_unit == "°" else setup.scale) / setup.per_input


def _function_fit(setup: Setup, task: FunctionTask) -> Fit:
    design, name = setup.design, str(task.output)
    on_ground = (
        key
        for key, each in design.straight_slides.items()
        if (each.link, each.guide, each.turns) == (name, GROUND, False)
    )
    slide = name if name in design.slides else next(on_ground, None)
    if slide is None and name == GROUND:
        raise TaskError("The ground cannot be the output.")
    target = Target(task.functions[0], ARCHITECTURES["4R"])
    points = task.precision_points(target)
    x = np.sort(points) if len(points) else target.samples(_FUNCTION_SAMPLES)
    ends = zip(target.values(x), target.values(target.low), strict=True)
    inputs, outputs = (np.degrees(values - start) for values, start in ends)
    outputs /= math.copysign(1, target.joint_changes(1, 1).outputs)
    output = Output(slide or name, slides=slide is not None)
    return FunctionFit(output, _inputs(setup, inputs), outputs * (setup.scale if slide else 1.0), not task.by_rms)
