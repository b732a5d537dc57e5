"""A design against a goal and limits that are measures."""

from linkstudio.analysis.measures.metrics import Metric, metric_values
from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import TaskError
from linkstudio.model.design import Design
from linkstudio.synthesis.check.outcome import ALL_MET, Outcome, Unmet
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.limits import GoalTask, Task
from linkstudio.synthesis.tune_task.measures import (
    Bound,
    bounds_of,
    label_of,
    metric_named,
    per_task_unit,
    unit_of,
    with_unit,
)
from linkstudio.synthesis.tune_task.task import TuneTask


def check_goal(task: TuneTask, subject: Subject) -> Outcome:
    study = _as_it_runs(subject)
    design = study.design
    metric = metric_named(design, task.goal.measure, task.goal.of)
    (value,) = metric_values(study, [metric])
    summary = _reading(design, metric, value) + "."
    if value is None:
        return Outcome(summary, {"goal": summary})
    if task.goal.value is not None:
        wanted = task.goal.value * per_task_unit(task, design, metric)
        bound = Bound(metric, wanted, wanted)
        if not bound.is_kept_by(design, value):
            return Outcome(summary, {"goal": f"{_reading(design, metric, value)}; the goal is {bound.text(design)}."})
    return Outcome(summary)


def broken_bounds(task: Task, subject: Subject) -> Unmet:
    if not (isinstance(task, GoalTask) and task.limits):
        return ALL_MET
    study = _as_it_runs(subject)
    design = study.design
    bounds = bounds_of(task, design)
    sentences = [
        f"{_reading(design, bound.metric, value)}; it is to be {bound.text(design)}."
        for bound, value in zip(bounds, metric_values(study, [each.metric for each in bounds]), strict=True)
        if not bound.is_kept_by(design, value)
    ]
    return {"limits": " ".join(sentences)} if sentences else ALL_MET


def _as_it_runs(subject: Subject) -> PlanarStudy:
    """Measures are of the motion under the drives' programs, if they have any."""
    study = subject.whole
    if not isinstance(study, PlanarStudy):
        raise TaskError("Only a planar sketch has measures.")
    return PlanarStudy(study.design, study.focus) if any(drive.program for drive in study.design.drives) else study


def _reading(design: Design, metric: Metric, value: float | None) -> str:
    label = label_of(design, metric)
    return f"There is no {label}" if value is None else f"The {label} is {with_unit(value, unit_of(design, metric))}"
