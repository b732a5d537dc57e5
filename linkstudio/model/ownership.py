"""Which machine of a sketch each of its tasks belongs to.

`Design.task` names no machine, and belongs to the likeliest. `Design.machine_tasks` name theirs. Edits work on
`owned_tasks`, in which all do, and `with_tasks` puts one back in `Design.task` if nothing is lost by that.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from linkstudio.model.design import GROUND, Design, MachineTask
from linkstudio.model.gears import geared_links
from linkstudio.model.geometry import bearing, heading

OUTPUT = "output"  # the link or slide that gives a function, unless the task or its placement names another
_UNMOVED = 1e-12  # of the design's size, or in radians: the round-off of a move there and back
_FOUR_BAR_LINKS = 3  # beside the ground
_PLACE_KEYS = ("poses", "positions", "fixed_pivots", "regions", "moving_regions")
_DIRECTION_KEYS = ("angles", "dead_centres", "max_size")  # these are measured along the axes


def machine_links(design: Design, through_gears: bool = True) -> list[tuple[str, ...]]:
    """The moving links, in sets that share nothing but the ground and its pivots. All are in the design's order."""
    joints = [holders for holders in design.holders.values() if GROUND not in holders]
    joints += [(slide.link, slide.guide) for slide in design.slides.values()]
    joints += [geared_links(design, gear) for gear in design.gears.values() if through_gears]
    joints += [(drive.link, drive.base) for drive in design.drives if drive.link]
    neighbours: dict[str, set[str]] = {link: set() for link in design.links}
    for joined in joints:
        for link in joined:
            neighbours[link].update(joined)
    order = {link: place for place, link in enumerate(design.links)}
    seen = {GROUND}
    machines = []
    for start in design.links:
        if start in seen:
            continue
        seen.add(start)
        links = [start]
        for link in links:  # the list grows until it has no more neighbours
            links += neighbours[link] - seen
            seen |= neighbours[link]
        machines.append(tuple(sorted(links, key=order.__getitem__)))
    return machines


def machine_of(design: Design, links: Collection[str]) -> tuple[str, ...]:
    """These links, and all that they are joined to."""
    return tuple(link for machine in machine_links(design) if not set(machine).isdisjoint(links) for link in machine)


def machine_names(design: Design) -> dict[str, str]:
    """For each moving link, the name of its machine, after its driven link or else its first. Empty, if there is
    but one machine."""
    machines = machine_links(design)
    if len(machines) < 2:
        return {}
    driven = {drive.link for drive in design.drives}
    names: dict[str, str] = {}
    for links in machines:
        first = next((link for link in links if link in driven), links[0])
        names |= dict.fromkeys(links, f"{first} machine")
    return names


def pinned_machine(design: Design, link: str) -> tuple[str, ...]:
    """A link, and all that it is joined to other than by gears, belts and racks."""
    return next((machine for machine in machine_links(design, through_gears=False) if link in machine), ())


def machine_points(design: Design, links: Collection[str]) -> set[str]:
    return {point for link in machine_of(design, links) for point in design.links[link]}


def _output_of(task: Mapping[str, Any]) -> str | None:
    """The link or slide that a function task names. That of a four-bar, whose placement has no start, names none."""
    placement = task.get("placement")
    has_start = isinstance(placement, dict) and "start" in placement
    name = task.get(OUTPUT, task["placement"].get(OUTPUT, OUTPUT) if has_start else None)
    return name if isinstance(name, str) else None


def _likeliest_owner(design: Design, task: Mapping[str, Any], others: Iterable[MachineTask]) -> tuple[str, ...]:
    """Of the machines that have no task: that of its traced point or its output, or else the last four-bar."""
    taken = {link for other in others for link in other.links}
    free = [machine for machine in machine_links(design) if taken.isdisjoint(machine)]
    if task.get("task") in ("path", "motion"):
        for point in reversed([*design.traces, *(name for name in design.points if name == task.get("point"))]):
            for machine in free:
                if not set(machine).isdisjoint(design.holders[point]):
                    return machine
    if output := _output_of(task):
        link = design.slides[output].link if output in design.slides else output
        for machine in free:
            if link in machine:
                return machine
    four_bars = [machine for machine in free if len(machine) == _FOUR_BAR_LINKS]
    return (four_bars or free or [()])[-1]


def owned_tasks(design: Design) -> list[MachineTask]:
    """All the design's tasks, with `Design.task` last. That has no links if there is no machine for it."""
    tasks = list(design.machine_tasks)
    if design.task:
        tasks.append(MachineTask(design.task, _likeliest_owner(design, design.task, tasks)))
    return tasks


def with_tasks(design: Design, tasks: Iterable[MachineTask]) -> Design:
    """The design with these tasks in place of its own."""
    named = list(tasks)
    plain = next((each for each in named if not each.links), None)
    for candidate in reversed(named):
        if plain is None and _lies_as_stated(design, candidate) and not _is_geared_to_more(design, candidate):
            others = [each for each in named if each is not candidate]
            if _likeliest_owner(design, candidate.task, others) == machine_of(design, candidate.links):
                plain = candidate
    task = plain.task if plain else None
    machine_tasks = tuple(each for each in named if each is not plain and each.links)
    if task is design.task and machine_tasks == design.machine_tasks:
        return design
    return replace(design, task=task, machine_tasks=machine_tasks)


