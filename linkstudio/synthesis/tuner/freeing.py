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
from linkstudio.synthesis.tuner.brief import Brief, Hopeless
from linkstudio.synthesis.tuner.leeway import Leeway
from linkstudio.synthesis.tuner.ties import Tie, placing, ties_of
from linkstudio.synthesis.tuning.task import usual_reach

_ANY_TURN = 180.0  # degrees
_PROBES = 8  # variants that tell whether special geometry survives
_PROBE_SPREAD = 0.003  # of the size
_PROBE_POSES = 91
_CLEAR_OF_THE_ENDS = 0.7  # of the inputs between dead points, which move a little in every variant


def leeway_of(brief: Brief) -> Leeway:
    """If the sketch moves only by special proportions that no tie keeps, as few of its joints as will do are held."""
    held: list[str] = []
    leeway = _leeway(brief, held)
    freedom = brief.machine.freedom
    if not (freedom.dof > freedom.gruebler or brief.batch.passes_change_point):
        return leeway
    for joints in _joints_outwards(brief):
        if _stays_special(brief, leeway):
            break
        held += [joint for joint in joints if joint in leeway.points]
        leeway = _leeway(brief, held)
    if held:
        leeway.notes.append(f"Its motion rests on the special places of {listing(held)}, so those stay where they are.")
    return leeway


def _leeway(brief: Brief, held: Collection[str]) -> Leeway:
    task, design = brief.task, brief.design
    own = machine_points(design, brief.machine.links)
    ties = ties_of(design, [point for point in design.points if point in own])
    wanted = _of_consequence(brief, own) | {point for tie in ties for point in tie.points}
    usual = usual_reach(design, task.task) if task.reach is None else task.reach * brief.scale
    given = {point: reach * brief.scale for point, reach in (task.point_reach or {}).items()}

    reaches = {}
    for point, links in design.holders.items():
        is_shared = not brief.machine.links >= set(links) - {GROUND}
        if point in wanted and not is_shared and point not in task.keep and point not in held:
            reaches[point] = given.get(point, usual)
    reaches = {point: reach for point, reach in reaches.items() if reach}
    ties += _chosen_pivots(brief, own, reaches)

    turns = {tie.slide: _ANY_TURN for tie in ties if tie.slide} | (task.slide_reach or {})
    moving = brief.machine.links
    own_slides = {name for name, slide in design.slides.items() if moving & {slide.link, slide.guide}}
    return Leeway(design, reaches, {name: turn for name, turn in turns.items() if turn and name in own_slides}, ties)


def _of_consequence(brief: Brief, own: Collection[str]) -> set[str]:
    """The joints, and the other points on which the task depends."""
    design = brief.design
    points = {point for point in own if len(design.holders[point]) > 1}
    points |= {slide.point for slide in design.slides.values() if slide.point in own}
    points |= {brief.task.point} if brief.task.point else set()
    for kind, of in brief.metrics:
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


def _chosen_pivots(brief: Brief, own: Collection[str], reaches: dict[str, float]) -> Iterator[Tie]:
    """Each of the task's fixed pivots takes the nearest of the sketch's, whose reach then includes it."""
    design = brief.design
    pivots = [pin for pin in pins_of(design, GROUND) if pin in own]
    for x, y in brief.task.fixed_pivots:
        place = complex(x, y) * brief.scale
        if not pivots:
            raise Hopeless(f"The sketch has no fixed pivot to put at ({x:g}, {y:g}).")
        distance, pivot = min((abs(design.at[pin] - place), pin) for pin in pivots)
        pivots.remove(pivot)
        if distance > reaches.get(pivot, 0.0) + SAME_PLACE * design.size:
            raise Hopeless(f"{pivot} may not move as far as ({x:g}, {y:g}), where fixed_pivots wants a pivot.")
        yield placing(pivot, place)


def _joints_outwards(brief: Brief) -> Iterator[list[str]]:
    """The pins of the plan's core, and then those of each dyad."""
    plan = brief.machine.plan
    for bodies in (plan.core, *(dyad.bodies for dyad in plan.dyads)):
        moving = set(bodies) - {GROUND_BODY}
        inside = set(plan.core) if bodies is plan.core else set(plan.skeleton.bodies)
        pins = plan.skeleton.pins.items()
        yield [pin for pin, held in pins if moving.intersection(held) and len(inside.intersection(held)) > 1]


def _stays_special(brief: Brief, leeway: Leeway) -> bool:
    low, high = brief.machine.input_range or (0.0, 360.0 * max(brief.laps, 1))
    share = _CLEAR_OF_THE_ENDS if brief.machine.input_range else 1.0
    inputs = share * np.linspace(max(low, -math.tau * brief.per_input), min(high, 12 * 360.0), _PROBE_POSES)
    variants = leeway.variants(leeway.jittered(np.random.default_rng(0), np.full(_PROBES, _PROBE_SPREAD)))
    return bool(brief.batch.move(variants.places, inputs, variants.angles).reached.all())
