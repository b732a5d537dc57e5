"""Stacks with an eye to tasks: cures that keep a design's task, and how a search's results stack."""

from dataclasses import replace

from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import DesignError
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.fabrication.stacking.stack import Cure, Stack
from linkstudio.fabrication.stacking.stacker import stack_of
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import Design, check_number
from linkstudio.model.spherical import AnyDesign
from linkstudio.progress import Progress, quiet, share
from linkstudio.synthesis.carried import carried_tasks
from linkstudio.synthesis.check.stacking import kept_to
from linkstudio.synthesis.result import Solution, Synthesis

_STACKING = 0.9  # of the time, beside the cure from a task


def stack(
    design: AnyDesign,
    bar_width: float | None = None,
    hole: float | None = None,
    clearance: float | None = None,
    *,
    progress: Progress = quiet,
) -> Stack:
    """Give each link a layer, so that nothing collides over the whole motion, in the fewest layers.

    The sizes are in the design's units. What is not given is as the design's `build` says, or chosen to suit it.
    If no such stack exists, the result has the fewest `clashes`, and the `cures` that were found for them.
    """
    if not isinstance(design, Design):
        raise DesignError("A spherical linkage has no flat layers to stack.")
    for name, size in (("The bar width", bar_width), ("The hole", hole)):
        if size is not None:
            check_number(size, name)
            if size <= 0:
                raise DesignError(f"{name} must be greater than 0, not {size:g}.")
    if clearance is not None:
        check_number(clearance, "The clearance")
        if clearance < 0:
            raise DesignError(f"The clearance must be 0 or more, not {clearance:g}.")
    return stack_for_tasks(Machines(design).programmed(), PartSizes(bar_width, hole, clearance=clearance), progress)


def stack_for_tasks(machines: Machines, sizes: PartSizes, progress: Progress = quiet) -> Stack:
    """As `stack_of`, but that a task's own range is the first cure, and that no limited swing spoils a task."""
    found = stack_of(machines, sizes, share(progress, 0, _STACKING))
    design = machines.design
    if not found.clashes or not (design.task or design.machine_tasks):
        return found
    unmet = _unmet(design)
    own = _task_range(design, sizes, share(progress, _STACKING, 1))
    cures = tuple(cure for cure in (*own, *found.cures) if cure.kind != "swing" or _unmet(cure.design) <= unmet)
    is_outside = any(cure is each for cure in cures for each in own)
    clashes = tuple(clash._replace(cures=cures) for clash in found.clashes)
    return replace(found, clashes=clashes, clashes_beyond_task=is_outside)


def _unmet(design: Design) -> set[tuple[int, str]]:
    tasks = carried_tasks(PlanarStudy(design))
    return {(number, key) for number, each in enumerate(tasks) for key in each.verdict.unmet}


def _task_range(design: Design, sizes: PartSizes, progress: Progress) -> list[Cure]:
    """The cure that keeps a machine to its task, if that is one."""
    for carried in carried_tasks(PlanarStudy(design)):
        if not carried.span or not isinstance(carried.in_sketch, PlanarStudy):
            continue
        machine = carried.in_sketch.mechanism
        limited = kept_to(machine, carried.span)
        if limited and not stack_of(Machines(limited).programmed(), sizes, progress, with_cures=False).clashes:
            assert machine.drive
            return [Cure("swing", f"Limit {machine.drive.label} to its task's range.", limited)]
    return []


def with_layers(found: Synthesis, progress: Progress = quiet) -> Synthesis:
    """Each planar result's details get its `layers`, or None if it cannot be stacked, and whether it `needs_stops`."""
    from linkstudio.synthesis.verdict import task_layers  # with every kind of task

    def described(solution: Solution) -> Solution:
        if not isinstance(solution.design, Design) or not solution.design.task:
            return solution
        layers = task_layers(PlanarStudy(solution.design), lambda fraction, partial=None: progress(1.0))
        details = {"layers": layers and layers.number, "needs_stops": bool(layers and layers.needs_stops)}
        return replace(solution, details=solution.details | details)

    return replace(found, solutions=[described(each) for each in found.solutions])
