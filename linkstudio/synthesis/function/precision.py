"""The method `precision`: linkages that meet the function exactly at some points."""

import math

import numpy as np

from linkstudio.errors import TaskError
from linkstudio.model.geometry import Floats, wrap
from linkstudio.progress import Progress
from linkstudio.synthesis.function.candidates import Effort, in_both_modes, ranked, starts
from linkstudio.synthesis.function.equations import DesignErrors, Stations
from linkstudio.synthesis.function.problem import Problem
from linkstudio.synthesis.function.task import Target
from linkstudio.synthesis.search import descend

_SHORT_TABLE = 5  # rows; so few are meant to be met, all of them
_USUAL_POINTS = 3  # at least, for a linkage with few lengths but free offsets
_FEW_ROOTS = Effort(starts=40, rounds=30, quorum=0.25)  # without offsets
_ENDLESS_ROOTS = Effort(starts=160, rounds=20, quorum=0.6)  # with more unknowns than the points need
_MANY_ROOTS = Effort(starts=500, rounds=80)  # with every offset needed
_WITHIN_LIMITS = Effort(starts=120, rounds=60)
_SCREENED = 3000  # random linkages, of which those that start the search within the limits are the nearest
_INSIDE = 2e-4  # the slack that this search aims for, so that it ends within the limits and not just outside
_FINISH = Effort(starts=20, rounds=8)  # from that search's best to exact roots
_ROOT = 1e-19  # a sum of squared residuals that is rounding
_SAME_ROOT = 1e-4  # between two signatures
_OTHER_MEMBER = 0.1  # likewise, for two of an endless family to look different
_MEMBERS = 4  # of such a family, that are offered
_DEGENERATE_RATIO = 1e4  # a root with a higher link ratio is a link of length 0, and is not even reported


def _chebyshev(target: Target, count: int) -> Floats:
    middle = (target.low + target.high) / 2
    half = (target.high - target.low) / 2
    return middle - half * np.cos((2 * np.arange(count) + 1) * math.pi / (2 * count))


def _spaced(target: Target, count: int) -> Floats:
    """In Chebyshev's spacing; of a table, the rows that are nearest to that."""
    spaced = _chebyshev(target, count)
    if target.table is None or count > len(target.table):
        return spaced
    rows = target.table[:, 0]
    chosen = []
    for x in spaced:
        nearest = abs(rows - x).argmin()
        chosen.append(rows[nearest])
        rows = np.delete(rows, nearest)
    return np.sort(chosen)


def _shares(problem: Problem) -> list[int]:
    """How many points each function gets, unless it names its own."""
    task = problem.task
    most = problem.unknown_count
    rows = [len(target.table) for target in problem.targets if target.table is not None]
    only_rows = len(rows) == len(problem.targets) and max(rows) <= _SHORT_TABLE
    if only_rows and not task.points and problem.parameter_count <= sum(rows) <= most:
        return rows
    usual = problem.parameter_count
    if problem.architecture.driven:  # an inversion
        usual = min(max(usual, _USUAL_POINTS), most)
    total = task.points or (most if task.offsets or only_rows else usual)
    return [len(range(i, total, len(problem.targets))) for i in range(len(problem.targets))]


def precision_points(problem: Problem) -> list[Floats]:
    """For each function, the x of its precision points: those given, a short table's rows, or its share of all."""
    fewest = problem.parameter_count
    most = problem.unknown_count
    points = []
    for target, own_share in zip(problem.targets, _shares(problem), strict=True):
        x = np.array(target.function.at) if target.function.at else _spaced(target, own_share)
        if len(set(x)) < len(x):
            raise TaskError("Two precision points are at the same x.")
        outside = x[(x - target.low) * (x - target.high) > 0]
        if len(outside):
            raise TaskError(f"The precision point x = {outside[0]:g} is outside the range.")
        points.append(x)
    total = sum(len(x) for x in points)
    if not fewest <= total <= most:
        span = f"{fewest} to {most}" if most > fewest else str(most)
        more = "" if problem.offset_joints else f", or up to {most + 2} with free offsets"
        raise TaskError(f"A {problem.architecture.name} linkage takes {span} precision points{more}, not {total}.")
    return points


def spare_unknowns(problem: Problem, points: list[Floats]) -> int:
    return problem.unknown_count - sum(len(x) for x in points)


def _newton(problem: Problem, points: list[Floats], rows: Floats, effort: Effort, progress: Progress) -> Floats:
    """The proper roots of the IO equations at the points that these starts lead to."""
    stations = [Stations(target.values(x)) for target, x in zip(problem.targets, points, strict=True)]
    residuals = DesignErrors(problem, stations, polynomial=False)
    rows, costs = descend(residuals, rows, effort.rounds, progress, effort.quorum)
    with np.errstate(all="ignore"):
        slacks = problem.sizing.ratio_slacks(problem.parameters(rows))
    proper = slacks.min(1) > math.log(problem.task.max_link_ratio / _DEGENERATE_RATIO)
    found = rows[(costs < _ROOT) & proper]
    if problem.kind.kind == "spherical":
        twists = problem.parts(found).parameters
        twists[:] = wrap(twists)
    return found


def roots(problem: Problem, points: list[Floats], progress: Progress) -> Floats:
    """Every real root that Newton's method finds from many starts; or the best few, if they are endless."""
    endless = spare_unknowns(problem, points) > 0
    if not problem.offset_joints:
        effort = _FEW_ROOTS
    elif endless:
        effort = _ENDLESS_ROOTS
    else:
        effort = _MANY_ROOTS
    rows = starts(problem, effort.starts, ratio=8 if endless else 30)  # isolated roots are sought further out
    found = in_both_modes(problem, _newton(problem, points, rows, effort, progress))
    problem.sample(61)
    if endless:
        return ranked(problem, found, _OTHER_MEMBER, _MEMBERS)
    return ranked(problem, found, _SAME_ROOT, most=16)


def roots_within_limits(problem: Problem, points: list[Floats], progress: Progress) -> Floats:
    """Of an endless family, members that keep the task's limits and meet the points on one branch."""
    wanted = [target.values(x) for target, x in zip(problem.targets, points, strict=True)]

    def misses_and_breaches(rows: Floats) -> Floats:
        _, slacks = problem.measure(rows)
        bands = [np.minimum(each, 0) for each in (*slacks.caps.values(), *slacks.requirements)]  # may be narrow
        others = slacks._replace(caps={}, requirements=[]).joined()
        return np.concatenate([problem.errors_at(rows, wanted), *bands, np.minimum(others - _INSIDE, 0)], -1)

    problem.sample(13)
    rows = starts(problem, _SCREENED)
    with np.errstate(all="ignore"):
        problem.centre(rows)
        costs = (misses_and_breaches(rows) ** 2).sum(1)
    for samples, count in ((13, _WITHIN_LIMITS.starts), (121, _FINISH.starts)):
        problem.sample(samples)
        rows = rows[np.argsort(costs)[:count]]
        rows, costs = descend(misses_and_breaches, rows, _WITHIN_LIMITS.rounds, progress, _WITHIN_LIMITS.quorum)
    return ranked(problem, _newton(problem, points, rows, _FINISH, progress), _OTHER_MEMBER, _MEMBERS)
