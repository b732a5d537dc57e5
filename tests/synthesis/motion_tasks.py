"""Seeded motion tasks that a known linkage meets, with any mix of options, and a judge that uses plain geometry."""

from typing import NamedTuple

import numpy as np

LAP = np.linspace(0, 360, 1441)


class Linkage(NamedTuple):
    """As drawn. An RRRP has no `g`, and its `b` slides `along`; an RRPR has no `b`, and slides `along` through `g`."""

    o: complex
    a: complex
    b: complex | None
    g: complex | None
    c: complex
    along: complex = 0j

    @classmethod
    def of(cls, design):
        along = [np.exp(1j * np.radians(slide.angle)) for slide in design.slides.values()]
        return cls(*(design.at.get(name) for name in "OABGC"), *along)

    @property
    def fixed(self):
        return [at for at in (self.o, self.g) if at is not None]

    @property
    def moving(self):
        return [at for at in (self.a, self.b) if at is not None]

    @property
    def lengths(self):
        ends = [(self.o, self.a), (self.a, self.b), (self.b, self.g), (self.g, self.o)]
        return [abs(one - other) for one, other in ends if one is not None and other is not None]

    def move(self, degrees, elbow=1):
        """The pin A, the coupler's turn and the transmission angle; NaN where the links do not reach."""
        o, a, b, g, _, along = self
        pin = o + (a - o) * np.exp(1j * np.radians(degrees))
        with np.errstate(all="ignore"):
            if g is None:
                height = ((b - pin) / along).imag
                run = elbow * np.sign(((b - a) / along).real) * np.sqrt(abs(b - a) ** 2 - height**2)
                turn, sine = (run + 1j * height) * along / (b - a), abs(run / (b - a))
            elif b is None:
                offset = ((g - a) / along).imag
                run = elbow * np.sign(((g - a) / along).real) * np.sqrt(abs(g - pin) ** 2 - offset**2)
                turn, sine = (g - pin) / (run + 1j * offset) / along, abs(run / (g - pin))
            else:
                span = abs(g - pin)
                run = (abs(b - a) ** 2 - abs(b - g) ** 2 + span**2) / (2 * span)
                height = elbow * np.sign(((b - a) / (g - a)).imag) * np.sqrt(abs(b - a) ** 2 - run**2)
                turn, sine = (run + 1j * height) * (g - pin) / span / (b - a), abs(height * span / (b - a) / (b - g))
            return pin, turn, np.degrees(np.arcsin(np.minimum(sine, 1)))

    @property
    def is_crank(self):
        return np.isfinite(self.move(LAP)[1]).all()

    @property
    def size(self):
        """The diagonal of the box that it sweeps round its circuit."""
        ways = [way * LAP for way in (1, -1)]
        inputs = np.concatenate([way[np.cumprod(np.isfinite(self.move(way)[1])) > 0] for way in ways])
        places = list(self.fixed)
        for elbow in (1,) if self.is_crank else (1, -1):
            pin, turn, _ = self.move(inputs, elbow)
            places += [z for at in (*self.moving, self.c) for z in pin + turn * (at - self.a)]
        return np.hypot(np.ptp(np.real(places)), np.ptp(np.imag(places)))


def known_linkage(random, architecture, count):
    """A linkage, and inputs on one of its branches."""
    while True:
        scale = 10 ** random.uniform(0, 2.5)
        o, a, b, g, c = scale * (random.uniform(-1, 1, (5, 2)) @ [1, 1j] + complex(*random.uniform(-3, 3, 2)))
        a = o + (a - o) * random.uniform(0.25, 1)
        along = np.exp(2j * np.pi * random.random())
        linkage = Linkage(o, a, None if architecture == "RRPR" else b, None if architecture == "RRRP" else g, c, along)
        steps = random.uniform(0.5, 1, count - 1)
        sweep = random.choice([1, -1]) * random.uniform(50, 170 if count == 2 else 280)
        inputs = sweep * np.append(0, np.cumsum(steps)) / steps.sum()
        in_proportion = max(linkage.lengths) < 7 * min(linkage.lengths)
        if in_proportion and linkage.move(np.linspace(0, sweep, 200))[2].min() > 20:
            return linkage, inputs


