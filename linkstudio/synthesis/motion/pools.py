"""Many dyads at once: random guesses for a site, and the nearest dyads that meet the poses.

Given one pivot of a dyad, the equations for the other are linear. Two poses leave a line of solutions, of which the
one nearest to the guess is taken. Three leave one. Four have one only if the first pivot lies on a cubic, to which it
is therefore moved. With more, the solution is that of least squares. A slide on the body is a slide on the ground of
the inverse poses. The first pose must be the identity, as it is in a `Problem`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Complexes, Flags, Floats, Indices, cross, dot, xy
from linkstudio.synthesis.limits import Box
from linkstudio.synthesis.motion.dyads import Dyad, DyadKind
from linkstudio.synthesis.motion.problem import Problem, Site
from linkstudio.synthesis.motion.task import CURVE_POSES, Poses
from linkstudio.synthesis.search import scatter

EXACT = 1e-8  # sizes; a dyad that would stretch by less is rigid but for rounding
_NEWTON_ROUNDS = 9
_DIFFERENCE = 1e-6  # sizes, for the slope of the cubic
_ON_CURVE = 1e-13  # of the cubic's terms: their rounding
_DAMPING = 1e-10  # holds a pivot at its guess in a direction that the equations leave free
_NO_CHORD = 1e-20  # a squared chord so short is rounding: the point is the pole
_REFINEMENTS = 3  # each wins back six of the digits that the damping costs
_FREE_DIRECTION = 1e-10  # a singular value so small leaves a slide's direction free


class Pool(NamedTuple):
    """Dyads of one kind, as in `Dyad`. `measure` is a crank's radius, or a slide's direction in radians."""

    kind: DyadKind
    fixed: Complexes
    moving: Complexes
    measure: Floats

    @classmethod
    def of(cls, kind: DyadKind, dyads: Sequence[Dyad]) -> "Pool":
        """Of those that are of that kind."""
        fixed, moving, along = np.array([dyad[1:] for dyad in dyads if dyad.kind == kind], complex).reshape(-1, 3).T
        return cls(kind, fixed, moving, abs(moving - fixed) if kind == "RR" else np.angle(along))

    @property
    def size(self) -> int:
        return len(self.fixed)

    @property
    def normal(self) -> Complexes:
        """Of a slide."""
        return 1j * np.exp(1j * self.measure)

    @property
    def fixed_pivot(self) -> Complexes | None:
        return None if self.kind == "PR" else self.fixed

    @property
    def moving_pivot(self) -> Complexes | None:
        return None if self.kind == "RP" else self.moving

    @property
    def reach(self) -> Floats:
        """How far each dyad's pivots are from the poses, together."""
        return abs(self.fixed) + abs(self.moving)

    def take(self, which: Indices | Flags | list[int]) -> "Pool":
        return Pool(self.kind, self.fixed[which], self.moving[which], self.measure[which])

    def joined(self, *others: "Pool") -> "Pool":
        _, fixed, moving, measure = zip(self, *others, strict=True)
        return Pool(self.kind, np.concatenate(fixed), np.concatenate(moving), np.concatenate(measure))

    def sample(self, random: np.random.Generator, count: int) -> "Pool":
        return self.take(random.integers(self.size, size=count))

    def dyad(self, index: int, first_pose: Poses) -> Dyad:
        """A slide's line is given by the place where its pin is in the first pose."""
        fixed = complex(self.fixed[index])
        moving = complex(self.moving[index])
        if self.kind == "RR":
            return Dyad("RR", fixed, moving)
        along = complex(np.exp(1j * self.measure[index]))
        if self.kind == "PR":
            return Dyad("PR", complex(first_pose.carry(moving)[0]), moving, along)
        return Dyad("RP", fixed, complex(first_pose.inverse.carry(fixed)[0]), along)

    def gaps(self, poses: Poses) -> Floats:
        """In each pose, the length that a crank would need, or how far a pin is beside its slide."""
        if self.kind == "RR":
            return np.abs(poses.carry(self.moving) - self.fixed)
        if self.kind == "PR":
            return dot(self.normal, poses.carry(self.moving) - self.fixed)
        return dot(self.normal, poses.inverse.carry(self.fixed) - self.moving)

    def stretch(self, poses: Poses, timing: Floats | None = None) -> Floats:
        """How much each dyad would have to give, also to keep a crank's timing."""
        if timing is None:
            return np.ptp(self.gaps(poses), axis=0)
        timed = self.fixed + (self.moving - self.fixed) * np.exp(1j * timing)[:, None]
        return abs(poses.carry(self.moving) - timed).max(0)

    def centred(self, poses: Poses) -> "Pool":
        """With the radius, or the place of the line, that suits all the poses best."""
        mean = self.gaps(poses).mean(0)
        if self.kind == "RR":
            return self._replace(measure=mean)
        if self.kind == "PR":
            return self._replace(fixed=self.fixed + mean * self.normal)
        return self._replace(moving=self.moving + mean * self.normal)

    def shaken(self, random: np.random.Generator, by: Floats) -> "Pool":
        """Guesses about so far from these dyads."""
        x, y, u, v, turn = by * random.normal(size=(5, self.size))
        return Pool(self.kind, self.fixed + x + 1j * y, self.moving + u + 1j * v, self.measure + turn)


