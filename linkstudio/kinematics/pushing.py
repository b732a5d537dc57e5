"""Push a mechanism by a point of a link. It moves continuously towards the target, however far away that is.

With one freedom the push is a walk downhill along the circuit. With more it is a descent by damped least squares
(Wampler 1986) among the motions that the joints allow, and the loops are closed again after each step.
"""

from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.loops import Loops, null_space
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.pose import Pose, pose_of
from linkstudio.kinematics.skeleton import GROUND_BODY, Skeleton, anchor
from linkstudio.kinematics.stops import Stops
from linkstudio.model.arrange import transform
from linkstudio.model.design import Design
from linkstudio.model.geometry import Complexes, Floats

# Along a circuit.
_LEVEL = 1e-12  # of the size: distances that differ by less are equal, as when the grip is on a pivot
_ZOOMS = 2  # each narrows the search 16 times, which brings it below a pixel
_SAMPLES = 33  # in each zoom

# With several freedoms. Lengths are shares of the size, and strides are radians or sizes.
_MOST_STEPS = 150  # bounds the time of one mouse move
_MOST_HELD_JOINTS = 12  # each that is tried costs a solve
_FIRST_STRIDE = 0.1  # short enough for the linearised motion to hold
_SHORTEST_STRIDE = 1e-3  # if no step so short gains, the grip is as near as it gets
_SHORTENING = 3  # divides a stride that has failed
_ARRIVED = 1e-24  # a squared distance that is round-off
_FLIPPED = -1e-14  # a determinant below this has changed its sign, and is not just zero with round-off
_DAMPING = 0.1  # of the squared distance: a far goal is approached by steepest descent, a near one by Newton's method
_LEAST_DAMPING = 1e-12  # keeps the equations regular with the arm stretched
_LEAST_GAIN = 1e-6  # of the squared distance to the goal; a step that gains less is not worth taking


class _Outlook(NamedTuple):
    """The way from the grip to the goal, and how the grip moves with the motions that the joints allow."""

    miss: Floats
    slopes: Floats
    allowed: Floats  # projects a change of the unknowns onto those motions

    @property
    def cost(self) -> float:
        return float(self.miss @ self.miss)


def push_along(mechanism: Mechanism, travel: float, link: str, grip: complex, target: complex) -> float:
    """Go downhill round the circuit from `travel` until `grip`, a drawn point of `link`, is nearest the target."""
    circuit = mechanism.circuit
    marks = circuit.marks[:-1]
    count = len(marks)

    def distances_in(poses: Pose[Complexes], samples: int) -> Floats:
        return np.abs(poses.carry(link, np.full(samples, grip, complex)) - target)

    def travel_at(mark: int) -> float:
        laps, index = divmod(mark, count)
        return marks[index] + laps * circuit.length

    distances = distances_in(mechanism.lap, count + 1)[:-1]
    level = _LEVEL * mechanism.design.size
    here = int(np.searchsorted(marks, travel % circuit.length, "right")) - 1
    way = 1 if distances[(here + 1) % count] <= distances[here - 1] + level else -1
    for _ in range(count):
        if distances[(here + way) % count] >= distances[here % count] - level:
            break
        here += way

    low = travel_at(here - 1)
    high = travel_at(here + 1)
    for _ in range(_ZOOMS):
        near = np.linspace(low, high, _SAMPLES)
        best = int(distances_in(mechanism.poses(near), _SAMPLES).argmin())
        low = near[max(best - 1, 0)]
        high = near[min(best + 1, _SAMPLES - 1)]
    return float(near[best] % circuit.length)


