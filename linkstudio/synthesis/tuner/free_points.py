"""Which points and slides of a sketch are free to move, and how far."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from linkstudio.analysis.measures.metrics import OF_DRIVES, OF_MEASURES, MetricKind
from linkstudio.errors import listing
from linkstudio.kinematics.skeleton import GROUND_BODY
from linkstudio.model.design import GROUND
from linkstudio.model.ownership import machine_points
from linkstudio.synthesis.check.members import pins_of
from linkstudio.synthesis.check.outcome import SAME_PLACE
from linkstudio.synthesis.tune_task.task import usual_reach
from linkstudio.synthesis.tuner.design_space import DesignSpace
from linkstudio.synthesis.tuner.invariants import Invariant, invariants_of, placing
from linkstudio.synthesis.tuner.setup import Infeasible, Setup

_ANY_TURN = 180.0  # degrees
_PROBES = 8  # variants that tell whether special geometry survives
_PROBE_SPREAD = 0.003  # of the size
_PROBE_POSES = 91
_CLEAR_OF_THE_ENDS = 0.7  # of the inputs between dead points, which move a little in every variant


def design_space_of(setup: Setup) -> DesignSpace:
    """If the sketch moves only by special proportions that no invariant keeps, as few joints as will do are held."""
    held: list[str] = []
    space = _space(setup, held)
    freedom = setup.machine.freedom
    if not (freedom.dof > freedom.gruebler or setup.batch.passes_change_point):
        return space
    for joints in _joints_outwards(setup):
        if _stays_special(setup, space):
            break
        held += [joint for joint in joints if joint in space.points]
        space = _space(setup, held)
    if held:
        space.notes.append(f"Its motion rests on the special places of {listing(held)}, so those stay where they are.")
    return space


def _space(setup: Setup, held: Collection[str]) -> DesignSpace:
    task, design = setup.task, setup.design
    own = machine_points(design, setup.machine.links)
    invariants = invariants_of(design, [point for point in design.points if point in own])
    wanted = _of_consequence(setup, own) | {point for invariant in invariants for point in invariant.points}
    usual = usual_reach(design, task.task) if task.reach is None else task.reach * setup.scale
    given = {point: reach * setup.scale for point, reach in (task.point_reach or {}).items()}

    reaches = {}
    for point, links in design.holders.items():
        is_shared = not setup.machine.links >= set(links) - {GROUND}
        if point in wanted and not is_shared and point not in task.keep and point not in held:
            reaches[point] = given.get(point, usual)
    reaches = {point: reach for point, reach in reaches.items() if reach}
    invariants += _chosen_pivots(setup, own, reaches)

    turns = {invariant.slide: _ANY_TURN for invariant in invariants if invariant.slide} | (task.slide_reach or {})
    moving = setup.machine.links
    own_slides = {name for name, slide in design.slides.items() if moving & {slide.link, slide.guide}}
    return DesignSpace(
        design, reaches, {name: turn for name, turn in turns.items() if turn and name in own_slides}, invariants
    )


def _of_consequence(setup: Setup, own: Collection[str]) -> set[str]:
    """The joints, and the other points on which the task depends."""
    design = setup.design
    points = {point for point in own if len(design.holders[point]) > 1}
    points |= {slide.point for slide in design.slides.values() if slide.point in own}
    points |= {setup.task.point} if setup.task.point else set()
    for kind, of in setup.metrics:
        if kind in OF_DRIVES:
            points |= set(own)
            points |= {end for spring in design.springs.values() for end in spring.between or ()}
        elif kind == MetricKind.CLEARANCE:
            points |= set(own)
        elif kind in OF_MEASURES:
            points |= set(design.measures[of].points).intersection(own)
        elif of in own:
            points.add(of)
    return points


def _chosen_pivots(setup: Setup, own: Collection[str], reaches: dict[str, float]) -> Iterator[Invariant]:
    """Each of the task's fixed pivots takes the nearest of the sketch's, whose reach then includes it."""
    design = setup.design
    pivots = [pin for pin in pins_of(design, GROUND) if pin in own]
    for x, y in setup.task.fixed_pivots:
        place = complex(x, y) * setup.scale
        if not pivots:
            raise Infeasible(f"The sketch has no fixed pivot to put at ({x:g}, {y:g}).")
        distance, pivot = min((abs(design.at[pin] - place), pin) for pin in pivots)
        pivots.remove(pivot)
        if distance > reaches.get(pivot, 0.0) + SAME_PLACE * design.size:
            raise Infeasible(f"{pivot} may not move as far as ({x:g}, {y:g}), where fixed_pivots wants a pivot.")
        yield placing(pivot, place)


def _joints_outwards(setup: Setup) -> Iterator[list[str]]:
    """The pins of the plan's core, and then those of each dyad."""
    plan = setup.machine.plan
    for bodies in (plan.core, *(dyad.bodies for dyad in plan.dyads)):
        moving = set(bodies) - {GROUND_BODY}
        inside = set(plan.core) if bodies is plan.core else set(plan.skeleton.bodies)
        pins = plan.skeleton.pins.items()
        yield [pin for pin, held in pins if moving.intersection(held) and len(inside.intersection(held)) > 1]


def _stays_special(setup: Setup, space: DesignSpace) -> bool:
    low, high = setup.machine.input_range or (0.0, 360.0 * max(setup.laps, 1))
    share = _CLEAR_OF_THE_ENDS if setup.machine.input_range else 1.0
    inputs = share * np.linspace(max(low, -math.tau * setup.per_input), min(high, 12 * 360.0), _PROBE_POSES)
    variants = space.variants(space.jittered(np.random.default_rng(0), np.full(_PROBES, _PROBE_SPREAD)))
    return bool(setup.batch.move(variants.places, inputs, variants.angles).reached.all())
