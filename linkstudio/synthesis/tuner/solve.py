"""Tune a sketch for its task."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from linkstudio.errors import DesignError, TaskError, listing
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Floats
from linkstudio.model.ownership import owned_tasks
from linkstudio.progress import Progress
from linkstudio.synthesis.function.architectures import ARCHITECTURES
from linkstudio.synthesis.function.task import FunctionTask, Target
from linkstudio.synthesis.motion.task import MotionTask
from linkstudio.synthesis.path.task import PathTask
from linkstudio.synthesis.result import Synthesis
from linkstudio.synthesis.tuner.brief import Brief, Hopeless
from linkstudio.synthesis.tuner.fits import Body, Fit, FunctionFit, Output, PathFit, PosesFit, TimedPathFit
from linkstudio.synthesis.tuner.freeing import leeway_of
from linkstudio.synthesis.tuner.objections import objections
from linkstudio.synthesis.tuner.problem import Problem
from linkstudio.synthesis.tuner.results import Trial
from linkstudio.synthesis.tuner.search import Search

_FUNCTION_SAMPLES = 360
_AT_REACH = 0.99  # of a point's reach
_SMALLEST_BODY = 0.1  # of the size


def solve(data: Mapping[str, Any], progress: Progress) -> Synthesis:
    """One solution, which is the sketch itself if nothing better is found. The message says what has changed."""
    tick = partial(progress, 0.0)
    try:
        brief = Brief(data)
        tick()
        problem = Problem(brief, leeway_of(brief), _fit_of(brief))
    except Hopeless as objection:
        return Synthesis([], str(objection))
    if sentences := objections(problem, tick):
        return Synthesis([], " ".join(sentences))

    best: Trial

    def show(fraction: float, row: Floats) -> None:
        nonlocal best
        with suppress(DesignError):
            trial = Trial(problem, row)
            progress(fraction)
            if _is_better(trial, best):
                best = trial
                progress(fraction, Synthesis([best.solution(sketch, [])]))

    search = Search(problem, progress, show)
    best = sketch = Trial(problem, search.drawn[0], as_drawn=True)
    for row in reversed(search.best_rows()):  # so that the search's own choice prevails, if it keeps the limits
        progress(1.0)
        with suppress(DesignError):
            trial = Trial(problem, row)
            if _is_better(trial, sketch) and trial.broken <= best.broken:
                best = trial
    if best.gain_on(sketch) <= 0 and best.broken >= sketch.broken:
        best = sketch
    notes = [*problem.notes, *_further_notes(problem, best)]
    return Synthesis([best.solution(sketch, notes)], " ".join([*_outcome(best, sketch), *notes]))


def _is_better(trial: Trial, other: Trial) -> bool:
    if not math.isfinite(trial.error["max"]):
        return False
    return trial.broken < other.broken or (trial.broken == other.broken and trial.gain_on(other) > 0)


def _outcome(best: Trial, sketch: Trial) -> list[str]:
    if best is sketch:
        return ["Nothing better than the sketch was found, so it is unchanged."]
    sentences = [figure.sentence() for figure in best.figures(sketch)]
    if best.gain_on(sketch) < 0:
        sentences.append("That is further from the goal than the sketch was, but the sketch broke the limits.")
    return sentences


def _further_notes(problem: Problem, best: Trial) -> list[str]:
    brief = problem.brief
    drawn = brief.design
    reaches = problem.leeway.reaches.items()
    notes = []
    if stopped := [
        point for point, reach in reaches if abs(best.design.at[point] - drawn.at[point]) > _AT_REACH * reach
    ]:
        notes.append(f"{listing(stopped)} moved as far as allowed.")
    tabled = [name for name, load in drawn.loads.items() if load.table and load.link in brief.machine.links]
    if tabled and best.design is not drawn:
        notes.append(f"The table of {listing(tabled)} is as it was: see that it still suits the motion.")
    for owned in owned_tasks(drawn):
        kind = owned.task.get("task")
        if kind != brief.task.task and not brief.machine.links.isdisjoint(owned.links):
            notes.append(f"It now carries this task in place of its {kind} task.")
    return notes


def _fit_of(brief: Brief) -> Fit | None:
    task, design = brief.task, brief.design
    if isinstance(task, FunctionTask):
        return _function_fit(brief, task)
    if not isinstance(task, PathTask | MotionTask):
        return None
    point = str(task.point)
    timing = None if task.timing is None else _inputs(brief, np.array(task.timing) - task.timing[0])
    if isinstance(task, PathTask):
        places = task.places * brief.scale
        if timing is None:
            return PathFit(point, places, task.closed, max(brief.laps, 1))
        return TimedPathFit(point, places, timing)
    link = str(task.body)
    length = max(_SMALLEST_BODY * design.size, *(design.distance(point, other) for other in design.links[link]))
    tolerances = None if task.tolerances is None else np.array(task.tolerances) * [brief.scale, math.radians(1)]
    return PosesFit(Body(link, point, length), task.wanted.origins * brief.scale, task.wanted.turns, timing, tolerances)


def _inputs(brief: Brief, travels: Floats) -> Floats:
    """From degrees, or from the task's units."""
    return travels * (1.0 if brief.machine.input_unit == "°" else brief.scale) / brief.per_input


def _function_fit(brief: Brief, task: FunctionTask) -> Fit:
    design, name = brief.design, str(task.output)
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
    return FunctionFit(output, _inputs(brief, inputs), outputs * (brief.scale if slide else 1.0), not task.by_rms)
