"""The tasks that a design carries, each judged on its own machine."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.model.design import GROUND, MachineTask
from linkstudio.model.ownership import machine_of
from linkstudio.model.tasks import tasks_of

if TYPE_CHECKING:
    from linkstudio.synthesis.verdict import Verdict

_NEAR_A_FOLD = 10.0  # degrees of transmission angle; links that all but fold flat have less as they pass there


class CarriedTask:
    """`alone` studies the task's machine by itself and steadily, and `in_sketch` the sketch with it under study.

    `in_sketch` is None if the machine cannot be studied there, because it neither runs nor is a four-bar.
    """

    def __init__(self, owned: MachineTask, alone: Study, in_sketch: Study | None) -> None:
        self.owned = owned
        self.alone = alone.steady
        self.in_sketch = in_sketch

    @property
    def task(self) -> Mapping[str, Any]:
        return self.owned.task

    @cached_property
    def verdict(self) -> Verdict:
        from linkstudio.synthesis.verdict import verdict  # with every kind of task, which most designs do without

        found = verdict(self.alone)
        assert found
        return found

    @property
    def unmet_lines(self) -> list[str]:
        """A sentence for each requirement that is not met, unless the summary says the same."""
        return [f"Not met: {words}" for words in self.verdict.unmet.values() if words != self.verdict.summary]

    @property
    def is_met_clear_of_folds(self) -> bool:
        """Whether the machine does its task without coming near a pose in which its links lie in line."""
        return not self.verdict.unmet and (self.verdict.transmission() or 0.0) > _NEAR_A_FOLD

    @cached_property
    def span(self) -> tuple[float, float] | None:
        """The task's start and end on the machine's circuit in the sketch; None if it takes the whole circuit,
        or if that circuit is a program's."""
        if self.in_sketch and self.in_sketch.movement is not self.in_sketch.steady.movement:
            return None
        span = self.verdict.span
        if not span or span[0] == span[1] or not self.in_sketch or not self.in_sketch.movement.circuit.moves:
            return None
        if isinstance(self.in_sketch, PlanarStudy) and isinstance(self.alone, PlanarStudy):
            own, whole = self.alone.mechanism, self.in_sketch.mechanism
            if own.links != whole.links:  # it is geared to more, so only its own crank has the same travel
                return span if own.drive == whole.drive and own.drive and own.drive.link else None
        # A slider's travel is in proportion to the size of the whole sketch.
        scale = self.in_sketch.movement.circuit.length / self.alone.movement.circuit.length
        return scale * span[0], scale * span[1]


@lru_cache(8)
def carried_tasks(study: Study) -> list[CarriedTask]:
    if not isinstance(study, PlanarStudy):
        task = study.subject.task
        return [CarriedTask(MachineTask(task, ()), study, study)] if task else []
    carried = []
    for owned, alone in tasks_of(study.design):
        if alone is study.design:
            carried.append(CarriedTask(owned, study, study))
            continue
        links = machine_of(study.design, owned.links)
        studies = (each for each in study.of_each_machine if not each.mechanism.links.isdisjoint(links))
        carried.append(CarriedTask(owned, PlanarStudy(alone), next(studies, None)))
    return carried


def own_task(study: Study) -> CarriedTask | None:
    """That of the machine under study."""
    return next((each for each in reversed(carried_tasks(study)) if each.in_sketch is study), None)


def shown_task(study: Study) -> CarriedTask | None:
    """The machine's own. Failing that the last, if no machine has been chosen or the task's machine cannot be."""
    others = [each for each in carried_tasks(study) if study.focus == GROUND or not each.in_sketch]
    return own_task(study) or (others[-1] if others else None)


def is_tuning(task: Mapping[str, Any]) -> bool:
    """Whether a carried task is that of a tuned sketch, and not of a wizard's linkage."""
    return task.get("task") == "tune" or any(task.get(key) for key in ("point", "body", "output"))
