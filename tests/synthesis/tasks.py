"""Seeded tasks that a random crank-rocker does exactly, and a judge that uses only plain geometry."""

import numpy as np

from tests.linkages import meet, polar


def crank_rocker(random):
    """A function from crank angles to the coupler's poses."""
    while True:
        a, c, b, d = 1, *random.uniform(1.5, 5, 3)
        if a + max(b, c, d) < 0.95 * (b + c + d - max(b, c, d)):
            break
    side, tracer = random.choice([1, -1]), complex(*random.uniform([-0.5, -1], [1.5, 1]))
    factor, shift, lean = (
        polar(25, random.uniform(0, 360)),
        complex(*random.uniform(-99, 99, 2)),
        random.uniform(0, 360),
    )

    def poses(angles):
        pins = np.array([polar(a, angle) for angle in angles])
        bars = np.array([meet(pin, d, c, b, side) for pin in pins]) - pins
        origins = shift + factor * (pins + bars * tracer)
        return np.column_stack([origins.real, origins.imag, lean + np.angle(bars, deg=True)])

    return poses


def disturbed_poses(seed, reach=4, swing=3):
    random = np.random.default_rng(seed)
    poses = crank_rocker(random)(random.uniform(0, 360) + np.cumsum(random.uniform(20, 65, 5)))
    shifts = reach * np.sqrt(random.random(5)) * np.exp(2j * np.pi * random.random(5))
    poses += np.column_stack([shifts.real, shifts.imag, random.uniform(-swing, swing, 5)])
    return {"task": "motion", "poses": poses, "tolerances": [[reach, swing]] * 5}


def curve_points(seed):
    random = np.random.default_rng(seed)
    points = crank_rocker(random)(random.uniform(0, 360) + 30 * (np.arange(12) + random.uniform(-0.4, 0.4, 12)))[:, :2]
    return {"task": "path", "closed": True, "points": points}


def coupler_poses(design, turns):
    """The traced point and the coupler's turn, with the elbow as it is drawn. Raises if the links cannot reach."""
    o, a, b, g, c = (design.at[name] for name in "OABGC")
    pins = o + (a - o) * np.exp(1j * np.radians(turns))
    side = np.sign(((b - a) / (g - a)).imag)
    turn = (np.array([meet(pin, g, abs(b - a), abs(b - g), side) for pin in pins]) - pins) / (b - a)
    return pins + turn * (c - a), turn


def meets_in_order(solution, task):
    """Whether one steady turn passes the solution's poses, and these are within the task's tolerances."""
    x, y, angle = np.array(solution.details["poses"]).T
    wanted, reach = np.array(task["poses"]), np.array(task.get("tolerances") or [(0, 0)] * len(x)) + 1e-6
    near = (np.hypot(x - wanted[:, 0], y - wanted[:, 1]) <= reach[:, 0]).all() and (
        abs(angle - wanted[:, 2]) <= reach[:, 1]
    ).all()
    at, turn = solution.design.at, np.exp(1j * np.radians(angle - angle[0]))
    way = np.sign(solution.design.drives[0].speed)
    turns = np.angle((x + 1j * y + turn * (at["A"] - at["C"]) - at["O"]) / (at["A"] - at["O"]), deg=True)
    turns = way * np.append(0, (way * turns[1:]) % 360)
    coupler_poses(solution.design, np.linspace(0, turns[-1], 500))
    points, turned = coupler_poses(solution.design, turns)
    return near and (np.diff(abs(turns)) > 0).all() and np.allclose(points, x + 1j * y) and np.allclose(turned, turn)


def squared_distances(solution, points):
    curve = coupler_poses(solution.design, np.linspace(0, 360, 20001))[0]
    return (abs(curve - (np.array(points) @ [1, 1j])[:, None]).min(1) ** 2).sum()


def distances_to_line(points, line):
    """From each point to the nearest of an open line's segments, trying them all."""
    offsets, sides = points[:, None] - line[:-1], np.diff(line)
    shares = np.clip((offsets / np.where(sides == 0, 1, sides)).real, 0, 1)
    return abs(offsets - shares * sides).min(1)
