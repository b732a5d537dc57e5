"""Push a mechanism by a point of a link. It moves continuously towards the target, however far away that is."""

import numpy as np

from linkstudio.kinematics.freedom import anchor
from linkstudio.kinematics.loops import Loops, null_space
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.reshape import pose_of
from linkstudio.kinematics.skeleton import Skeleton
from linkstudio.model.arrange import transform
from linkstudio.model.design import Design
from linkstudio.model.geometry import Floats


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
    """Push a mechanism that has several freedoms, ignoring its drives. Returns it redrawn, and the grip's new place."""
    skeleton, floating = anchor(design, Skeleton.of(design).braced())
    if part := next((links for links in floating if link in links), None):
        return transform(design, {p for each in part for p in design.links[each]}, shift=target - grip), target
    loops = Loops(skeleton)
    row = loops.place_row(skeleton.body_of[link], (grip - design.centre) / design.size)[None]
    goal, fixed = (target - design.centre) / design.size, np.eye(loops.unknowns)[-1:]

    def look(y: Floats, *held: Floats) -> tuple[Floats, Floats]:
        """The way to the goal, and how the grip moves with the motions that the joints allow."""
        place, slopes = loops.linearise(row, y)
        motions = null_space(np.vstack([loops.equations(y)[1], fixed, *held]))
        miss = goal - place[0]
        return np.array([miss.real, miss.imag]), np.vstack([slopes.real, slopes.imag]) @ motions.T @ motions

    # At the edge of its reach the direct way would flip an elbow, but the grip can go on with a joint held.
    holds = [(), *((loops.joint_row(*pair),) for pair in skeleton.pairs[:12])]
    y, stride = np.zeros(loops.unknowns), 0.1
    miss, slopes = look(y)
    for _ in range(150):
        for held in holds:
            ways = look(y, *held)[1] if held else slopes
            step = ways.T @ np.linalg.solve(ways @ ways.T + (1e-12 + 0.1 * miss @ miss) * np.eye(2), miss)
            trial = loops.settle(y + step * min(1.0, stride / max(abs(step).max(), 1e-300)))
            if trial is not None:
                new_miss, new_slopes = look(trial)
                flipped = np.linalg.det(new_slopes @ slopes.T) < -1e-14
                if not flipped and new_miss @ new_miss < (miss @ miss) * (1 - 1e-6):
                    y, miss, slopes = trial, new_miss, new_slopes
                    break
        else:
            if (stride := stride / 3) < 1e-3 or miss @ miss < 1e-24:
                break
    pose = pose_of(design, loops, y)
    return pose.redrawn(), pose.carry(link, grip)