def guesses(problem: Problem, kind: DyadKind, site: Site, random: np.random.Generator, count: int) -> Pool:
    """Pivots in their boxes, or else near the poses and a link's length apart."""
    if problem.link_lengths:
        least, greatest = problem.link_lengths
        links = np.clip(abs(_near(random, count)), least, greatest) * np.exp(2j * np.pi * random.random(count))
    else:
        links = _near(random, count)
    fixed = _placed(site.fixed, site.fixed_box, random, count)
    moving = _placed(site.moving, site.moving_box, random, count)
    if moving is None:
        moving = _on_body(problem, random, count) if fixed is None else fixed + links
    if fixed is None:
        fixed = moving + links
    return Pool(kind, fixed, moving, np.pi * random.random(count))


def _near(random: np.random.Generator, count: int) -> Complexes:
    return scatter(random, count, log_mean=0.2, log_spread=0.7)


def _on_body(problem: Problem, random: np.random.Generator, count: int) -> Complexes:
    """Most lie round the origin. The rest lie round the pole at all scales, in case the origin is far from the work."""
    points = problem.tracer + _near(random, count)
    pole = problem.poses.pole
    if pole is not None:
        points[::3] = pole + scatter(random, len(points[::3]), log_mean=0.0, log_spread=1.8)
    return points


def _placed(chosen: complex | None, box: Box | None, random: np.random.Generator, count: int) -> Complexes | None:
    if chosen is not None:
        return np.full(count, chosen)
    if box is None:
        return None
    x0, y0, x1, y1 = box
    anywhere = random.uniform(x0, x1, count) + 1j * random.uniform(y0, y1, count)
    near = _near(random, count)  # a large box is also searched where it is near the poses
    is_inside = (x0 <= near.real) & (near.real <= x1) & (y0 <= near.imag) & (near.imag <= y1)
    return np.where(is_inside, near, anywhere)


def settled(pool: Pool, site: Site, poses: Poses, timing: Floats | None = None) -> Pool:
    """The dyads near these that meet the poses, or come nearest to it. A chosen pivot stays."""
    fixed = pool.fixed if site.fixed is None else np.full(pool.size, site.fixed)
    moving = pool.moving if site.moving is None else np.full(pool.size, site.moving)
    if pool.kind != "RR":
        own_poses, pins = (poses, moving) if pool.kind == "PR" else (poses.inverse, fixed)
        pins, directions = _slides(own_poses, pins, pool.measure, site.is_chosen)
        return Pool(pool.kind, pins, pins, directions)
    fixed_leads = site.fixed is not None or (site.moving is None and _area(site.fixed_box) < _area(site.moving_box))
    if timing is not None:
        fixed, moving = _timed_cranks(poses, timing, fixed, moving, fixed_leads, site.is_chosen)
    elif fixed_leads:
        fixed, moving = _cranks(poses.inverse, fixed, moving, site.is_chosen)
    else:
        moving, fixed = _cranks(poses, moving, fixed, site.is_chosen)
    return Pool("RR", fixed, moving, np.abs(moving - fixed))


