"""How a subject varies with each error of making, to first order, and the bands that follow from the tolerances.

With the gaps g(state, errors) = 0 of the `Closure`, the state changes by −J⁺ ∂g/∂error. The Jacobian J is exact; the
slopes by the errors, and those of the subject, are central differences of closed formulas.

For the statistical band each dimension is normal with its tolerance as three standard deviations, each pin touches
its hole in any direction alike, and all are independent. The band is three standard deviations of their sum.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.study import PlanarStudy
from linkstudio.analysis.tolerance.as_built import Blueprint, Frames
from linkstudio.analysis.tolerance.closure import Closure
from linkstudio.analysis.tolerance.subjects import Course, Subject, links_of
from linkstudio.errors import DesignError
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.motion import Motion
from linkstudio.model.design import GROUND
from linkstudio.model.design.tolerances import Feature
from linkstudio.model.geometry import Complexes, Flags, Floats, dot
from linkstudio.model.ownership import machine_of
from linkstudio.model.tolerancing import tolerances_of

DEVIATIONS = 3.0  # standard deviations in a tolerance, and in the statistical band
DEAD_MARGIN = 0.02  # of the input's range: so much is left out before a dead point, which no two builds share
MOST_LINKS = 60  # of one machine: the work grows with their cube

_MOST_POSES = 1440
_MOST_ASKED = 20_001  # poses
_MOST_NUMBERS = 40_000_000  # in the Jacobians of all poses
_STEP = 1e-6  # of the size, or radians: of a central difference
_BINDS = 1e-5  # of an error: a smaller part that no motion takes up is round-off
_DIRECTIONS = np.exp(1j * np.radians(np.arange(0, 180, 2)))  # the farthest of them is within 0.02% of the farthest
_PROBES = 12
_STRAYS = 0.2  # of the worst case: a build that is further from its first-order place puts the bands in doubt
_NEGLIGIBLE = 1e-6  # of the size, or of a radian


class Contribution(NamedTuple):
    """At most, the subject changes by `sensitivity` for each unit or degree of a feature, and by `effect` for its
    whole `tolerance`. If it `binds`, redundant links resist it, and these are for links that all yield alike."""

    feature: Feature
    tolerance: float
    sensitivity: float
    effect: float
    binds: bool


class Reach(NamedTuple):
    """How far a subject may be off, either way."""

    worst_case: Floats
    statistical: Floats


def course_of(machine: Mechanism, steps: int | None = None) -> Course:
    """Once round, or through the program, or from end to end of the drawn branch."""
    count = (steps or machine.usual_steps(_MOST_POSES)) + 1
    circuit = machine.circuit
    if not circuit.moves:
        return Course(np.zeros(1), False)
    ends = machine.input_range if machine.steady is machine else None
    if ends is None or not np.isfinite(ends).all():
        is_closed = machine.steady is machine and not circuit.turning_points
        return Course(np.linspace(0, circuit.length, count), is_closed)
    endings = dict(circuit.events)
    behind, ahead = (endings[circuit.turning_points[which]] == "dead point" for which in (-1, 0))
    is_rising = machine.input_scale * circuit.pieces[0].direction > 0
    margin = DEAD_MARGIN * (ends[1] - ends[0])
    low, high = (margin if is_dead else 0 for is_dead in ((behind, ahead) if is_rising else (ahead, behind)))
    return Course(machine.travel_to(np.linspace(ends[0] + low, ends[1] - high, count)), False)


class Variation:
    """Of a subject in the poses of a `motion`, or else over the whole motion of its machine.

    Arrays have an entry for each pose, which is NaN where the pose is out of reach or singular. A number of the whole
    motion has one entry in all.
    """

    def __init__(
        self, study: PlanarStudy, subject: Subject, motion: Motion | None = None, steps: int | None = None
    ) -> None:
        self.design = design = study.design
        self.subject = subject
        self.tolerances = tolerances_of(design)
        held = links_of(design, subject)
        self.machine = machine = study.machines.of(held[0])
        links = machine_of(design, machine.links if held == [GROUND] else held)
        self.blueprint = Blueprint(design, links, subject.points)
        if not (self.blueprint.holes or design.slides) or not links:
            raise DesignError(f"There is no mechanism behind {subject.title}: join its links first.")
        if len(links) > MOST_LINKS:
            raise DesignError(f"The machine has {len(links)} moving links; tolerances are found for {MOST_LINKS}.")

        def moved(course: Course) -> Motion:
            return Motion(study.machines, machine, course.travel, abs(machine.rate))

        self.is_whole = motion is None
        self.course = course_of(machine, steps)
        self.motion = moved(self.course) if motion is None else motion
        if len(self.motion) > min(_MOST_ASKED, _MOST_NUMBERS / self.blueprint.state_count**2):
            raise DesignError(f"{len(self.motion)} poses are too many for a machine of this size. Ask for fewer.")
        self._drives = self.motion.machines.freedom.drives
        self.closure, self.is_reached = self._closure_in(self.motion)
        elsewhere, _ = self._closure_in(moved(course_of(machine, 7)))
        self._rank = int(max(self.closure.ranks.max(), elsewhere.ranks.max()))
        self.is_singular = self.is_reached & (self.closure.ranks < self._rank)
        self.is_redundant = self.closure.jacobian.shape[1] > self._rank
        self.limits = np.array([self.tolerances.of(feature) for feature in self.blueprint.dimensions])
        self._hole_features = [Feature("clearance", (hole.point,)) for hole in self.blueprint.holes]
        self.radii = np.array([self.tolerances.of(feature) / 2 for feature in self._hole_features])
        self._exact = np.broadcast_to(subject.read(self.closure.exact), len(self.motion)).astype(complex)
        self._differentiate()

    def _closure_in(self, motion: Motion) -> tuple[Closure, Flags]:
        """The drawn pose stands in for those that are out of reach."""
        turns, shifts = self.blueprint.frames(motion)
        is_reached = np.asarray(np.isfinite(turns + shifts).all(-1))
        frames = Frames(np.where(is_reached[:, None], turns, 1), np.where(is_reached[:, None], shifts, 0))
        return Closure(self.blueprint, self._drives, frames), is_reached

    def _change(self, errors: Floats, state: Floats) -> Complexes:
        """Of the subject in each pose, for some builds."""
        change = np.broadcast_to(
            self.subject.read(self.closure.as_built(errors[:, None], state)) - self._exact, state.shape[:2]
        )
        if self.subject.is_angle:
            return ((change.real + 180) % 360 - 180).astype(complex)
        return change.astype(complex)

    def _differentiate(self) -> None:
        closure, blueprint = self.closure, self.blueprint
        count = len(blueprint.dimensions)
        steps = np.full(blueprint.error_count, _STEP * self.design.size)
        steps[:count][[feature.is_angle for feature in blueprint.dimensions]] = np.degrees(_STEP)
        still = np.zeros((1, len(self.motion), blueprint.state_count))
        is_known = self.is_reached & ~self.is_singular

        changes, misfits = [], []
        for errors in np.diag(steps)[:, None]:
            gaps = (closure.gaps(errors[:, None], still) - closure.gaps(-errors[:, None], still)) / 2
            state = closure.correction(gaps)
            misfits.append(abs(gaps[0] + np.einsum("pij,pj->pi", closure.jacobian, state[0])).max(-1))
            changes.append((self._change(errors, state) - self._change(-errors, -state))[0] / 2)
        self._misfits = is_known & (np.array(misfits[:count]) > _BINDS * _STEP * self.design.size)

        free = closure.free_motions(self._rank) * _STEP * self.design.size
        drift = abs(self._change(np.zeros((len(free), blueprint.error_count)), free)).max(0, initial=0)
        self.is_loose = is_known & (drift > _BINDS * _STEP * self._scale)
        self._is_known = is_known & ~self.is_loose

        terms = np.where(self._is_known, changes, np.nan)[..., None]  # by error, pose and term
        if self.subject.reduce:
            nudges = np.nan_to_num(terms[..., 0])
            terms = ((self._terms(nudges) - self._terms(-nudges)) / 2).astype(complex)[:, None]
            if self.is_loose.any() or self.is_singular.any():
                terms[:] = np.nan
        slopes = terms / steps[:, None, None]
        self.slopes: Complexes = slopes[:count].sum(-1)
        # A profile may be too high at one end of a stroke and too low at the other, so its terms stay apart.
        is_profile = np.array([self.is_profile(feature) for feature in blueprint.dimensions], bool)
        summed = np.zeros_like(slopes[:count])
        summed[..., 0] = self.slopes
        self.term_slopes: Complexes = np.where(is_profile[:, None, None], slopes[:count], summed)
        self.play_slopes: tuple[Complexes, Complexes] = (slopes[count::2], slopes[count + 1 :: 2])

    def is_profile(self, feature: Feature) -> bool:
        return feature.kind == "offset" and self.design.slides[feature.of[0]].is_curved

    @property
    def _scale(self) -> float:
        return self.design.size if self.subject.unit == self.design.units else float(np.degrees(1))

    @property
    def negligible(self) -> float:
        """A smaller change of the subject is round-off."""
        return _NEGLIGIBLE * self._scale

    @cached_property
    def _curve(self) -> Complexes:
        if not (self.subject.is_angle and self.is_whole):
            return self._exact
        angles = np.unwrap(self._exact.real, period=360)
        drawn = abs(self.course.travel).argmin()
        return np.asarray(angles + self._exact[drawn].real - angles[drawn], complex)

    def _terms(self, changes: Complexes) -> Floats:
        assert self.subject.reduce
        return self.subject.reduce(self._curve + changes, self.course)

    @property
    def nominal(self) -> Complexes:
        """The subject's values in the design itself."""
        if self.subject.reduce:
            return np.array([self.subject.value], complex)
        return np.where(self.is_reached, self._curve, np.nan)

    @cached_property
    def binding(self) -> list[Feature]:
        """The dimensions that redundant links do not let change alone."""
        return [each for each, misfits in zip(self.blueprint.dimensions, self._misfits, strict=True) if misfits.any()]

    @property
    def sensitivity(self) -> dict[Feature, Complexes]:
        """The subject's change for each unit or degree of each dimension; NaN for one that binds."""
        return {
            feature: np.full_like(slopes, complex(np.nan, np.nan)) if feature in self.binding else slopes
            for feature, slopes in zip(self.blueprint.dimensions, self.slopes, strict=True)
        }

    def _play_along(self, direction: complex | Complexes) -> Floats:
        """For each hole, pose and term: how far a unit of play can move the subject in a direction."""
        along = np.asarray(direction)[..., None]
        by_x, by_y = self.play_slopes
        return np.asarray(np.hypot(dot(along, by_x), dot(along, by_y)))

    def reach(self, direction: complex | Complexes) -> Reach:
        """In one direction, or in one for each pose. No build passes the worst case, so neither band does."""
        of_dimensions = self.limits[:, None, None] * abs(dot(np.asarray(direction)[..., None], self.term_slopes))
        of_play = self.radii[:, None, None] * self._play_along(direction)
        worst = of_dimensions.sum((0, 2)) + of_play.sum((0, 2))
        variance = np.square(of_dimensions / DEVIATIONS).sum((0, 2)) + np.square(of_play).sum((0, 2)) / 2
        return Reach(worst, np.minimum(DEVIATIONS * np.sqrt(variance), worst))

    @property
    def directions(self) -> list[complex]:
        return list(_DIRECTIONS) if self.subject.is_point else [1]

    @cached_property
    def bands(self) -> Reach:
        """For a point, in the direction in which each is widest."""
        worst, statistical = np.max([self.reach(direction) for direction in self.directions], 0)
        return Reach(worst, statistical)

    @cached_property
    def ranking(self) -> list[Contribution]:
        """The greatest effect first."""
        of_dimensions = np.fmax.reduce(abs(self.term_slopes).sum(-1), -1)
        greatest = dict(zip(self.blueprint.dimensions, of_dimensions.tolist(), strict=True))
        of_holes = np.max([self._play_along(direction).sum(-1) for direction in self.directions], 0)
        for pin in dict.fromkeys(self._hole_features):
            of_pin = of_holes[[feature == pin for feature in self._hole_features]].sum(0)
            greatest[pin] = float(np.fmax.reduce(of_pin)) / 2  # a pin moves by half its clearance
        ranking = []
        for feature, slope in greatest.items():
            unit = np.degrees(1) if feature.is_angle else self.design.size
            if slope * unit < self.negligible:
                slope = 0.0
            tolerance = self.tolerances.of(feature)
            ranking.append(Contribution(feature, tolerance, slope, slope * tolerance, feature in self.binding))
        return sorted(ranking, key=lambda each: (-np.nan_to_num(each.effect), -np.nan_to_num(each.sensitivity)))

    def built(self, dimensions: Floats) -> tuple[Complexes, Flags]:
        """For builds with these errors of their dimensions: the subject's exact change, which is NaN where there is
        none, and whether each closes in each pose. Play counts only to ease redundant links."""
        errors = np.zeros((len(dimensions), self.blueprint.error_count))
        errors[:, : dimensions.shape[1]] = dimensions
        state, closes = self.closure.settle(errors, self.radii if self.is_redundant else np.zeros(0))
        closes |= ~self.is_reached
        with np.errstate(invalid="ignore"):
            changes = np.where(closes & self.is_reached, self._change(errors, state), np.nan)
        if self.subject.reduce:
            turns = closes.all(-1)
            terms = self._terms(np.vstack([np.zeros(len(self.motion)), np.nan_to_num(changes[turns])])).sum(-1)
            changes = np.full((len(dimensions), 1), np.nan, complex)
            changes[turns, 0] = terms[1:] - terms[0]
        return changes, closes

    def strays(self, dimensions: Floats, changes: Complexes) -> Flags:
        """For each of some builds and each pose, whether first order misjudges it. Where the bands pinch to nothing,
        their usual width is the measure. Builds that only bind are told of elsewhere."""
        worst = self.bands.worst_case
        if not np.isfinite(worst).any():
            return np.zeros(changes.shape, bool)
        allowed = _STRAYS * np.fmax(worst, np.nanmedian(worst)) + self.negligible
        misses = abs(changes - dimensions @ self.slopes)
        return np.asarray(np.isfinite(worst) & np.where(np.isnan(misses), not self.is_redundant, misses > allowed))

    @cached_property
    def doubtful(self) -> Flags:
        """Where the bands are not to be trusted: at singular poses, and where any of a few builds that have every
        dimension at a limit, solved exactly, belies them."""
        signs = np.random.default_rng(0).choice([-1.0, 1.0], (_PROBES, len(self.limits)))
        dimensions = np.vstack([signs, -signs]) * self.limits
        changes, _ = self.built(dimensions)
        is_singular = self.is_singular.any() if self.subject.reduce else self.is_singular
        return np.asarray(self.strays(dimensions, changes).any(0) | is_singular)
