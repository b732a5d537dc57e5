"""A row of unknowns as a checked design, with its figures beside those of the sketch."""

import cmath
import math
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from linkstudio.analysis.measures.metrics import metric_values
from linkstudio.analysis.study import study_of
from linkstudio.model.design import Design, MachineTask
from linkstudio.model.geometry import Floats, bearing
from linkstudio.model.ownership import owned_tasks, with_tasks
from linkstudio.synthesis.check.output import Generator
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.checked_results import with_verdict
from linkstudio.synthesis.function.task import FunctionTask
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.path.results import reported_score
from linkstudio.synthesis.path.task import PathTask
from linkstudio.synthesis.result import Solution
from linkstudio.synthesis.tuner.brief import POOR_ANGLE
from linkstudio.synthesis.tuner.fits import FunctionFit, PosesFit
from linkstudio.synthesis.tuner.problem import Problem, Tick
from linkstudio.synthesis.tuning.measures import label_of, rounding, unit_of, with_unit
from linkstudio.synthesis.verdict import Verdict, verdict

_KEYS_OF_GOALS = {"goal", "poses", "tolerances", "at", "max_error"}
_IN_LINE = 0.1  # degrees: a transmission angle that is less is that of a dead point or a change point
_LESS_STRAY = 0.5  # a smaller gain may be only that of cutting the corners between the points of a path
_PLAIN_STRAY = 1.5  # times the bulge of a smooth curve, or the worst error: the eye takes more for a detour
_SAME_ERROR = 1e-3  # of an error: a smaller gain or loss is none


class Figure(NamedTuple):
    """Of the sketch, and of the result; None where there is no such value."""

    label: str
    unit: str
    before: float | None
    after: float | None

    def sentence(self) -> str:
        before, after = ("none" if each is None else with_unit(each, self.unit) for each in (self.before, self.after))
        return (
            f"The {self.label} stays {after}."
            if before == after
            else f"The {self.label} goes from {before} to {after}."
        )


