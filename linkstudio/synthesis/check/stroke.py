"""A design against its swing or stroke, its time ratio, and the places of its dead centres."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import TaskError
from linkstudio.model.design import GROUND
from linkstudio.model.geometry import Complexes, heading
from linkstudio.synthesis.check.outcome import SAME_ANGLE, SAME_PLACE, Outcome
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.stroke.task import StrokeTask

_SAME_FIGURE = 1e-3  # of a swing, a stroke or a time ratio that other keys may state too, with their own rounding


class _Ends(NamedTuple):
    """At the output's two ends, in the task's units: its pin, and the crank and the rocker as vectors."""

    pin: Complexes
    crank: Complexes
    rocker: Complexes | None
    time_ratio: float

    @property
    def stroke(self) -> float:
        return float(abs(self.pin[1] - self.pin[0]))

    @property
    def swing(self) -> float:
        return 0.0 if self.rocker is None else float(abs(np.angle(self.rocker[1] / self.rocker[0], deg=True)))


def check_stroke(task: StrokeTask, subject: Subject) -> Outcome:
    ends = _ends(task, subject)
    travel = f"A stroke of {subject.length_text(ends.stroke)}" if task.slides else f"A swing of {ends.swing:.4g}°"
    unmet = dict([*_figures(task, subject, ends), *_places(task, subject, ends)])
    return Outcome(f"{travel}, with a time ratio of {ends.time_ratio:.4g}.", unmet)


def _ends(task: StrokeTask, subject: Subject) -> _Ends:
    study = subject.linkage
    output = "slider" if task.slides else "rocker"
    quality = study.quality if study.architecture == ("RRRP" if task.slides else "4R") else None
    if not (isinstance(study, PlanarStudy) and study.four_bar and quality and quality.time_ratio):
        raise TaskError(f"The task needs a crank that turns fully, and moves a {output} to and fro.")
    pose = study.mechanism.poses(np.array(quality.toggles))
    pivot, crank_pin, pin, rocker_pivot = (
        np.broadcast_to(pose.point(joint.point), 2) * subject.to_task_units for joint in study.four_bar.joints
    )
    is_rocker = GROUND in study.design.holders[study.four_bar.joints[-1].point] and not task.slides
    return _Ends(pin, crank_pin - pivot, pin - rocker_pivot if is_rocker else None, quality.time_ratio)


def _figures(task: StrokeTask, subject: Subject, ends: _Ends) -> Iterator[tuple[str, str]]:
    rocker_length = 0.0 if ends.rocker is None else float(abs(ends.rocker[0]))
    for key, name, wanted, measured, unit in (
        ("swing", "swing", task.swing, ends.swing, "°"),
        ("stroke", "stroke", task.stroke, ends.stroke, f" {subject.units}"),
        ("time_ratio", "time ratio", task.time_ratio, ends.time_ratio, ""),
        ("rocker_length", "rocker's length", task.rocker_length, rocker_length, f" {subject.units}"),
    ):
        if wanted and abs(measured - wanted) > _SAME_FIGURE * wanted:
            yield key, f"The {name} is {measured:.4g}{unit}, not {wanted:g}{unit}."


def _places(task: StrokeTask, subject: Subject, ends: _Ends) -> Iterator[tuple[str, str]]:
    """The ends may be met in either order, but in the same one by all that the task states."""
    yield from min((list(_places_in_order(task, subject, ends, order)) for order in ([0, 1], [1, 0])), key=len)


def _places_in_order(task: StrokeTask, subject: Subject, ends: _Ends, order: list[int]) -> Iterator[tuple[str, str]]:
    if task.ends:
        miss = abs(ends.pin[order] - task.ends).max()
        if miss > SAME_PLACE * subject.size:
            yield "positions", f"An end of the travel is {subject.length_text(miss)} from its position."
    for key, link, wanted, vectors in (
        ("angles", "rocker", task.angles, ends.rocker),
        ("dead_centres", "crank", task.dead_centres, ends.crank),
    ):
        if wanted and vectors is not None:
            miss = abs(np.angle(vectors[order] / [heading(angle) for angle in wanted], deg=True)).max()
            if miss > SAME_ANGLE:
                yield key, f"At an end of the travel, the {link} is {miss:.3g}° from its angle."
