"""How well a design does the task that it carries, as it is now."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple

from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import LinkStudioError
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.progress import Progress, quiet
from linkstudio.synthesis.cam.measuring import CamFit
from linkstudio.synthesis.cam.task import CamTask
from linkstudio.synthesis.check.cam import check_cam
from linkstudio.synthesis.check.function import check_function
from linkstudio.synthesis.check.limits import broken_limits
from linkstudio.synthesis.check.measures import broken_bounds, check_goal
from linkstudio.synthesis.check.motion import check_motion
from linkstudio.synthesis.check.outcome import ALL_MET, Outcome, Passage, Span, Unmet
from linkstudio.synthesis.check.path import check_path
from linkstudio.synthesis.check.stacking import Layers, layers_of
from linkstudio.synthesis.check.stroke import check_stroke
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.check.transmission import worst_angle
from linkstudio.synthesis.function.measuring import Fit
from linkstudio.synthesis.function.task import FunctionTask
from linkstudio.synthesis.kinds import read_task_data
from linkstudio.synthesis.limits import GoalTask, PlacedTask, Task
from linkstudio.synthesis.motion.task import MotionTask
from linkstudio.synthesis.path.task import PathTask
from linkstudio.synthesis.stroke.task import StrokeTask
from linkstudio.synthesis.tune_task.measures import focus_of
from linkstudio.synthesis.tune_task.task import TuneTask


class Verdict(NamedTuple):
    """`kind` is the task's, and empty if the task cannot be read. The other fields are as in `Outcome`, but that
    `unmet` has the broken limits too, and that `span` is on the steady circuit of the design as it is drawn.

    `transmission` measures the worst angle over the task, which few callers need.
    """

    kind: str
    summary: str
    unmet: Unmet = ALL_MET
    span: Span | None = None
    defects: tuple[str, ...] = ()
    fits: Sequence[Fit] = ()
    units: str = ""
    misses: Sequence[Floats] = ()
    stray: float | None = None
    transmission: Callable[[], float | None] = lambda: None
    cam: CamFit | None = None
    curve: Complexes | None = None
    passage: Passage | None = None


@lru_cache(16)
def verdict(study: Study) -> Verdict | None:
    """Of one machine, which carries its task. None if it has no task."""
    study = study.steady
    data = study.subject.task
    if not data:
        return None
    kind = ""
    try:
        task = read_task_data(data)
        kind = task.task
        if isinstance(task, GoalTask) and isinstance(study, PlanarStudy):
            study = study.focused(focus_of(task, study.design))
        subject = Subject(study, task)
        outcome = _check_goal(task, data, subject)
        angle = cache(partial(worst_angle, task, subject, outcome.span))
        unmet = {**outcome.unmet, **broken_limits(task, data.keys(), subject, outcome, angle)}
        unmet |= broken_bounds(task, subject)
    except LinkStudioError as error:
        return Verdict(kind, str(error), {"task": str(error)})
    span = outcome.span if subject.linkage is study else None  # a driving dyad's whole turn is the task
    if task.stackable and isinstance(study, PlanarStudy) and not _layers(task, study, span):
        unmet["stackable"] = "It cannot be stacked: in any order of layers, parts or pins collide."
    return Verdict(
        kind,
        outcome.summary,
        unmet,
        span,
        outcome.defects,
        outcome.fits,
        task.units,
        outcome.misses,
        outcome.stray,
        lambda: worst.degrees if (worst := angle()) else None,
        outcome.cam,
        outcome.curve,
        outcome.passage,
    )


def task_layers(study: PlanarStudy, progress: Progress = quiet) -> Layers | None:
    """In how many layers a machine can do the task that it carries; None if it cannot be stacked."""
    found = verdict(study)
    assert found and study.design.task
    return _layers(read_task_data(study.design.task), study, found.span, progress)


def _layers(task: Task, study: PlanarStudy, span: Span | None, progress: Progress = quiet) -> Layers | None:
    must_turn = task.full_turn_key or (isinstance(task, PlacedTask) and task.driver)
    return layers_of(study.mechanism, None if must_turn else span, progress)


def _check_goal(task: Task, data: Mapping[str, Any], subject: Subject) -> Outcome:
    if isinstance(task, MotionTask):
        return check_motion(task, subject)
    if isinstance(task, PathTask):
        return check_path(task, subject)
    if isinstance(task, StrokeTask):
        return check_stroke(task, subject)
    if isinstance(task, TuneTask):
        return check_goal(task, subject)
    if isinstance(task, CamTask):
        return check_cam(task, subject)
    assert isinstance(task, FunctionTask)
    return check_function(task, data, subject)
