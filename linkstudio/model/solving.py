"""Move points as little as it takes for conditions to hold, and name the conditions that stand in the way.

There are fewer conditions than coordinates, so each step of Newton's method is the shortest that cancels the
residuals r: Δx = −W Jᵀ (J W Jᵀ + λI)⁻¹ r. J is their Jacobian, the diagonal W says how freely each point gives way,
and the tiny damping λ lets conditions repeat each other (Levenberg 1944).
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np

from linkstudio.errors import DesignError, listing
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import heading
from linkstudio.model.locks import Condition, conditions, jacobian, kept_coordinate

Places = dict[str, complex]

# Residuals, as shares of the largest coordinate, which sets the round-off.
_CONVERGED = 4e-16  # no step can do better
_SOLVED = 1e-13  # what is accepted when the steps have stalled
_DAMPING = 1e-13  # of the normal matrix's largest entry: lets conditions repeat each other
_MOST_STEPS = 50  # a double root gains only one bit a step
_STAGES = 16  # few enough to be quick, and enough that no triangle flips between two
_MOST_SUSPECTS = 12  # each costs a solve


def settle(
    wanted: Sequence[Condition], start: Mapping[str, complex], give: Mapping[str, float], size: float
) -> Places | None:
    """The nearest places at which the conditions hold, by Newton's method; None if it finds none.

    Only the points in `give` move, each the more freely the larger its number. `size` is that of the design.
    """
    places = dict(start)
    moving = list(give)
    weights = np.repeat([give[point] for point in moving], 2)  # for x and for y
    reach = max([size, *(abs(places[point]) for condition in wanted for point in condition.points)])
    for _ in range(_MOST_STEPS):
        errors = np.array([condition.residual(places) for condition in wanted])
        worst = abs(errors).max(initial=0)
        if worst <= _CONVERGED * reach or not moving:
            break
        slopes = jacobian(wanted, places, moving)
        normal = (slopes * weights) @ slopes.T
        normal += _DAMPING * max(normal.max(), 1.0) * np.eye(len(wanted))
        step = (weights * (np.linalg.solve(normal, errors) @ slopes)).view(complex)  # each x and y as one number
        longest = abs(step).max()
        if not longest > _CONVERGED * reach:
            break
        step *= min(1.0, reach / longest)
        for point, shift in zip(moving, step.tolist(), strict=True):
            places[point] -= shift
    solved = all(abs(condition.residual(places)) <= _SOLVED * reach for condition in wanted)
    return places if solved else None


def approach(
    wanted: Sequence[Condition], start: Mapping[str, complex], give: Mapping[str, float], size: float
) -> Places | None:
    """As `settle`, for conditions that are far from holding: each is brought to its value in stages."""
    # In the units of each value: an angle's residual is an arc.
    gaps = [each.residual(start) / (each.span if each.kind == "angle" else 1) for each in wanted]
    places = dict(start)
    for share_left in np.linspace(1, 0, _STAGES + 1)[1:].tolist():
        staged = [each._replace(value=each.value + share_left * gap) for each, gap in zip(wanted, gaps, strict=True)]
        settled = settle(staged, places, give, size)
        if settled is None:
            return None
        places = settled
    return places


def linked(wanted: Sequence[Condition], points: Collection[str], still: Collection[str]) -> list[Condition]:
    """The conditions that a move of `points` can disturb, directly or through other points that are not `still`."""
    touching = defaultdict(list)
    for index, condition in enumerate(wanted):
        for point in condition.points:
            touching[point].append(index)
    queue = list(points)
    seen = {*points, *still}
    found = set()
    for point in queue:
        for index in touching[point]:
            found.add(index)
            queue += [other for other in dict.fromkeys(wanted[index].points) if other not in seen]
            seen.update(wanted[index].points)
    return [wanted[index] for index in sorted(found)]


def movable(wanted: Sequence[Condition], still: Collection[str]) -> dict[str, float]:
    """Equal give for the points of these conditions, but for those that are `still`."""
    return {point: 1.0 for condition in wanted for point in condition.points if point not in still}


def rails(design: Design, but: Collection[str]) -> list[Condition]:
    """That the points which slide on the ground stay on their lines when a lock pulls at them."""
    return [
        kept_coordinate(design, slide.point, 1j * heading(slide.angle), f"the line of {name}")
        for name, slide in design.straight_slides.items()
        if slide.guide == GROUND and slide.point not in but
    ]


def culprits(wanted: Sequence[Condition], solvable: Callable[[list[Condition]], object]) -> str:
    """The names of the conditions without any one of which the rest are solvable, or else all the names."""
    names = list(dict.fromkeys(condition.name for condition in wanted if condition.name))
    guilty = [name for name in names[:_MOST_SUSPECTS] if solvable([each for each in wanted if each.name != name])]
    return listing(guilty or names)


def restored(design: Design, held: Collection[str] = ()) -> Places:
    """Places at which every lock of the design holds. `held` points stay, and so does the ground if it can."""
    locks = conditions(design)
    broken = [lock for lock in locks if not lock.holds(design)]
    if not broken:
        return {}
    disturbed = {point for lock in broken for point in lock.points}
    wanted = linked(locks + rails(design, held), disturbed, held)

    def solve(some: list[Condition]) -> Places | None:
        places = approach(some, design.at, movable(some, {*held, *design.links[GROUND]}), design.size)
        return places or approach(some, design.at, movable(some, held), design.size)

    if places := solve(wanted):
        return places
    raise DesignError(f"That would break {culprits(wanted, solve)}. Remove a lock first.")
