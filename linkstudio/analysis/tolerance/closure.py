"""The equations that hold a made machine together, and their solution near the design's own poses.

Each link has its own three unknowns, so nothing depends on how the engine groups or welds links: every pin, slide,
gear and drive is one or two equations in lengths. The drives keep the travel that they have in the design's pose.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.analysis.tolerance.as_built import AsBuilt, Blueprint, Frames, Track
from linkstudio.model.design import GROUND, Drive, Gear, Rack, seat_of
from linkstudio.model.design.tolerances import Feature
from linkstudio.model.features import gears_on, slides_on
from linkstudio.model.gears import exact_ratio, wheels
from linkstudio.model.geometry import Complexes, Flags, Floats, cross, dot, heading

SINGULAR = 1e-6  # a smaller singular value is none: at a dead point it is the root of the pose's round-off
_SETTLED = 1e-8  # of the size: a step that is shorter ends the search
_CLOSED = 1e-6  # of the size: a smaller gap is what such a step leaves
_CHORD_STEPS = 6
_NEWTON_STEPS = 24  # enough for the slow convergence beside a dead point
_LONGEST_STEP = 0.2  # of the size, so that a build stays on its branch
_LEAST_DAMPING = 1e-12
_NUMBERS_AT_ONCE = 2_000_000  # in the Jacobians of Newton's method


class _Push(NamedTuple):
    """An equation grows as the point of `link` that is now `at` a place moves `along` a direction."""

    link: str
    along: complex | Complexes
    at: Complexes


class _Equation(NamedTuple):
    """`twists` are its slopes by the links' turns, over the design's size."""

    gap: Floats
    pushes: Sequence[_Push] = ()
    twists: Sequence[tuple[str, float]] = ()


class Closure:
    """Of a blueprint in the poses `frames`. The first equations are the holes', two for each."""

    def __init__(self, blueprint: Blueprint, drives: Sequence[Drive], frames: Frames) -> None:
        self.blueprint = blueprint
        self.frames = frames
        self._design = design = blueprint.design
        self._slides = slides_on(design, blueprint.links)
        self._gears = gears_on(design, blueprint.links)
        self._drives = [
            drive for drive in drives if drive.slide in self._slides or {drive.link, drive.base} & set(blueprint.links)
        ]
        faces = [name for name in self._slides if design.slides[name].face is not None]
        self._seats = {name: seat_of(design, design.slides[name]) for name in faces}
        self.exact = self.as_built(
            np.zeros(blueprint.error_count), np.zeros((len(frames.turns), blueprint.state_count))
        )
        equations = list(self._equations(self.exact))
        self._exact_gaps = _stacked(equations)
        self.jacobian = self._jacobian(self.exact, equations, self._exact_gaps.shape)

    def as_built(self, errors: Floats, state: Floats) -> AsBuilt:
        return AsBuilt(self.blueprint, self.frames, errors, state)

    def gaps(self, errors: Floats, state: Floats) -> Floats:
        return _stacked(list(self._equations(self.as_built(errors, state)))) - self._exact_gaps

    @cached_property
    def _decomposed(self) -> tuple[Floats, Floats, Floats]:
        left, values, right = np.linalg.svd(self.jacobian)
        return left, values, right

    @property
    def ranks(self) -> NDArray[np.intp]:
        return np.asarray((self._decomposed[1] > SINGULAR).sum(-1))

    def free_motions(self, rank: int) -> Floats:
        """For each motion that the equations leave open, a state in each pose."""
        return np.moveaxis(self._decomposed[2][:, rank:], 1, 0)

    @cached_property
    def _inverse(self) -> Floats:
        left, values, right = self._decomposed
        count = values.shape[-1]
        inverted = np.where(values > SINGULAR, 1 / np.maximum(values, SINGULAR), 0)
        return np.asarray((left[..., :count] * inverted[:, None]) @ right[:, :count])

    def correction(self, gaps: Floats) -> Floats:
        """The states that close some builds' gaps in each pose best, to first order."""
        return -np.swapaxes(np.swapaxes(gaps, 0, 1) @ self._inverse, 0, 1)

    def settle(self, errors: Floats, radii: Floats) -> tuple[Floats, Flags]:
        """The state of each build in each pose, and whether it closes there.

        Most poses yield to steps with the design's own Jacobian, and the rest get Newton's method. The holes may move
        by their `radii` to take up a misfit.
        """
        size = self._design.size
        state = np.zeros((len(errors), len(self.jacobian), self.blueprint.state_count))
        with np.errstate(all="ignore"):
            for _ in range(_CHORD_STEPS):
                gaps = self.gaps(errors[:, None], state)
                step = np.nan_to_num(self.correction(gaps))
                is_settled = abs(step).max(-1) < _SETTLED * size
                if is_settled.all():
                    break
                state = np.clip(state + step, -size, size)
            closes = is_settled & self._fits(gaps, radii)
            state[abs(step).max(-1) > _CLOSED * size] = 0  # these steps may have led anywhere
            unsettled = np.argwhere(~closes & np.isfinite(gaps).all(-1))
            at_once = max(1, _NUMBERS_AT_ONCE // self.blueprint.state_count**2)
            for start in range(0, len(unsettled), at_once):
                builds, poses = unsettled[start : start + at_once].T
                state[builds, poses], gaps = self._newton(errors[builds], poses, state[builds, poses])
                closes[builds, poses] = self._fits(gaps, radii)
        return state, closes

    def _fits(self, gaps: Floats, radii: Floats) -> Flags:
        """The least gaps g point along the forces of a jam. The holes' play can undo the misfit if its work against
        those forces reaches g·g."""
        count = 2 * len(radii)
        work = np.hypot(gaps[..., 0:count:2], gaps[..., 1:count:2]) @ radii
        return np.asarray((abs(gaps).max(-1) < _CLOSED * self._design.size) | (np.square(gaps).sum(-1) <= work))

    def _newton(self, errors: Floats, poses: NDArray[np.intp], state: Floats) -> tuple[Floats, Floats]:
        """Levenberg's damped steps, for builds that are each in one pose. Returns their states and gaps."""
        size = self._design.size
        gaps = np.empty((len(state), self._exact_gaps.shape[-1]))
        active = np.arange(len(state))
        for _ in range(_NEWTON_STEPS):
            here = poses[active]
            frames = Frames(self.frames.turns[here], self.frames.shifts[here])
            built = AsBuilt(self.blueprint, frames, errors[active], state[active])
            equations = list(self._equations(built))
            gap = gaps[active] = _stacked(equations) - self._exact_gaps[here]
            jacobian = np.nan_to_num(self._jacobian(built, equations, gap.shape))
            gap = np.nan_to_num(gap)
            transposed = np.swapaxes(jacobian, 1, 2)
            damping = np.linalg.norm(gap, axis=-1) / size / 10 + _LEAST_DAMPING
            normal = transposed @ jacobian + damping[:, None, None] * np.eye(state.shape[-1])
            step = np.linalg.solve(normal, transposed @ gap[..., None])[..., 0]
            length = abs(step).max(-1) / size
            state[active] -= step / np.maximum(1, length / _LONGEST_STEP)[:, None]
            active = active[length > _SETTLED]
            if not len(active):
                break
        return state, gaps

    def _jacobian(self, built: AsBuilt, equations: Sequence[_Equation], shape: tuple[int, ...]) -> Floats:
        jacobian = np.zeros((*shape, self.blueprint.state_count))
        for row, equation in enumerate(equations):
            for link, along, at in equation.pushes:
                if link != GROUND:
                    column = 3 * self.blueprint.links[link]
                    jacobian[..., row, column] += along.real
                    jacobian[..., row, column + 1] += along.imag
                    jacobian[..., row, column + 2] += cross(at - built.shifts[link], along) / self._design.size
            for link, slope in equation.twists:
                if link != GROUND:
                    jacobian[..., row, 3 * self.blueprint.links[link] + 2] += slope
        return jacobian

    def _equations(self, built: AsBuilt) -> Iterator[_Equation]:
        for number, (point, link, bearer) in enumerate(self.blueprint.holes):
            hole, pin = built.place(link, point), built.place(bearer, point)
            gap = hole - pin - built.play(number)
            yield _Equation(gap.real, [_Push(link, 1, hole), _Push(bearer, -1, pin)])
            yield _Equation(gap.imag, [_Push(link, 1j, hole), _Push(bearer, -1j, pin)])
        for name in self._slides:
            yield from self._of_slide(built, name)
        for name in self._gears:
            gear = self._design.gears[name]
            phase = built.error(Feature("phase", (name,)))
            yield self._of_rack(built, gear, phase) if isinstance(gear, Rack) else self._of_gear(built, gear, phase)
        for drive in self._drives:
            if drive.link:
                yield self._of_turns(built, [(drive.link, 1), (drive.base, -1)], np.zeros(()))
            else:
                track = built.track(str(drive.slide))
                yield _Equation(track.travel, _across_joint(track, track.tangent, track.pin))

    def _of_turns(self, built: AsBuilt, twists: Sequence[tuple[str, float]], wanted: Floats) -> _Equation:
        turn = sum(slope * built.extra_turn(link) for link, slope in twists)
        return _Equation((turn - wanted) * self._design.size, twists=twists)

    def _of_slide(self, built: AsBuilt, name: str) -> Iterator[_Equation]:
        track = built.track(name)
        slide = track.slide
        offset = built.error(Feature("offset", (name,)))
        if name in self._seats:
            outline, drawn_direction, _ = self._seats[name]
            direction = drawn_direction + np.angle(built.turns[slide.link] * track.turn.conj())
            contact = track.shift + track.turn * (outline.at(direction) - self._design.centre)
            outwards = -1j * track.turn * np.exp(1j * direction)
            yield _Equation(dot(outwards, track.pin - contact) - offset, _across_joint(track, outwards, contact))
            return
        distance, normal = _off_track(track)
        yield _Equation(distance - offset, _across_joint(track, normal * track.turn, track.pin))
        if not slide.turns:
            yield self._of_turns(built, [(slide.link, 1), (slide.guide, -1)], built.error(Feature("angle", (name,))))

    def _of_gear(self, built: AsBuilt, gear: Gear, phase: Floats) -> _Equation:
        """Wheels keep their ratio against the line of their axles, whatever its length."""
        first, second = (wheel.axle for wheel in wheels(self._design, gear))
        tilt = np.zeros(())
        if not self._design.coincide(first, second):
            line = built.on_link(gear.carrier, second) - built.on_link(gear.carrier, first)
            tilt = np.angle(line / (self._design.at[second] - self._design.at[first]))
        ratio = exact_ratio(gear)
        scale = max(1, abs(ratio))
        twists = [(gear.links[1], 1 / scale), (gear.links[0], -ratio / scale), (gear.carrier, (ratio - 1) / scale)]
        return self._of_turns(built, twists, (phase + (1 - ratio) * tilt) / scale)

    def _of_rack(self, built: AsBuilt, rack: Rack, phase: Floats) -> _Equation:
        track = built.track(rack.slide)
        guide = track.slide.guide
        (pinion,) = wheels(self._design, rack)
        slope = rack.radius / self._design.size
        tilt = built.error(Feature("angle", (rack.slide,)))
        rolled = self._of_turns(built, [(rack.link, -slope), (guide, slope)], slope * (phase - tilt))
        gap = dot(track.tangent, track.pin - built.place(guide, pinion.axle)) + rolled.gap
        return _Equation(gap, _across_joint(track, track.tangent, track.pin), rolled.twists)


def _across_joint(track: Track, along: Complexes, at: Complexes) -> list[_Push]:
    return [_Push(track.slide.link, along, at), _Push(track.slide.guide, -along, at)]


def _off_track(track: Track) -> tuple[Floats, Complexes]:
    """How far the pin is from its drawn track, and in what direction: outwards from a circle or a closed curve, and
    to the left of any other."""
    slide, pin = track.slide, track.drawn_pin
    drawn = track.design.at[slide.point]
    if slide.centre is not None:
        radius = pin - complex(*slide.centre)
        return np.asarray(abs(radius) - abs(drawn - complex(*slide.centre)), float), radius / abs(radius)
    spline = slide.spline
    if spline is None:
        left = np.asarray(1j * heading(slide.angle))
        return dot(left, pin - drawn), left
    parameter = spline.nearest(pin)
    tangent = spline.at(parameter, 1)
    normal = 1j * tangent / abs(tangent)
    if spline.closed and cross(spline.samples[:-1] - drawn, np.diff(spline.samples)).sum() > 0:
        normal = -normal
    return dot(normal, pin - spline.at(parameter)), normal


def _stacked(equations: Sequence[_Equation]) -> Floats:
    return np.stack(np.broadcast_arrays(*(equation.gap for equation in equations)), -1)