def push_freely(
    design: Design, link: str, grip: complex, target: complex, level: bool = False
) -> tuple[Design, complex]:
    """Push a mechanism that has several freedoms. Its drives give way as far as their stops, and the grip goes on
    along those. With `level`, the link does not turn. Returns the design redrawn, and the grip's new place."""
    skeleton, floating = anchor(design, Skeleton.of(design).braced())
    for part in floating:
        if link in part:
            points = {point for each in part for point in design.links[each]}
            return transform(design, points, shift=target - grip), target
    loops = Loops(skeleton)
    stops = Stops(design, loops)
    grip_row = loops.place_row(skeleton.body_of[link], (grip - design.centre) / design.size)
    kept = loops.joint_row(skeleton.body_of[link], GROUND_BODY)[None] if level else np.zeros((0, loops.unknowns))
    y = _descend(loops, stops, kept, grip_row, (target - design.centre) / design.size)
    pose = pose_of(design, loops, y)
    return pose.redrawn(stops.travels(y)), pose.carry(link, grip)


def _descend(loops: Loops, stops: Stops, kept: Floats, grip_row: Complexes, goal: complex) -> Floats:
    """The unknowns at which the grip has come as near to the goal as it can from the drawn pose, with the rows
    `kept` unchanged."""
    parameter = np.eye(loops.unknowns)[-1:]  # no input follows it here, so it is held

    def look(y: Floats, held: Floats) -> _Outlook:
        place, slopes = loops.linearise(grip_row[None], y)
        _, jacobian = loops.equations(y)
        motions = null_space(np.vstack([jacobian, parameter, kept, held]))
        miss = goal - place[0]
        allowed = motions.T @ motions
        return _Outlook(np.array([miss.real, miss.imag]), np.vstack([slopes.real, slopes.imag]) @ allowed, allowed)

    # At the edge of its reach the direct way would flip an elbow, but the grip can go on with a joint held.
    nothing = np.zeros((0, loops.unknowns))
    holds = [nothing, *(loops.joint_row(*pair)[None] for pair in loops.skeleton.pairs[:_MOST_HELD_JOINTS])]
    y = np.zeros(loops.unknowns)
    stride = _FIRST_STRIDE
    now = look(y, nothing)
    for _ in range(_MOST_STEPS):
        for held in holds:
            outlook = look(y, held) if len(held) else now
            step, pressed = _step(outlook, stops.rows[stops.touched(y)])
            longest = abs(step).max()
            if longest > stride:
                step *= stride / longest
            room = stops.room(y, step)
            trial = stops.settle(y + step * min(1.0, room), np.vstack([kept, pressed]))
            if trial is None:
                continue
            then = look(trial, nothing)
            flipped = np.linalg.det(then.slopes @ now.slopes.T) < _FLIPPED
            least_gain = 0.0 if room < 1 else _LEAST_GAIN  # reaching a stop is progress, however near it was
            if not flipped and then.cost < now.cost * (1 - least_gain):
                y = trial
                now = then
                break
        else:  # no step gained
            stride /= _SHORTENING
            if stride < _SHORTEST_STRIDE or now.cost < _ARRIVED:
                break
    return y


def _step(outlook: _Outlook, touched: Floats) -> tuple[Floats, Floats]:
    """The damped least-squares step to the goal that goes into none of the `touched` stops, and those that it presses.

    A stop can only push, so the reactions are the solution of a non-negative least-squares problem (Lawson and
    Hanson, 1974), which is the dual of the one for the step.
    """
    miss, slopes, allowed = outlook
    damping = _LEAST_DAMPING + _DAMPING * outlook.cost
    step = slopes.T @ np.linalg.solve(slopes @ slopes.T + damping * np.eye(2), miss)
    if (touched @ step <= 0).all():
        return step, touched[:0]
    from scipy.optimize import nnls  # SciPy is slow to import

    factor = np.linalg.cholesky(slopes.T @ slopes + damping * np.eye(len(step)))
    pull = factor.T @ step
    normals = np.linalg.solve(factor, allowed @ touched.T)
    reactions = nnls(normals, pull)[0]
    return np.linalg.solve(factor.T, pull - normals @ reactions), touched[reactions > 0]