def solvable(seed):
    random = np.random.default_rng(seed)
    architecture = random.choice(["4R", "RRRP", "RRPR"], p=[0.7, 0.2, 0.1]).item()
    count = int(random.choice([2, 3, 4, 5, 6, 9]))
    linkage, inputs = known_linkage(random, architecture, count)
    pin, turn, _ = linkage.move(inputs)
    origins = pin + turn * (linkage.c - linkage.a)
    lean = np.exp(2j * np.pi * random.random())
    poses = np.column_stack([origins.real, origins.imag, np.angle(turn * lean, deg=True)])
    length = np.mean(linkage.lengths)
    task = {"task": "motion", "units": random.choice(["mm", "in"]).item()}

    def sometimes(chance=0.3):
        return random.random() < chance

    def boxes(pivots):
        found = []
        for at in random.permutation(pivots):
            left, down, right, up = length * random.uniform(0.03, 0.3, 4) * random.choice([1, 4])
            found.append([at.real - left, at.imag - down, at.real + right, at.imag + up])
        return np.array(found).tolist()

    if architecture != "4R" and (count < 5 or sometimes(0.5)):
        task["architecture"] = "any" if sometimes() else architecture
    elif sometimes(0.15):
        task["architecture"] = random.choice([architecture, "any"]).item()
    if sometimes():
        sides = [(linkage.o, linkage.a), (linkage.g, linkage.b)]
        for side in random.permutation(2)[: random.integers(1, 3)]:
            fixed, moving = sides[side]
            if moving is None or (fixed is not None and sometimes(0.7)):
                task.setdefault("fixed_pivots", []).append([fixed.real, fixed.imag])
            else:
                local = (moving - linkage.c) / lean
                task.setdefault("moving_pivots", []).append([local.real, local.imag])
    if sometimes():
        task["regions"] = boxes(linkage.fixed)
    if sometimes():
        task["moving_regions"] = boxes(linkage.moving)
    if sometimes():
        task["link_lengths"] = [0.9 * min(linkage.lengths), 1.1 * max(linkage.lengths)]
    if sometimes():
        task["max_link_ratio"] = 1.15 * max(linkage.lengths) / min(linkage.lengths)
    if sometimes():
        task["max_size"] = 1.08 * linkage.size
    if sometimes():
        task["timing"] = (inputs + random.uniform(-90, 90)).tolist()
    if linkage.is_crank and linkage.move(LAP)[2].min() > 12 and sometimes(0.5):
        task["full_crank"] = True
    if sometimes(0.4):
        span = LAP if task.get("full_crank") else np.linspace(0, inputs[-1], 500)
        task["min_transmission_angle"] = 0.9 * linkage.move(span)[2].min()
    if sometimes(0.25):
        reach = 0.03 * length
        shifts = 0.8 * reach * np.sqrt(random.random(count)) * np.exp(2j * np.pi * random.random(count))
        poses += np.column_stack([shifts.real, shifts.imag, random.uniform(-1.6, 1.6, count)])
        task["tolerances"] = [[reach, 2]] * count
    return task | {"poses": poses.tolist()}


def faults(solution, task):
    """The keys of the task that a crank-driven result does not meet. A fit may miss by a thousandth of its size."""
    linkage = Linkage.of(solution.design)
    near = 1e-5 * max(linkage.lengths)
    x, y, angles = np.array(solution.details["poses"]).T
    turns = np.exp(1j * np.radians(angles - angles[0]))
    pins = x + 1j * y + turns * (linkage.a - linkage.c)
    way = np.sign(solution.design.drives[0].speed)
    inputs = way * np.append(0, way * np.angle((pins[1:] - linkage.o) / (linkage.a - linkage.o), deg=True) % 360)
    pin, turn, _ = linkage.move(inputs)
    transmission = linkage.move(LAP if task.get("full_crank") else np.linspace(0, inputs[-1], 500))[2]
    wanted = np.array(task["poses"])
    reach, swing = np.array(task.get("tolerances") or [[100 * near, 0.05]] * len(x)).T
    least, greatest = task.get("link_lengths", (0, np.inf))
    body_pins = (np.array(linkage.moving) - linkage.c) / np.exp(1j * np.radians(angles[0]))

    def has(pivots, key):
        return all(abs(np.array(pivots) - complex(*at)).min() < near for at in task.get(key, ()))

    def within(pivots, key):
        boxes = (task.get(key, []) * 2)[:2]
        return any(
            all(
                x0 - near <= at.real <= x1 + near and y0 - near <= at.imag <= y1 + near
                for at, (x0, y0, x1, y1) in pairs
            )
            for pairs in (zip(pivots, boxes, strict=False), zip(pivots, boxes[::-1], strict=False))
        )

    met = {
        "poses": abs(pin - pins).max() < near and abs(turn - turns).max() < 1e-5 and (np.diff(abs(inputs)) > 0).all(),
        "tolerances": (np.hypot(x - wanted[:, 0], y - wanted[:, 1]) <= reach + near).all()
        and (abs(angles - wanted[:, 2]) <= swing + 1e-5).all(),
        "timing": "timing" not in task or np.allclose(inputs, np.subtract(task["timing"], task["timing"][0])),
        "architecture": task.get("architecture", "any") in ("any", solution.details["architecture"]),
        "fixed_pivots": has(linkage.fixed, "fixed_pivots"),
        "moving_pivots": has(body_pins, "moving_pivots"),
        "regions": within(linkage.fixed, "regions"),
        "moving_regions": within(linkage.moving, "moving_regions"),
        "link_lengths": least - near <= min(linkage.lengths) and max(linkage.lengths) <= greatest + near,
        "max_link_ratio": max(linkage.lengths) <= 1.00001 * task.get("max_link_ratio", 10) * min(linkage.lengths),
        "max_size": linkage.size <= task.get("max_size", np.inf) + near,
        "full_crank": linkage.is_crank or not task.get("full_crank"),
        "min_transmission_angle": transmission.min() >= task.get("min_transmission_angle", 0) - 1e-3,
    }
    return [key for key, is_met in met.items() if not is_met]