def _is_geared_to_more(design: Design, owned: MachineTask) -> bool:
    """Whether its machine has a further linkage, from which only the task's `links` tell its own."""
    if not design.gears:
        return False
    others = set(machine_of(design, owned.links)) - set(owned.links)
    return any(len(each) > 1 and others.issuperset(each) for each in machine_links(design, through_gears=False))


def _lies_as_stated(design: Design, owned: MachineTask) -> bool:
    """Whether the task reads the same in the sketch's coordinates as in its own."""
    task = owned.task
    has_places = task.get("task") == "path" or any(task.get(key) for key in _PLACE_KEYS)
    has_directions = has_places or any(task.get(key) for key in _DIRECTION_KEYS)
    shifted = abs(complex(*owned.origin)) > _UNMOVED * design.size
    turned = abs(heading(owned.angle) - 1) > _UNMOVED
    return not (owned.mirrored or (has_places and shifted) or (has_directions and turned))


def remaining_tasks(design: Design, links: Collection[str]) -> list[MachineTask]:
    """The tasks, once only these links are left. A task goes with the last link of its machine."""
    remaining = []
    for owned in owned_tasks(design):
        kept = tuple(link for link in machine_of(design, owned.links) if link in links)
        named = tuple(link for link in owned.links if link in links)
        if kept or not owned.links:
            remaining.append(replace(owned, links=named or kept))
    return remaining


def moved_task(
    owned: MachineTask, about: complex = 0, turn: complex = 1, shift: complex = 0, mirror: bool = False
) -> MachineTask:
    """The task after its machine has been moved as `arrange.transform` does it."""

    def image(vector: complex) -> complex:
        return turn * (vector.conjugate() if mirror else vector)

    origin = about + image(complex(*owned.origin) - about) + shift
    angle = bearing(image(heading(owned.angle)))
    return replace(owned, origin=(origin.real, origin.imag), angle=angle, mirrored=owned.mirrored != mirror)


def renamed_task(
    task: Mapping[str, Any],
    point: Callable[[str], str],
    link: Callable[[str], str],
    slide: Callable[[str], str],
    obstacle: Callable[[str], str] = str,
) -> Mapping[str, Any]:
    """The task with the new names of the parts that it speaks of; the same one, if it has none."""

    def measuring(entry: object) -> object:
        """A goal or a limit, whose measure is `of` a part of any kind."""
        if isinstance(entry, dict) and isinstance(entry.get("of"), str):
            is_obstacle = entry.get("measure") == "clearance"
            return entry | {"of": obstacle(entry["of"]) if is_obstacle else point(link(slide(entry["of"])))}
        return entry

    changed = dict(task)
    if "goal" in task:
        changed["goal"] = measuring(task["goal"])
    if isinstance(task.get("limits"), list):
        changed["limits"] = [measuring(each) for each in task["limits"]]
    for key, new_name in (("point", point), ("body", link)):
        if isinstance(task.get(key), str):
            changed[key] = new_name(task[key])
    if isinstance(kept := task.get("keep"), list | tuple):
        changed["keep"] = type(kept)(point(name) if isinstance(name, str) else name for name in kept)
    for key, new_name in (("point_reach", point), ("slide_reach", slide)):
        if isinstance(task.get(key), dict):
            changed[key] = {new_name(name): reach for name, reach in task[key].items()}
    if (output := _output_of(task)) and (new_output := link(slide(output))) != output:
        changed |= {OUTPUT: new_output} if OUTPUT in task else {"placement": task["placement"] | {OUTPUT: new_output}}
    return task if changed == task else changed


def tasks_carried_along(before: Design, after: Design) -> Design:
    """`after` has some points elsewhere. If a whole machine has been shifted, its task goes with it."""
    tasks = owned_tasks(before)
    if not tasks:
        return after
    for index, owned in enumerate(tasks):
        shifts = [after.at[point] - before.at[point] for point in machine_points(before, owned.links)]
        reach = abs(before.centre) + before.size + abs(shifts[0]) if shifts else 0.0
        if shifts and shifts[0] and all(abs(shift - shifts[0]) <= _UNMOVED * reach for shift in shifts):
            tasks[index] = moved_task(owned, shift=shifts[0])
    return with_tasks(after, tasks)


def owners_kept(before: Design, after: Design) -> Design:
    """After any edit: `Design.task` stays with its machine, although another may have become likelier."""
    tasks = owned_tasks(after)
    if after.task and after.task is before.task and after.machine_tasks == before.machine_tasks:
        owner = owned_tasks(before)[-1]
        if owner.links and after.links.keys() >= set(owner.links):
            tasks[-1] = owner
    return with_tasks(after, tasks) if tasks else after
