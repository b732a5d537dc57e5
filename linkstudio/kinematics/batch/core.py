"""The loop equations of many variants of a skeleton, solved together by Newton's method.

The rows of `Loops` are linear in the drawn points and in the slides' directions. So they are taken once for each of
those alone, and a variant's rows are a sum.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.frames import Frame
from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.plan import Plan
from linkstudio.model.geometry import Complexes, Floats

CLOSED = 1e-8  # of the size: loops that miss by less are closed
_EXACT = 1e-11  # and by less than this, a further step gains nothing that differences between variants would show
_ON_THE_WAY = 1e-5  # and by less than this, a pose is good enough to go on from
_MOST_STEPS = 7
_LONGEST_STRIDE = math.radians(12)  # of the parameter, from one pose to the next
_FIRST_STRIDE = 0.01  # likewise, to learn the direction in which the motion leaves the drawn pose
_LONGEST_STEP = 0.5  # radians or sizes; a longer step of Newton's would land on another branch
_LEAST_DAMPING = 1e-14


class CoreMotion(NamedTuple):
    """By variant and pose: the unknowns of `Loops`, by how much the loops fail to close, and how far the pose is from
    a singular one. That `clearance` is at most 1, and negative in another assembly than the drawn one."""

    joints: Floats
    misfit: Floats
    clearance: Floats


class Core:
    """Some `bodies` of a plan, in variants with the points `at` other places, and the prisms `along` other lines.

    Each of those is a column, with a row for each variant.
    """

    def __init__(self, plan: Plan, bodies: Collection[int]) -> None:
        skeleton = plan.skeleton
        self._loops = Loops(skeleton, plan.inputs, bodies)
        self._points = [point for point, held in skeleton.pins.items() if len(set(held).intersection(bodies)) > 1]

        def rows(point: str | None, slide: str | None) -> Complexes:
            at = {name: complex(name == point) for name in skeleton.at}
            prisms = tuple(prism._replace(along=complex(prism.name == slide)) for prism in skeleton.prisms)
            loops = Loops(replace(skeleton, at=at, prisms=prisms), (), bodies)
            return np.array([*loops.closure, *(loops.origin[body] for body in loops.bodies)])

        self._points += [prism.point for prism in self._loops.prisms if prism.point not in self._points]
        of_points = [rows(point, None) for point in self._points]
        self._parts = np.array(of_points + [rows(None, prism.name) for prism in self._loops.prisms])

    def move(
        self, at: Mapping[str, Complexes], along: Mapping[str, Complexes], parameter: Floats, near: Floats | None
    ) -> tuple[dict[int, Frame], CoreMotion]:
        """From the joints of a motion `near` this one, or else stride by stride from the drawn pose."""
        loops = self._loops
        weights = np.hstack([at[point] for point in self._points] + [along[prism.name] for prism in loops.prisms])
        closure, origins = np.split(np.tensordot(weights, self._parts, 1), [len(loops.closure)], axis=1)
        if near is None:
            start = self._guessed(closure, parameter)
        else:
            start = np.array(np.broadcast_to(near, (*parameter.shape, loops.unknowns)))
        start[..., -1] = parameter
        joints, misfit, jacobian = self._settled(closure[:, None], start, _EXACT)
        _, drawn = self._equations(closure[:, None], np.zeros((len(closure), 1, loops.unknowns)))
        terms = loops.terms(joints)
        places = terms @ origins.swapaxes(1, 2)
        frames = {
            body: Frame(0j, places[..., i], terms[..., loops.term_of[body]]) for i, body in enumerate(loops.bodies)
        }
        return frames, CoreMotion(joints, misfit, _clearance(jacobian, drawn))

    def rail_travel(self, joints: Floats, name: str) -> Floats:
        names = [prism.name for prism in self._loops.prisms]
        return joints[..., self._loops.turns + names.index(name)]

    def _guessed(self, closure: Complexes, parameter: Floats) -> Floats:
        """Where poses are close together, only some are marched through, and the others lie between them."""
        count = parameter.shape[1]
        widest = abs(np.diff(parameter)).max(initial=_EXACT)
        every = min(int(_LONGEST_STRIDE / widest), count)
        if every < 2:
            return self._marched(closure, parameter)
        columns = np.union1d(np.arange(0, count, every), [count - 1])
        known = self._marched(closure, parameter[:, columns])
        share, before = np.modf(np.interp(np.arange(count), columns, np.arange(len(columns))))
        before = before.astype(int)
        after = np.minimum(before + 1, len(columns) - 1)
        return np.asarray(known[:, before] + share[:, None] * (known[:, after] - known[:, before]))

    def _marched(self, closure: Complexes, parameter: Floats) -> Floats:
        """Outwards both ways from the pose that is nearest to the drawn one."""
        joints = np.empty((*parameter.shape, self._loops.unknowns))
        first = nearest_to_drawn(parameter)
        drawn = np.zeros(joints[:, 0].shape)
        nudged = drawn.copy()
        nudged[:, -1] = _FIRST_STRIDE
        drawn_slope = self._settled(closure, nudged, CLOSED)[0] / _FIRST_STRIDE
        for columns in (range(first, parameter.shape[1]), range(first - 1, -1, -1)):
            pose, slope = drawn, drawn_slope
            for column in columns:
                way = parameter[:, column] - pose[:, -1]
                strides = math.ceil(abs(way).max() / _LONGEST_STRIDE)
                for _ in range(strides):
                    stride = way[:, None] / strides
                    after, misfit, _ = self._settled(closure, pose + slope * stride, _ON_THE_WAY)
                    is_telling = (misfit[:, None] < _ON_THE_WAY) & (abs(stride) > _FIRST_STRIDE / 10)
                    slope = np.where(is_telling, (after - pose) / np.where(is_telling, stride, 1), slope)
                    slope[misfit >= _ON_THE_WAY, :-1] = 0
                    pose = after
                joints[:, column] = pose
        return joints

    def _equations(self, closure: Complexes, joints: Floats) -> tuple[Floats, Floats]:
        """As `Loops.equations`, with the parameter held."""
        linear = self._loops.linear
        gaps, slopes = self._loops.linearise(closure, joints)
        count = gaps.shape[-1]
        jacobian = np.empty((*gaps.shape[:-1], 2 * count + len(linear), self._loops.unknowns - 1))
        jacobian[..., :count, :] = slopes.real[..., :-1]
        jacobian[..., count : 2 * count, :] = slopes.imag[..., :-1]
        jacobian[..., 2 * count :, :] = linear[:, :-1]
        return np.concatenate([gaps.real, gaps.imag, joints @ linear.T], -1), jacobian

    def _settled(self, closure: Complexes, start: Floats, enough: float) -> tuple[Floats, Floats, Floats]:
        """The joints, their misfit and the Jacobian. Damping by the misfit (Fan and Yuan 2005) keeps loops that cannot
        close near their best fit."""
        joints = start.copy()
        residual, jacobian = self._equations(closure, joints)
        misfit = np.linalg.norm(residual, axis=-1)
        closure = np.broadcast_to(closure, (*misfit.shape, *closure.shape[-2:]))
        identity = np.eye(jacobian.shape[-1])
        for _ in range(_MOST_STEPS):
            is_open = misfit > enough
            if not is_open.any():
                break
            slopes = jacobian[is_open]
            across = slopes.swapaxes(-1, -2)
            damping = (0.1 * misfit[is_open] ** 2 + _LEAST_DAMPING)[:, None, None] * identity
            step = np.linalg.solve(across @ slopes + damping, across @ residual[is_open][..., None])[..., 0]
            longest = np.maximum(abs(step).max(-1, keepdims=True), _LONGEST_STEP)
            joints[is_open, :-1] -= step * _LONGEST_STEP / longest
            residual[is_open], jacobian[is_open] = self._equations(closure[is_open], joints[is_open])
            misfit = np.linalg.norm(residual, axis=-1)
        return joints, misfit, jacobian


def nearest_to_drawn(parameter: Floats) -> int:
    """The column."""
    return int(abs(parameter).mean(0).argmin())


def _clearance(jacobian: Floats, drawn: Floats) -> Floats:
    """The volume that the unit columns span. With redundant equations it has no sign."""
    unit = jacobian / np.maximum(np.linalg.norm(jacobian, axis=-2, keepdims=True), _EXACT)
    if unit.shape[-1] != unit.shape[-2]:
        return np.asarray(np.sqrt(abs(np.linalg.det(unit.swapaxes(-1, -2) @ unit))))
    return np.asarray(np.linalg.det(unit) * np.sign(np.linalg.det(drawn)))
