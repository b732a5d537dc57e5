"""Seeded path tasks that a known linkage meets, with every option, and a judge that uses only plain geometry."""

import math
from dataclasses import dataclass

import numpy as np

from tests.synthesis.tasks import distances_to_line

_TURN = np.linspace(0, 360, 1441)


@dataclass
class Linkage:
    """A 4R, or without `g` a slider-crank whose B runs along `way`. Turns are in degrees from the drawn pose."""

    o: complex
    a: complex
    b: complex
    c: complex
    g: complex | None = None
    way: complex = 1

    @classmethod
    def of(cls, design):
        at = design.at
        if not design.slides:
            return cls(*(at[name] for name in "OABCG"))
        return cls(*(at[name] for name in "OABC"), way=np.exp(1j * np.radians(design.slides["way"].angle)))

    @property
    def pivots(self):
        return [self.o] if self.g is None else [self.o, self.g]

    @property
    def lengths(self):
        rest = [] if self.g is None else [abs(self.b - self.g), abs(self.g - self.o)]
        return [abs(self.a - self.o), abs(self.b - self.a), *rest]

    @property
    def ratio(self):
        offset = abs(((self.b - self.o) / self.way).imag) if self.g is None else 0
        return max(*self.lengths, offset) / min(self.lengths)

    def moved(self, turns, side=1):
        """A, B and C; NaN where it does not assemble."""
        a = self.o + (self.a - self.o) * np.exp(1j * np.radians(turns))
        bar = abs(self.b - self.a)
        with np.errstate(invalid="ignore"):
            if self.g is None:
                height = ((self.b - a) / self.way).imag
                run = side * np.sign(((self.b - self.a) / self.way).real) * np.sqrt(bar**2 - height**2)
                b = a + self.way * (run + 1j * height)
            else:
                span = abs(self.g - a) ** 2
                along = (bar**2 - abs(self.b - self.g) ** 2 + span) / (2 * span)
                across = (
                    side * np.sign(((self.b - self.a) / (self.g - self.a)).imag) * np.sqrt(bar**2 / span - along**2)
                )
                b = a + (self.g - a) * (along + 1j * across)
        return a, b, a + (b - a) * (self.c - self.a) / (self.b - self.a)

    def transmission(self, turns):
        a, b, _ = self.moved(turns)
        normal = 1j * self.way if self.g is None else self.g - b
        return float(np.degrees(np.arcsin(abs(np.sin(np.angle((b - a) * np.conj(normal)))))).min())

    @property
    def turns_fully(self):
        return bool(np.isfinite(self.moved(_TURN)[1]).all())

    def reach(self):
        """The turns between the dead points, closely spaced."""
        fine = np.linspace(0, 360, 20001)
        if self.turns_fully:
            return fine
        back, on = (way * fine[np.isnan(self.moved(way * fine)[1]).argmax() - 1] for way in (-1, 1))
        return np.linspace(back, on, len(fine))

    def size(self):
        sides = [1] if self.turns_fully else [1, -1]
        swept = np.hstack([*self.pivots, *(path for side in sides for path in self.moved(self.reach(), side))])
        return math.hypot(np.ptp(swept.real), np.ptp(swept.imag))


def _xy(point):
    return [float(point.real), float(point.imag)]


def _known(random, slider, crank, swing):
    """A linkage of ordinary proportions, which moves well through the swing."""
    while True:
        place, scale = complex(*random.uniform(-99, 99, 2)), random.uniform(10, 40) * np.exp(7j * random.random())
        a, bar, rocker, arm = np.exp(7j * random.random(4)) * [1, *np.exp(random.uniform(-0.3, 1.5, 2)), 1]
        points = [0, a, a + bar, a + bar * (0.5 + random.uniform(0.2, 1.2) * arm), a + bar + rocker]
        o, a, b, c, g = (place + scale * point for point in points)
        linkage = Linkage(o, a, b, c, way=scale / abs(scale)) if slider else Linkage(o, a, b, c, g)
        if linkage.ratio < 7 and linkage.transmission(_TURN if crank else np.linspace(0, swing, 361)) > 15:
            return linkage


def _box(random, point, reach):
    low, high = point - reach * complex(*random.uniform(0.1, 1, 2)), point + reach * complex(*random.uniform(0.1, 1, 2))
    return _xy(low) + _xy(high)


def _boxes(random, points, reach):
    """One each, or one for both."""
    boxes = np.array([_box(random, point, reach) for point in random.permutation(points)])
    if random.random() < 0.6:
        return boxes.tolist()
    return [[*boxes[:, :2].min(0).tolist(), *boxes[:, 2:].max(0).tolist()]]


