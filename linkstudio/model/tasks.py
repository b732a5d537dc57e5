"""The tasks of a sketch, each with its machine alone."""

from dataclasses import replace
from typing import NamedTuple

from linkstudio.model.arrange import extract, transform
from linkstudio.model.design import Design, MachineTask
from linkstudio.model.edits import Part
from linkstudio.model.geometry import heading
from linkstudio.model.ownership import machine_of, machine_points, owned_tasks, with_tasks


class TaskedMachine(NamedTuple):
    """`alone` is the machine in its task's own coordinates, and carries the task as `Design.task`."""

    owned: MachineTask
    alone: Design


def tasks_of(design: Design) -> list[TaskedMachine]:
    return [TaskedMachine(owned, _alone(design, owned)) for owned in owned_tasks(design)]


def _alone(design: Design, owned: MachineTask) -> Design:
    if not design.machine_tasks and machine_points(design, owned.links) == design.points.keys():
        return design
    machine = extract(with_tasks(design, ()), [Part("link", link) for link in machine_of(design, owned.links)])
    machine = replace(machine, obstacles=design.obstacles)
    origin = complex(*owned.origin)
    if origin or owned.angle or owned.mirrored:
        turn = heading(owned.angle if owned.mirrored else -owned.angle)
        machine = transform(machine, machine.points, origin, turn, -origin, owned.mirrored, machine.obstacles)

    # A task speaks of the last traced point, which must not be that of a machine that was pinned on later.
    own_points = {point for link in owned.links for point in design.links[link]}
    traces = sorted(machine.traces, key=lambda point: point in own_points)
    return replace(machine, traces=tuple(traces), task=owned.task)


def forget_task(design: Design, owned: MachineTask) -> Design:
    return with_tasks(design, [other for other in owned_tasks(design) if other != owned])
