"""From a motion task to ranked, judged designs.

Five poses have a few exact dyads, and every pair of them is tried. Other tasks have endless exact dyads, of which good
pairs are chosen, or none. If nothing sound is exact, and the poses may move or ask too much, linkages are fitted.
"""

import itertools
from dataclasses import replace
from typing import Any

import numpy as np

from linkstudio.model.geometry import bearing, xy
from linkstudio.progress import Progress, share
from linkstudio.synthesis.motion.advice import OFF_A_CIRCLE, advice, single_joint, six_links, snap_sentences
from linkstudio.synthesis.motion.building import DyadPair, Linkage, drawn, judged, traced
from linkstudio.synthesis.motion.choosing import MOST_RESULTS, Chooser
from linkstudio.synthesis.motion.curves import Snap, snapped
from linkstudio.synthesis.motion.defects import sentence
from linkstudio.synthesis.motion.dyads import Dyad
from linkstudio.synthesis.motion.fitting import Fit, fitted
from linkstudio.synthesis.motion.four_bars import FAMILIES, FourBars, PinnedFourBars
from linkstudio.synthesis.motion.image import Hyperboloid, working
from linkstudio.synthesis.motion.pools import EXACT, Pool, best_dyad
from linkstudio.synthesis.motion.problem import Problem
from linkstudio.synthesis.motion.sliding import STRAIGHT, rounding, stray
from linkstudio.synthesis.motion.task import BURMESTER_POSES, MotionTask, Poses, read
from linkstudio.synthesis.related_linkages import driven
from linkstudio.synthesis.result import Solution, Synthesis

Families = list[type[FourBars]]

_NEARLY_STRAIGHT = 2e-3  # sizes; if five poses have no sound linkage, a slide that strays less is tried


def solve(data: dict[str, Any], progress: Progress) -> Synthesis:
    task = read(data)
    with np.errstate(all="ignore"):
        problem = Problem.of(task)
        if reason := single_joint(problem):
            return Synthesis([], reason, _dyads_details(problem, None))
        snaps: list[Snap] = []
        if task.pivots_lie_on_curves and (task.fixed_pivots or task.moving_pivots) and not task.tolerances:
            problem, snaps = snapped(problem)
        chooser = Chooser(problem)
        dyads = chooser.burmester_dyads if problem.count == BURMESTER_POSES else None
        is_determined = dyads is not None and not (task.fixed_pivots or task.moving_pivots or task.timing)
        exact = _all_pairs(problem, dyads or []) if is_determined else _chosen(problem, chooser)
        if not exact and not task.tolerances and _is_translation_off_a_circle(problem):
            return Synthesis([], " ".join([OFF_A_CIRCLE, *six_links(task)]), _dyads_details(problem, None))
        near = _fitted_linkages(problem, _families_to_fit(problem, exact, is_determined), progress)

    found = sorted((each for each in exact + near if not each.broken), key=lambda linkage: linkage.defect_rank)
    left_out = [linkage for linkage in exact + near if linkage.broken]
    sentences = snap_sentences(task, snaps) + advice(task, found, left_out, dyads if is_determined else None)
    solutions = [_solution(data, problem, linkage, snaps) for linkage in found]
    return Synthesis(solutions, " ".join(sentences), _dyads_details(problem, dyads))


def _is_translation_off_a_circle(problem: Problem) -> bool:
    return problem.poses.pole is None and not best_dyad(problem, "RR").stretch(problem.poses)[0] < EXACT


def _families(task: MotionTask) -> Families:
    """Those that the task asks for, or leaves open."""
    if task.architecture is None and len(task.poses) < BURMESTER_POSES:
        return [PinnedFourBars]
    if task.architecture in (None, "any"):
        return [family for family in FAMILIES if not task.conflict(family.architecture)]
    return [family for family in FAMILIES if family.architecture == task.architecture]


def _chosen(problem: Problem, chooser: Chooser) -> list[Linkage]:
    """The best of each architecture, then the second best of each, and so on."""
    by_family = [judged(problem, bars) for bars in map(chooser.best, _families(problem.task)) if bars]
    return [linkage for tier in itertools.zip_longest(*by_family) for linkage in tier if linkage]


def _all_pairs(problem: Problem, dyads: list[Dyad]) -> list[Linkage]:
    """Each with its better driver. A slide drives a crank only if the crank cannot drive it."""
    task = problem.task
    in_closed_form: dict[DyadPair, Linkage] = {}
    for family in FAMILIES:
        pairs = [pair for pair in itertools.permutations(dyads, 2) if (pair[0].kind, pair[1].kind) == family.kinds]
        if pairs:
            pools = map(Pool.of, family.kinds, zip(*pairs, strict=True))
            in_closed_form |= zip(pairs, judged(problem, family(*pools)), strict=True)

    linkages = []
    for first, second in itertools.combinations(dyads, 2):
        both_ways = [(first, second), (second, first)]
        options = [in_closed_form[pair] for pair in both_ways if pair in in_closed_form]
        if not any(linkage.is_sound for linkage in options):
            options += [traced(problem, pair) for pair in both_ways if pair not in in_closed_form]
        linkage = min(options, key=lambda linkage: linkage.rank)
        is_ruled_out = linkage.architecture == "PRRP" and task.conflict("PRRP")
        if task.architecture in (None, "any", linkage.architecture) and not is_ruled_out:
            linkages.append(linkage)
    return sorted(linkages, key=lambda linkage: linkage.rank)


