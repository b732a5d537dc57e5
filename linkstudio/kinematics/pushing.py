"""Push a mechanism by a point of a link. It moves continuously towards the target, however far away that is."""

from typing import NamedTuple

import numpy as np

from linkstudio.kinematics.loops import Loops, null_space
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.reshape import pose_of
from linkstudio.kinematics.skeleton import Skeleton, anchor
from linkstudio.kinematics.stops import Stops
from linkstudio.model.arrange import transform
from linkstudio.model.design import Design
from linkstudio.model.geometry import Floats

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
    distances, count = abs(mechanism.lap.carry(link, np.full(len(marks) + 1, grip)) - target)[:-1], len(marks)
    here = int(np.searchsorted(marks, travel % circuit.length, "right")) - 1
    level = 1e-12 * mechanism.design.size
    way = 1 if distances[(here + 1) % count] <= distances[here - 1] + level else -1
    for _ in range(count):
        if distances[(here + way) % count] >= distances[here % count] - level:
            break
        here += way
    low, high = (marks[i % count] + i // count * circuit.length for i in (here - 1, here + 1))
    for _ in range(2):
        near = np.linspace(low, high, 33)
        best = int(abs(mechanism.poses(near).carry(link, np.full(33, grip)) - target).argmin())
        low, high = near[max(best - 1, 0)], near[min(best + 1, 32)]
    return float(near[best] % circuit.length)


def push_freely(design: Design, link: str, grip: complex, target: complex) -> tuple[Design, complex]:
    """Push a mechanism that has several freedoms. Its drives give way as far as their stops, and the grip goes on
    along those. Returns the design redrawn, and the grip's new place."""
    skeleton, floating = anchor(design, Skeleton.of(design).braced())
    if part := next((links for links in floating if link in links), None):
        return transform(design, {p for each in part for p in design.links[each]}, shift=target - grip), target
    loops = Loops(skeleton)
    stops = Stops(design, loops)
    row = loops.place_row(skeleton.body_of[link], (grip - design.centre) / design.size)[None]
    goal = (target - design.centre) / design.size
    parameter = np.eye(loops.unknowns)[-1:]

    def look(y: Floats, held: Floats) -> _Outlook:
        place, slopes = loops.linearise(row, y)
        motions = null_space(np.vstack([loops.equations(y)[1], parameter, held]))
        miss = goal - place[0]
        allowed = motions.T @ motions
        return _Outlook(np.array([miss.real, miss.imag]), np.vstack([slopes.real, slopes.imag]) @ allowed, allowed)

    # At the edge of its reach the direct way would flip an elbow, but the grip can go on with a joint held.
    nothing = np.zeros((0, loops.unknowns))
    holds = [nothing, *(loops.joint_row(*pair)[None] for pair in skeleton.pairs[:12])]
    y, stride = np.zeros(loops.unknowns), 0.1
    now = look(y, nothing)
    for _ in range(150):
        for held in holds:
            outlook = look(y, held) if len(held) else now
            step, pressed = _step(outlook, stops.rows[stops.touched(y)])
            step *= min(1.0, stride / max(abs(step).max(), 1e-300))
            room = stops.room(y, step)
            trial = stops.settle(y + step * min(1.0, room), pressed)
            if trial is None:
                continue
            then = look(trial, nothing)
            flipped = np.linalg.det(then.slopes @ now.slopes.T) < -1e-14
            least_gain = 0.0 if room < 1 else _LEAST_GAIN  # reaching a stop is progress, however near it was
            if not flipped and then.cost < now.cost * (1 - least_gain):
                y, now = trial, then
                break
        else:
            stride /= 3
            if stride < 1e-3 or now.cost < 1e-24:
                break
    pose = pose_of(design, loops, y)
    return pose.redrawn(stops.travels(y)), pose.carry(link, grip)


def _step(outlook: _Outlook, touched: Floats) -> tuple[Floats, Floats]:
    """The damped least-squares step to the goal that goes into none of the `touched` stops, and those that it presses.

    A stop can only push, so the reactions are the solution of a non-negative least-squares problem (Lawson and
    Hanson, 1974), which is the dual of the one for the step.
    """
    miss, slopes, allowed = outlook
    damping = 1e-12 + 0.1 * outlook.cost
    step = slopes.T @ np.linalg.solve(slopes @ slopes.T + damping * np.eye(2), miss)
    if (touched @ step <= 0).all():
        return step, touched[:0]
    from scipy.optimize import nnls  # SciPy is slow to import

    factor = np.linalg.cholesky(slopes.T @ slopes + damping * np.eye(len(step)))
    pull = factor.T @ step
    normals = np.linalg.solve(factor, allowed @ touched.T)
    reactions = nnls(normals, pull)[0]
    return np.linalg.solve(factor.T, pull - normals @ reactions), touched[reactions > 0]
