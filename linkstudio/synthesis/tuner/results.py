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
from linkstudio.synthesis.cautions import transmission_cautions
from linkstudio.synthesis.check.output import Generator
from linkstudio.synthesis.check.subject import Subject
from linkstudio.synthesis.checked_results import with_verdict
from linkstudio.synthesis.function.task import FunctionTask
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.path.results import reported_score
from linkstudio.synthesis.path.task import PathTask
from linkstudio.synthesis.result import Solution
from linkstudio.synthesis.tune_task.measures import label_of, rounding, unit_of, with_unit
from linkstudio.synthesis.tuner.fits import FunctionFit, PosesFit
from linkstudio.synthesis.tuner.problem import Problem, Tick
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
        self._setup = setup = problem.setup
        space = problem.space
        unknowns, extras = np.split(row, [space.count])
        unknowns = space.within_reach(space.tidied(unknowns))
        self.design = setup.design if as_drawn else space.design_of(unknowns)
        placement = self._placement(np.append(unknowns, extras))
        self.task = setup.data | ({"placement": placement} if placement else {})
        self._study = study_of(replace(self.design, task=self.task, machine_tasks=()), setup.focus)
        tick()
        found = verdict(self._study)
        assert found
        self.verdict: Verdict = found
        tick()
        self.measures = metric_values(self._study, setup.metrics)
        tick()

    def _placement(self, row: Floats) -> dict[str, Any]:
        """How the design lies against its task, as the check wants to be told."""
        setup, fit = self._setup, self._problem.fit
        extras = row[None, self._problem.space.count :]
        if isinstance(fit, PosesFit):
            (heading,) = fit.drawn_heading(self._problem.task_motions(row), extras)
            held = [self.design.at[point] for point in self.design.links[str(setup.task.body)]]
            of_link = bearing(held[1] - held[0]) if len(held) > 1 else 0.0
            return {"angle": math.remainder(math.degrees(cmath.phase(heading)) - of_link, 360)}
        if isinstance(fit, FunctionFit) and isinstance(setup.task, FunctionTask):
            drawn = Generator(setup.task, Subject(study_of(self.design, setup.focus).steady, setup.task)).placement
            way = float(extras[0, 0]) * setup.per_input
            way /= 1.0 if setup.machine.input_unit == "°" else setup.scale
            return {"start": drawn["start"] + way} if "start" in drawn else {}
        return {}

    @cached_property
    def error(self) -> dict[str, Any]:
        """Of a measure, that is how far it is from the value to reach; 0 if there is none."""
        setup, found = self._setup, self.verdict
        if setup.goal:
            value = self.measures[0]
            miss = 0.0 if setup.wanted is None else abs((value or 0.0) - setup.wanted)
            return {"max": miss, "rms": miss, "unit": unit_of(setup.design, setup.goal)}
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
        has_ceased_to_turn = self._setup.turns_as_drawn and self._study.mechanism.steady.input_range is not None
        return len(self.verdict.unmet.keys() - _KEYS_OF_GOALS) + has_ceased_to_turn

    def gain_on(self, other: "Trial") -> int:
        """1 if it is nearer to the goal, -1 if it is further, and 0 if they are alike."""
        setup = self._setup
        if setup.goal and (own := self.measures[0]) is not None and (theirs := other.measures[0]) is not None:
            gains = {"raise": own - theirs, "lower": theirs - own}
            gain = gains.get(str(setup.aim), other.error["max"] - self.error["max"])
            return 0 if abs(gain) <= rounding(setup.design, setup.goal, theirs) else int(np.sign(gain))
        if setup.goal:
            return (self.measures[0] is not None) - (other.measures[0] is not None)
        if self._path_score > (1 + _SAME_ERROR) * other._path_score:
            return -1
        pairs = list(zip(self._errors, other._errors, strict=True))
        strays_less = (self.verdict.stray or 0.0) < _LESS_STRAY * (other.verdict.stray or 0.0)
        scores_better = self._path_score < (1 - _SAME_ERROR) * other._path_score
        if strays_less or scores_better or any(mine < (1 - _SAME_ERROR) * each for mine, each in pairs):
            return 1
        is_worse = any(mine > (1 + _SAME_ERROR) * each for mine, each in pairs)
        return -1 if is_worse else 0

    @property
    def _path_score(self) -> float:
        """By which the search for new linkages ranks them; 0 if the goal is no path."""
        task = self._setup.task
        if not isinstance(task, PathTask):
            return 0.0
        return reported_score(Outline(task), self.error) if "stray" in self.error else math.inf

    @property
    def cautions(self) -> list[str]:
        """What is amiss with it, although the task does not forbid it."""
        task, found = self._setup.task, self.verdict
        cautions = []
        if isinstance(task, PathTask) and found.stray:
            outline = Outline(task)
            if found.stray > max(_PLAIN_STRAY * outline.bulge * outline.size, _PLAIN_STRAY * self.error["max"]):
                stray = with_unit(found.stray, found.units)
                cautions.append(f"Between the points, the curve strays {stray} from their outline.")
        angle = found.transmission() or 0.0
        if angle > _IN_LINE and "min_transmission_angle" not in found.unmet:
            cautions += transmission_cautions(angle)
        return cautions

    @property
    def _errors(self) -> list[float]:
        """A fit trades these against each other. A function's method says which one counts."""
        if isinstance(task := self._setup.task, FunctionTask):
            return [self.error["rms" if task.by_rms else "max"]]
        return [self.error["max"], self.error["rms"], self.error.get("max_angle", 0.0)]

    def figures(self, sketch: "Trial") -> list[Figure]:
        """Those of the goal first."""
        design = self._setup.design
        figures = []
        if not self._setup.goal:
            labels = {"max": "worst error", "rms": "RMS error", "max_angle": "worst error in angle"}
            labels["stray"] = "stray from the outline"
            for key in (key for key in labels if key in self.error):
                before, after = (each.error.get(key, math.inf) for each in (sketch, self))
                values = (None if math.isinf(each) else each for each in (before, after))
                figures.append(Figure(labels[key], "°" if key == "max_angle" else self.error["unit"], *values))
        for metric, before, after in zip(self._setup.metrics, sketch.measures, self.measures, strict=True):
            figures.append(Figure(label_of(design, metric), unit_of(design, metric), before, after))
        label = "worst transmission angle"
        before, after = sketch.verdict.transmission(), self.verdict.transmission()
        if all(figure.label != label for figure in figures) and max(before or 0, after or 0) > _IN_LINE:
            figures.append(Figure(label, "°", before, after))
        return figures

    def solution(self, sketch: "Trial", notes: list[str]) -> Solution:
        setup, design = self._setup, self.design
        drawn = setup.design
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
        design, links = self.design, self._setup.machine.links
        others = [each for each in owned_tasks(design) if each.links and links.isdisjoint(each.links)]
        own = MachineTask(self.task, tuple(link for link in design.links if link in links))
        return with_tasks(design, [*others, own])