def _families_to_fit(problem: Problem, exact: list[Linkage], is_determined: bool) -> Families:
    """Exact linkages are not given up for fitted ones, unless the task has tolerances or asks more than they do."""
    task = problem.task
    families = _families(task)
    unfound = [family for family in families if all(each.architecture != family.architecture for each in exact)]
    sliders = [family for family in unfound if family is not PinnedFourBars]
    if any(linkage.is_sound for linkage in exact):
        straight = rounding(problem) if is_determined else 0.0
        return [family for family in sliders if straight and stray(problem, family) < straight]
    if task.tolerances:
        return families
    if is_determined:
        straight = np.inf if task.architecture else max(rounding(problem), _NEARLY_STRAIGHT)
        return [family for family in sliders if stray(problem, family) < straight]
    return families if task.timing or problem.count >= BURMESTER_POSES else unfound


def _fitted_linkages(problem: Problem, families: Families, progress: Progress) -> list[Linkage]:
    """Those without defects that come nearest to the poses; or else those that break a limit."""
    task = problem.task
    found: list[tuple[Fit, Linkage]] = []
    for i, family in enumerate(families):
        misses = [fit.miss for fit, linkage in found if linkage.is_sound]
        if task.architecture is None and not _may_do_better(problem, family, misses):
            continue
        for fit in fitted(problem, family, share(progress, i / len(families), (i + 1) / len(families))):
            (linkage,) = judged(problem, fit.bars, fit.poses if fit.miss > EXACT else None)
            found.append((fit, linkage))
    linkages = [linkage for _, linkage in sorted(found, key=lambda each: each[0].change)]
    sound = [linkage for linkage in linkages if linkage.is_sound]
    return sound[:MOST_RESULTS] or [linkage for linkage in linkages if linkage.broken]


def _may_do_better(problem: Problem, family: type[FourBars], misses: list[float]) -> bool:
    """A slider that nobody asked for is fitted only if the poses suggest it, and it may beat the fits so far."""
    tolerances = problem.task.tolerances
    if not tolerances:
        return stray(problem, family) <= min([STRAIGHT, *(2 * miss for miss in misses)])
    distance, degrees = np.max(tolerances, axis=0)
    give = 2 * (distance / problem.size + np.radians(degrees))
    return stray(problem, family) <= rounding(problem) + (0 if misses else give)


def burmester_details(task: MotionTask) -> dict[str, Any]:
    """The dyads of five poses, whatever the limits."""
    with np.errstate(all="ignore"):
        problem = Problem.of(task)
        has_dyads = problem.count == BURMESTER_POSES and not single_joint(problem)
        return _dyads_details(problem, Chooser(problem).burmester_dyads if has_dyads else None)


def _dyads_details(problem: Problem, dyads: list[Dyad] | None) -> dict[str, Any]:
    if problem.count != BURMESTER_POSES:
        return {}
    return {"dyads": [_dyad_data(problem.placed_dyad(dyad), problem.wanted) for dyad in dyads or ()]}


def _dyad_data(dyad: Dyad, poses: Poses) -> dict[str, Any]:
    data = {"type": dyad.kind, "fixed": xy(dyad.fixed).tolist(), "moving": xy(dyad.moving).tolist()}
    if dyad.kind == "RR":
        return {**data, "radius": dyad.radius(poses)}
    return {**data, "radius": None, "angle": bearing(dyad.along)}


def _solution(data: dict[str, Any], problem: Problem, linkage: Linkage, snaps: list[Snap]) -> Solution:
    task = problem.task
    poses = linkage.poses
    design = drawn(linkage.dyads, poses, task.units, linkage.swing)
    coupler = [design.at[name] for name in design.links["coupler"]]
    coupler_bearing = bearing(coupler[1] - coupler[0]) if len(coupler) > 1 else 0.0
    design = replace(design, task=data | {"placement": {"angle": bearing(poses.turns[0]) - coupler_bearing}})

    wanted = problem.wanted
    shifts = abs(poses.origins - wanted.origins)
    turned = np.angle(poses.turns / wanted.turns, deg=True)
    wanted_angles = np.array([angle for _, _, angle in task.poses])
    details = {
        "architecture": linkage.architecture,
        "dh": linkage.lengths,
        "dyads": [_dyad_data(dyad, poses) for dyad in linkage.dyads],
        "poses": np.column_stack([xy(poses.origins), wanted_angles + turned]).tolist(),
        "moved": np.column_stack([shifts, turned]).tolist(),
        "pose_circuits": linkage.circuits,
        "verdict": sentence(linkage.defects, linkage.circuits),
        "full_crank": linkage.full_crank,
        "input_swing": linkage.swing,
        "min_transmission_angle": linkage.transmission,
    }
    if snaps:
        details["snapped"] = [{"key": key, "chosen": list(at), "distance": distance} for key, at, distance in snaps]
    if linkage.architecture == "4R":
        first, second = (Hyperboloid(dyad.fixed, dyad.moving, dyad.radius(poses)) for dyad in linkage.dyads)
        details["image_space"] = working(first, second, poses)
    error = {
        "max": float(shifts.max()),
        "rms": float(np.sqrt((shifts**2).mean())),
        "unit": task.units,
        "max_angle": float(abs(turned).max()),
    }
    solution = Solution(design, error, linkage.defects, details)
    return driven(solution) if task.driver else solution
