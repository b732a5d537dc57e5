"""One tuning of a sketch: the task that is sent off, and what its results mean for the sketch."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from linkstudio.analysis.measures.metrics import metric_values
from linkstudio.analysis.study import PlanarStudy
from linkstudio.model.arrange import transform
from linkstudio.model.design import Design, MachineTask
from linkstudio.model.geometry import heading
from linkstudio.model.ownership import owned_tasks, with_tasks
from linkstudio.model.schema import to_data
from linkstudio.synthesis.result import Solution
from linkstudio.synthesis.tuning.measures import Tunable, metric_named, with_unit
from linkstudio.synthesis.verdict import verdict

_NO_CHANGE = 5e-4  # relative; it would read as 0.0%


class Figure(NamedTuple):
    name: str
    before: str
    after: str
    change: str = ""


class Proposal(NamedTuple):
    study: PlanarStudy  # of the sketch as it would be
    figures: list[Figure]
    unmet: list[str]


class Trial(NamedTuple):
    """`placed` is the goal and its place in the sketch, if the goal is a task. The `measures` are the goal, if it is
    one, and then the limits. With `keeps_tasks`, the sketch's own are not given up for this one."""

    before: PlanarStudy
    entries: Mapping[str, Any]
    placed: MachineTask | None
    measures: Sequence[Tunable]
    keeps_tasks: bool

    @property
    def task(self) -> dict[str, Any]:
        return {**self.entries, "sketch": to_data(self._in_task_plane())}

    @property
    def _shifted(self) -> MachineTask | None:
        """The task, unless its coordinates are the sketch's."""
        placed = self.placed
        return placed if placed and (any(placed.origin) or placed.angle or placed.mirrored) else None

    def _in_task_plane(self) -> Design:
        sketch = with_tasks(self.before.design, ())
        if not (placed := self._shifted):
            return sketch
        origin = complex(*placed.origin)
        turn = heading(placed.angle if placed.mirrored else -placed.angle)
        return transform(sketch, sketch.points, origin, turn, -origin, placed.mirrored)

    def _in_sketch(self, tuned: Design) -> Design:
        if placed := self._shifted:
            tuned = transform(tuned, tuned.points, 0, heading(placed.angle), complex(*placed.origin), placed.mirrored)
        if self.keeps_tasks:
            return with_tasks(tuned, owned_tasks(self.before.design))
        own_links = {link for owned in owned_tasks(tuned) for link in owned.links}
        others = [owned for owned in owned_tasks(self.before.design) if own_links.isdisjoint(owned.links)]
        return with_tasks(tuned, [*others, *owned_tasks(tuned)]) if others else tuned

    def proposal(self, solution: Solution) -> Proposal:
        assert isinstance(solution.design, Design)
        study = PlanarStudy(self._in_sketch(solution.design), self.before.focus)
        wanted = [metric_named(study.design, each.measure, each.of) for each in self.measures]
        figures = [self._error_figure(solution)] if self.placed else []
        for each, value in zip(self.measures, metric_values(study, wanted), strict=True):
            figures.append(_figure(each.label, each.value, value, each.unit))
        return Proposal(study, [*dict.fromkeys(figures), self._move_figure(study.design)], [*solution.unmet.values()])

    def _error_figure(self, solution: Solution) -> Figure:
        found = verdict(PlanarStudy(replace(self._in_task_plane(), task=solution.design.task)))
        errors = [*found.misses[:1], *(abs(fit.error) for fit in found.fits[:1])] if found else []
        before = float(errors[0].max()) if errors and (errors[0] >= 0).all() else None
        return _figure("worst error", before, solution.error["max"], solution.error["unit"])

    def _move_figure(self, tuned: Design) -> Figure:
        sketch = self.before.design
        moves = {point: abs(tuned.at[point] - sketch.at[point]) for point in sketch.points}
        furthest = max(moves, key=moves.__getitem__)
        return Figure(f"furthest move, of {furthest}", "", with_unit(moves[furthest], sketch.units))


def _figure(name: str, before: float | None, after: float | None, unit: str) -> Figure:
    texts = ("–" if value is None else with_unit(value, unit) for value in (before, after))
    change = ""
    if before and after is not None:
        share = (after - before) / abs(before)
        change = f"{share:+.1%}".replace("-", "−") if abs(share) > _NO_CHANGE else "same"
    return Figure(name, next(texts), next(texts), change)
