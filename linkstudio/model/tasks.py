"""The tasks of a sketch, each with its machine alone."""

from dataclasses import replace
from typing import NamedTuple

from linkstudio.model.arrange import extract, transform
from linkstudio.model.design import GROUND, Design, Drive, Gear, MachineTask
from linkstudio.model.edits import Part
from linkstudio.model.gears import carrier_of
from linkstudio.model.geometry import heading
from linkstudio.model.ownership import machine_links, machine_of, machine_points, owned_tasks, with_tasks

_SKETCH_KEYS = ("sketch", "point", "body", "output", "goal")  # of a task that speaks of the user's whole machine


class TaskedMachine(NamedTuple):
    """`alone` is the machine in its task's own coordinates, and carries the task as `Design.task`."""

    owned: MachineTask
    alone: Design


def tasks_of(design: Design) -> list[TaskedMachine]:
    return [TaskedMachine(owned, _alone(design, owned)) for owned in owned_tasks(design)]


class _Linkage(NamedTuple):
    links: tuple[str, ...]
    drives: tuple[Drive, ...]


def _geared_linkage(design: Design, owned: MachineTask) -> _Linkage | None:
    """The linkage that was made for a task, if it has since been geared to others: they are no part of the task."""
    if not design.gears or any(owned.task.get(key) for key in _SKETCH_KEYS):
        return None
    whole = machine_of(design, owned.links)
    linkages = [each for each in machine_links(design, through_gears=False) if set(each) <= set(whole)]
    if len(linkages) < 2:
        return None

    def likelihood(links: tuple[str, ...]) -> tuple[bool, list[bool], int]:
        named = len(set(links) & set(owned.links))
        return named > 1, [not set(links).isdisjoint(design.holders[point]) for point in design.traces[::-1]], named

    links = max(linkages, key=likelihood)
    drives = tuple(each for each in _drives_through_gears(design) if each.link in links)
    own = tuple(each for each in design.drives if (each.link or design.slides[each.slide or ""].link) in links)
    return _Linkage(links, own or drives[:1]) if own or drives else None


def _drives_through_gears(design: Design) -> list[Drive]:
    """For each link that wheels on fixed axles turn, a drive that would turn it alike."""
    drives = [each for each in design.drives if each.link and each.base == GROUND]
    pairs = [each for each in design.gears.values() if isinstance(each, Gear) and carrier_of(design, each) == GROUND]
    for drive in drives:  # the list grows along each train
        for pair in pairs:
            for (turning, turned), ratio in ((pair.links, pair.ratio), (pair.links[::-1], 1 / pair.ratio)):
                if turning == drive.link and all(each.link != turned for each in drives):
                    low, high = sorted(ratio * stop for stop in drive.limits or (0, 0))
                    drives.append(Drive(turned, speed=ratio * drive.speed, limits=drive.limits and (low, high)))
    return drives


def _alone(design: Design, owned: MachineTask) -> Design:
    geared = _geared_linkage(design, owned)
    if not geared and not design.machine_tasks and machine_points(design, owned.links) == design.points.keys():
        return design
    links = geared.links if geared else machine_of(design, owned.links)
    machine = extract(with_tasks(design, ()), [Part("link", link) for link in links])
    machine = replace(machine, obstacles=design.obstacles, drives=geared.drives if geared else machine.drives)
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
