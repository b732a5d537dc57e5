"""One tuning of a sketch: the task that is sent off, and what its results mean for the sketch."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from linkstudio.analysis.study import PlanarStudy
from linkstudio.model.arrange import transform
from linkstudio.model.design import Design, MachineTask
from linkstudio.model.geometry import heading
from linkstudio.model.ownership import owned_tasks, with_tasks
from linkstudio.model.schema import to_data
from linkstudio.synthesis.result import Synthesis
from linkstudio.synthesis.tuner.results import Figure


class Proposal(NamedTuple):
    study: PlanarStudy  # of the sketch as it would be
    figures: list[Figure]
    unmet: list[str]
    cautions: list[str]
    remarks: str
    is_changed: bool


class TuneRun(NamedTuple):
    """`placed` is the goal and its place in the sketch, if the goal is a task.

    With `keeps_tasks`, the sketch's own are not given up for this one.
    """

    before: PlanarStudy
    entries: Mapping[str, Any]
    placed: MachineTask | None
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
        return transform(sketch, sketch.points, origin, turn, -origin, placed.mirrored, sketch.obstacles)

    def _in_sketch(self, tuned: Design) -> Design:
        if placed := self._shifted:
            tuned = transform(
                tuned, tuned.points, 0, heading(placed.angle), complex(*placed.origin), placed.mirrored, tuned.obstacles
            )
        if self.keeps_tasks:
            return with_tasks(tuned, owned_tasks(self.before.design))
        own_links = {link for owned in owned_tasks(tuned) for link in owned.links}
        others = [owned for owned in owned_tasks(self.before.design) if own_links.isdisjoint(owned.links)]
        return with_tasks(tuned, [*others, *owned_tasks(tuned)]) if others else tuned

    def proposal(self, found: Synthesis) -> Proposal:
        solution = found.solutions[0]
        assert isinstance(solution.design, Design)
        study = PlanarStudy(self._in_sketch(solution.design), self.before.focus)
        figures = [Figure(**each) for each in solution.details["figures"]]
        remarks = found.message
        for figure in figures:
            remarks = remarks.replace(figure.sentence(), "")  # the table says it
        cautions = solution.details["cautions"]
        for caution in cautions:
            remarks = remarks.replace(caution, "")
        is_changed = bool(solution.details["moved"] or solution.details["turned"])
        return Proposal(study, figures, [*solution.unmet.values()], cautions, " ".join(remarks.split()), is_changed)