def best_dyad(problem: Problem, kind: DyadKind) -> Pool:
    """The one that is settled from the body's origin."""
    origin = np.array([problem.tracer])
    return settled(Pool(kind, origin, origin, np.zeros(1)), Site(), problem.poses)


def _area(box: Box | None) -> float:
    if box is None:
        return np.inf
    x0, y0, x1, y1 = box
    return (x1 - x0) * (y1 - y0)


def _chords(poses: Poses, points: Complexes) -> Complexes:
    """From the first pose to each other."""
    return poses.take(slice(1, None)).carry(points) - points


def _cranks(poses: Poses, pins: Complexes, centres: Complexes, held: bool) -> tuple[Complexes, Complexes]:
    """The centre lies on the bisector of every chord that the pin makes."""
    if len(poses.turns) == CURVE_POSES and not held:
        pins = onto_circle_points(poses, pins)
    chords = _chords(poses, pins)
    return pins, pins + _nearest_solution(chords, abs(chords) ** 2 / 2, centres - pins)


def onto_circle_points(poses: Poses, points: Complexes) -> Complexes:
    """Newton's method takes points to the cubic on which their four places are concyclic."""
    for _ in range(_NEWTON_ROUNDS):
        u, v, w = _chords(poses, points + _DIFFERENCE * np.array([[0], [1], [1j]]))
        uu, vv, ww = dot(u, u), dot(v, v), dot(w, w)
        here, right, above = uu * cross(v, w) + vv * cross(w, u) + ww * cross(u, v)
        slope = (right - here + 1j * (above - here)) / _DIFFERENCE
        is_off = abs(here) > _ON_CURVE * (uu + vv + ww)[0] ** 2
        points = np.where(is_off, points - here / slope.conj(), points)
    return points


def _nearest_solution(normals: Complexes, levels: Floats, point: Complexes) -> Complexes:
    """Of dot(normal, z) = level, with an equation in each row, by damped least squares from a point."""
    even = dot(normals, normals).sum(0) * (1 + _DAMPING) + _NO_CHORD
    odd = (normals**2).sum(0)
    determinant = even**2 - abs(odd) ** 2
    for _ in range(_REFINEMENTS):
        pull = (normals * (levels - dot(normals, point))).sum(0)
        point = point + 2 * (even * pull - odd * pull.conj()) / determinant
    return point


def _timed_cranks(
    poses: Poses, timing: Floats, fixed: Complexes, moving: Complexes, fixed_leads: bool, held: bool
) -> tuple[Complexes, Complexes]:
    """The standard form of Sandor and Erdman (1984): in each pose, a fixed + b moving + origin = 0."""
    crank_turns = np.exp(1j * timing)
    factors = np.column_stack([crank_turns - 1, poses.turns - crank_turns])
    pivots = np.array([fixed, moving])
    if held or len(timing) == 2:
        factors_of_free = factors * ([0, 1] if fixed_leads else [1, 0])
    else:
        factors_of_free = factors
    misses = factors @ pivots + poses.origins[:, None]
    fixed, moving = pivots - np.linalg.pinv(factors_of_free, _FREE_DIRECTION) @ misses
    return fixed, moving


def _slides(poses: Poses, pins: Complexes, directions: Floats, held: bool) -> tuple[Complexes, Floats]:
    """Every chord that the pin makes lies along its slide."""
    if held or len(poses.turns) == 2:
        squares = (_chords(poses, pins) ** 2).sum(0)  # twice the angle of their principal axis
        return pins, np.where(abs(squares) > _NO_CHORD, np.angle(squares) / 2, directions)
    swings = poses.turns - 1
    # Whatever the pin, this much of the origin's shifts is left across a slide. With four poses one slide has none.
    unexplained = xy(poses.origins) - xy(swings) @ np.linalg.lstsq(xy(swings), xy(poses.origins), _FREE_DIRECTION)[0]
    _, gains, axes = np.linalg.svd(unexplained, full_matrices=False)
    if gains[0] > _FREE_DIRECTION:
        directions = np.full(len(pins), np.arctan2(axes[0, 1], axes[0, 0]))
    normals = 1j * np.exp(1j * directions)
    levels = -dot(normals, poses.origins[:, None])
    return _nearest_solution(normals * swings.conj()[:, None], levels, pins), directions