class Trial:
    """A variant, measured by the engine and the one check. Raises `DesignError` if it is no sound design."""

    def __init__(self, problem: Problem, row: Floats, tick: Tick, as_drawn: bool = False) -> None:
        tick()
        self.row = row
        self._problem = problem
        self._brief = brief = problem.brief
        leeway = problem.leeway
        unknowns, extras = np.split(row, [leeway.count])
        unknowns = leeway.within_reach(leeway.tidied(unknowns))
        self.design = brief.design if as_drawn else leeway.design_of(unknowns)
        placement = self._placement(np.append(unknowns, extras))
        self.task = brief.data | ({"placement": placement} if placement else {})
        self._study = study_of(replace(self.design, task=self.task, machine_tasks=()), brief.focus)
        tick()
        found = verdict(self._study)
        assert found
        self.verdict: Verdict = found
        tick()
        self.measures = metric_values(self._study, brief.metrics)
        tick()

    def _placement(self, row: Floats) -> dict[str, Any]:
        """How the design lies against its task, as the check wants to be told."""
        brief, fit = self._brief, self._problem.fit
        extras = row[None, self._problem.leeway.count :]
        if isinstance(fit, PosesFit):
            (heading,) = fit.drawn_heading(self._problem.task_motions(row), extras)
            held = [self.design.at[point] for point in self.design.links[str(brief.task.body)]]
            of_link = bearing(held[1] - held[0]) if len(held) > 1 else 0.0
            return {"angle": math.remainder(math.degrees(cmath.phase(heading)) - of_link, 360)}
        if isinstance(fit, FunctionFit) and isinstance(brief.task, FunctionTask):
            drawn = Generator(brief.task, Subject(study_of(self.design, brief.focus).steady, brief.task)).placement
            way = float(extras[0, 0]) * brief.per_input
            way /= 1.0 if brief.machine.input_unit == "°" else brief.scale
            return {"start": drawn["start"] + way} if "start" in drawn else {}
        return {}

    @cached_property
    def error(self) -> dict[str, Any]:
        """Of a measure, that is how far it is from the value to reach; 0 if there is none."""
        brief, found = self._brief, self.verdict
        if brief.goal:
            value = self.measures[0]
            miss = 0.0 if brief.wanted is None else abs((value or 0.0) - brief.wanted)
            return {"max": miss, "rms": miss, "unit": unit_of(brief.design, brief.goal)}
        if found.fits and found.fits[0].assembles:
            return dict(found.fits[0].figures())
        if not found.misses:
            return {"max": math.inf, "rms": math.inf, "unit": found.units}
        distances, *degrees = found.misses
        error = {"max": float(distances.max()), "rms": math.sqrt(np.mean(distances**2)), "unit": found.units}
        if found.stray is not None:
            error["stray"] = found.stray
        return error | {"max_angle": float(degrees[0].max())} if degrees else error

    @property
    def broken(self) -> int:
        """How many of the task's limits it breaks."""
        has_ceased_to_turn = self._brief.turns_as_drawn and self._study.mechanism.steady.input_range is not None
        return len(self.verdict.unmet.keys() - _KEYS_OF_GOALS) + has_ceased_to_turn

    def gain_on(self, other: "Trial") -> int:
        """1 if it is nearer to the goal, -1 if it is further, and 0 if they are alike."""
        brief = self._brief
        if brief.goal and (own := self.measures[0]) is not None and (theirs := other.measures[0]) is not None:
            gains = {"raise": own - theirs, "lower": theirs - own}
            gain = gains.get(str(brief.aim), other.error["max"] - self.error["max"])
            return 0 if abs(gain) <= rounding(brief.design, brief.goal, theirs) else int(np.sign(gain))
        if brief.goal:
            return (self.measures[0] is not None) - (other.measures[0] is not None)
        if self._path_score > (1 + _SAME_ERROR) * other._path_score:
            return -1
        pairs = list(zip(self._errors, other._errors, strict=True))
        strays_less = (self.verdict.stray or 0.0) < _LESS_STRAY * (other.verdict.stray or 0.0)
        scores_better = self._path_score < (1 - _SAME_ERROR) * other._path_score
        if strays_less or scores_better or any(mine < (1 - _SAME_ERROR) * each for mine, each in pairs):
            return 1
        return -any(mine > (1 + _SAME_ERROR) * each for mine, each in pairs)

    @property
    def _path_score(self) -> float:
        """By which the search for new linkages ranks them; 0 if the goal is no path."""
        task = self._brief.task
        if not isinstance(task, PathTask):
            return 0.0
        return reported_score(Outline(task), self.error) if "stray" in self.error else math.inf

    @property
    def cautions(self) -> list[str]:
        """What is amiss with it, although the task does not forbid it."""
        task, found = self._brief.task, self.verdict
        cautions = []
        if isinstance(task, PathTask) and found.stray:
            outline = Outline(task)
            if found.stray > max(_PLAIN_STRAY * outline.bulge * outline.size, _PLAIN_STRAY * self.error["max"]):
                stray = with_unit(found.stray, found.units)
                cautions.append(f"Between the points, the curve strays {stray} from their outline.")
        angle = found.transmission() or 0.0
        if _IN_LINE < angle < POOR_ANGLE and "min_transmission_angle" not in found.unmet:
            cautions.append(f"The transmission angle falls to {math.floor(angle)}°; under {POOR_ANGLE:g}° it may jam.")
        return cautions

    @property
    def _errors(self) -> list[float]:
        """A fit trades these against each other. A function's method says which one counts."""
        if isinstance(task := self._brief.task, FunctionTask):
            return [self.error["rms" if task.by_rms else "max"]]
        return [self.error["max"], self.error["rms"], self.error.get("max_angle", 0.0)]

    def figures(self, sketch: "Trial") -> list[Figure]:
        """Those of the goal first."""
        design = self._brief.design
        figures = []
        if not self._brief.goal:
            labels = {"max": "worst error", "rms": "RMS error", "max_angle": "worst error in angle"}
            labels["stray"] = "stray from the outline"
            for key in (key for key in labels if key in self.error):
                before, after = (each.error.get(key, math.inf) for each in (sketch, self))
                values = (None if math.isinf(each) else each for each in (before, after))
                figures.append(Figure(labels[key], "°" if key == "max_angle" else self.error["unit"], *values))
        for metric, before, after in zip(self._brief.metrics, sketch.measures, self.measures, strict=True):
            figures.append(Figure(label_of(design, metric), unit_of(design, metric), before, after))
        label = "worst transmission angle"
        before, after = sketch.verdict.transmission(), self.verdict.transmission()
        if all(figure.label != label for figure in figures) and max(before or 0, after or 0) > _IN_LINE:
            figures.append(Figure(label, "°", before, after))
        return figures

    def solution(self, sketch: "Trial", notes: list[str]) -> Solution:
        brief, design = self._brief, self.design
        drawn = brief.design
        moved = {point: abs(place - drawn.at[point]) for point, place in design.at.items()}
        turned = {name: slide.angle - drawn.slides[name].angle for name, slide in design.slides.items()}
        details = {
            "figures": [figure._asdict() for figure in self.figures(sketch)],
            "moved": {point: distance for point, distance in moved.items() if distance},
            "turned": {name: angle for name, angle in turned.items() if angle},
            "notes": notes,
            "cautions": self.cautions,
        }
        alone = with_verdict(Solution(self._study.design, self.error, details=details), self.verdict)
        return replace(alone, design=self._carrying_its_task())

    def _carrying_its_task(self) -> Design:
        """In place of any that its machine had. Those of other machines stay."""
        design, links = self.design, self._brief.machine.links
        others = [each for each in owned_tasks(design) if each.links and links.isdisjoint(each.links)]
        own = MachineTask(self.task, tuple(link for link in design.links if link in links))
        return with_tasks(design, [*others, own])