def solvable(seed):
    random = np.random.default_rng(seed)

    def chance(share):
        return bool(random.random() < share)

    slider, closed = chance(0.25), chance(0.5)
    full_crank, driver = not closed and chance(0.3), chance(0.2)
    count = int(random.choice([8, 10, 12, 16, 20, 60]))
    swing = 360 * (1 - 1 / count) if closed else random.uniform(60, 140 if driver and not full_crank else 260)
    swing *= random.choice([-1, 1])
    known = _known(random, slider, closed or full_crank, swing)
    turns = swing * (np.arange(count) + np.pad(random.uniform(-0.3, 0.3, count - 2), 1)) / (count - 1)
    crank = known.lengths[0]

    task = {"task": "path", "points": [_xy(point) for point in known.moved(turns)[2]], "closed": closed}
    task |= {"full_crank": full_crank, "driver": driver, "units": str(random.choice(["mm", "cm", "in"]))}
    task["architecture"] = "any" if chance(0.15) else "RRRP" if slider else "4R"
    if chance(0.35):
        task["timing"] = (turns + random.uniform(-90, 90)).tolist()
    if chance(0.5):
        over = _TURN if closed or full_crank else np.linspace(0, swing, 361)
        task["min_transmission_angle"] = known.transmission(over) - 2
    if chance(0.4):
        task["max_link_ratio"] = 1.1 * known.ratio
    if chance(0.4):
        task["fixed_pivots"] = [_xy(pivot) for pivot in random.permutation(known.pivots)[: random.integers(1, 3)]]
    if chance(0.35):
        task["regions"] = _boxes(random, known.pivots, crank)
    if chance(0.35):
        task["moving_regions"] = _boxes(random, [known.a, known.b], crank)
    if chance(0.35):
        task["link_lengths"] = [0.9 * min(known.lengths), 1.1 * max(known.lengths)]
    if chance(0.35):
        motor = 2.2 * crank if driver and not known.turns_fully else 0  # how far its crank can be from O
        task["max_size"] = 1.1 * known.size() + motor
    return task


def _in_boxes(points, boxes, slack):
    def inside(point, box):
        x0, y0, x1, y1 = box
        return x0 - slack <= point.real <= x1 + slack and y0 - slack <= point.imag <= y1 + slack

    return any(all(map(inside, points, order)) for order in ([boxes[0], boxes[-1]], [boxes[-1], boxes[0]]))


def faults(task, solution):
    """The keys of the task that a result breaks."""
    linkage = Linkage.of(solution.design)
    slack = 1e-5 * max(linkage.lengths)
    needs_crank = task.get("closed") or task.get("full_crank")
    over = _TURN if needs_crank else np.linspace(0, solution.details["input_swing"], 721)
    least, greatest = task.get("link_lengths", (0, math.inf))
    has_motor = len(solution.design.links) == 6
    kept = {
        "min_transmission_angle": linkage.transmission(over) >= task.get("min_transmission_angle", 0) - 1e-3,
        "max_link_ratio": linkage.ratio <= task.get("max_link_ratio", 10) * (1 + 1e-5),
        "link_lengths": least - slack <= min(linkage.lengths) and max(linkage.lengths) <= greatest + slack,
        "fixed_pivots": all(complex(*pivot) in linkage.pivots for pivot in task.get("fixed_pivots", ())),
        "regions": "regions" not in task or _in_boxes(linkage.pivots, task["regions"], slack),
        "moving_regions": "moving_regions" not in task
        or _in_boxes([linkage.a, linkage.b], task["moving_regions"], slack),
        "max_size": has_motor or linkage.size() <= task.get("max_size", math.inf) + slack,
        "driver": not task.get("driver") or has_motor or linkage.turns_fully,
    }
    return [key for key, is_kept in kept.items() if not is_kept]


def misses(task, solution):
    """Of each point: at its timing, or at the nearest pose that the input reaches."""
    linkage = Linkage.of(solution.design)
    points = np.array(task["points"], float) @ [1, 1j]
    if "timing" in task:
        return abs(linkage.moved(np.subtract(task["timing"], task["timing"][0]))[2] - points)
    curve = linkage.moved(linkage.reach())[2]
    return np.concatenate([distances_to_line(few, curve) for few in np.array_split(points, len(points) // 50 + 1)])


def extent(task):
    return math.hypot(*np.ptp(task["points"], axis=0))
