"""Seeded function tasks that a known linkage meets, and a judge. Both move designs with the general engine."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from linkstudio import Design, Drive, Slide, simulate
from linkstudio.model.arrange import transform
from tests.linkages import meet, polar

PLANAR = ("4R", "RRRP", "PRRR", "RRPR", "RRPP", "PRRP")
METHODS = ("minimax", "least-squares", "continuous", "discrete", "precision")
BARS = {"4R": "OA AB BG OG", "RRRP": "OA AB", "PRRR": "OA AB", "RRPR": "OA OG", "RRPP": "OA", "PRRP": "AB"}
SLIDES_IN = ("PRRR", "PRRP")
SLIDES_OUT = ("RRRP", "RRPP", "PRRP")


class Run(NamedTuple):
    """The links' own angles, or the sliders' own places, and the transmission angle from 0° or 180°."""

    inputs: np.ndarray
    outputs: np.ndarray
    transmission: np.ndarray


def run(kind, design, travels):
    motion = simulate(design, at=travels)
    at = {name: motion.position(name) @ [1, 1j] for name in design.points}
    a, b = at["A"], at["B"]
    ground = np.sign(design.at["G"] - design.at["O"]) if "G" in at else 1

    def angle(arm):
        return np.degrees(np.unwrap(np.angle(arm / ground)))

    def between(one, other):
        return np.degrees(np.arcsin(abs(np.sin(np.angle(one * np.conj(other))))))

    if kind == "PRRP":
        way = polar(1, design.slides["way2"].angle)
        return Run(a.real, (b / way).real, between(b - a, 1j * way))
    crank = a - at["O"]
    if kind == "4R":
        return Run(angle(crank), angle(b - at["G"]), between(b - a, b - at["G"]))
    if kind == "RRRP":
        return Run(angle(crank), (b - at["O"]).real, between(b - a, 1j))
    if kind == "PRRR":
        return Run((b - at["O"]).real, angle(crank), between(b - a, crank))
    if kind == "RRPR":
        return Run(angle(crank), angle(b - a), between(a - at["G"], 1j * (b - a)))
    slot = polar(1, design.slides["slot"].angle)
    return Run(angle(crank), crank.real - crank.imag * slot.real / slot.imag, np.full(len(a), 90.0))


def lengths(kind, design):
    return [abs(design.at[p] - design.at[q]) for p, q in BARS[kind].split()]


def size(design):
    motion = simulate(design, steps=720)
    return math.hypot(*np.ptp(np.vstack([motion.position(name) for name in design.points]), axis=0))


def linkage(kind, random, unit):
    """A random one, or None if its links do not reach."""
    crank = random.uniform(20, 50)
    pin = polar(crank, random.uniform(0, 360))
    side = random.choice([1, -1])
    links = {"ground": ("O",), "crank": ("O", "A")}
    slides = {}
    drive = Drive("crank")
    at = {"O": 0j, "A": pin}
    if kind == "4R":
        ground, coupler, rocker = random.choice([random.uniform(20, 130, 3), [100, 100, 60]], p=[0.9, 0.1])
        if not abs(coupler - rocker) < abs(ground - pin) < coupler + rocker:
            return None
        at |= {"B": meet(pin, ground, coupler, rocker, side), "G": ground + 0j}
        links |= {"ground": ("O", "G"), "rocker": ("G", "B")}
    elif kind in ("RRRP", "PRRR"):
        rod, offset = random.uniform(30, 130), random.choice([0, random.uniform(-40, 40)])
        if abs(offset - pin.imag) >= rod:
            return None
        at["B"] = complex(pin.real + side * math.sqrt(rod**2 - (offset - pin.imag) ** 2), offset)
        links["slider"] = ("B",)
        slides = {"way": Slide("B", "slider")}
        drive = Drive(slide="way") if kind == "PRRR" else drive
    elif kind == "RRPR":
        ground, offset = random.uniform(10, 100), random.choice([0, random.uniform(-15, 15)])
        if abs(pin - ground) <= abs(offset) + 5:
            return None
        along = np.sign(pin - ground) * cmath.exp(-1j * math.asin(offset / abs(pin - ground)))
        at |= {"B": ground + along * (1.1 * (ground + crank) + 1j * offset), "G": ground + 0j}
        links |= {"ground": ("O", "G"), "rocker": ("G", "B")}
        slides = {"slot": Slide("A", "crank", "rocker", np.angle(along, deg=True), turns=True)}
    elif kind == "RRPP":
        at["B"] = pin.real + 2.5 * crank + 0j
        links["yoke"] = ("B",)
        slides = {"slot": Slide("A", "crank", "yoke", 90, turns=True), "way": Slide("B", "yoke")}
    else:
        slant = random.uniform(40, 140)
        at = {"A": pin.real + 0j, "B": polar(pin.imag, slant)}
        links = {"slider1": ("A",), "slider2": ("B",)}
        slides = {"way1": Slide("A", "slider1"), "way2": Slide("B", "slider2", angle=slant)}
        drive = Drive(slide="way1")
    if kind not in ("RRPR", "RRPP"):
        at["C"] = at["A"] + (at["B"] - at["A"]) * (0.5 + 0.3j)
        links["coupler"] = ("A", "B", "C")
    facing = polar(1, random.choice([0, 90, random.uniform(0, 360)])) if "G" in at else 1
    origin = complex(*random.uniform(-200, 200, 2)) if "O" in at else 0
    if kind == "RRPR":
        slides = {"slot": Slide("A", "crank", "rocker", np.angle(along * facing, deg=True), turns=True)}
    places = {name: unit * (origin + facing * place) for name, place in at.items()}
    return Design({name: (z.real, z.imag) for name, z in places.items()}, links, slides, (drive,)), facing


def _known(kind, random, unit):
    """A linkage that moves well over a stretch of its input, and that stretch."""
    while True:
        made = linkage(kind, random, unit)
        if not made:
            continue
        design, facing = made
        sweep = random.uniform(15, 40) * unit if kind in SLIDES_IN else random.uniform(40, 150)
        travels = np.linspace(0, sweep, 61)
        moved = run(kind, design, travels)
        rise = abs(moved.outputs[-1] - moved.outputs[0]) / (unit if kind in SLIDES_OUT else 1)
        bars = lengths(kind, design)
        if moved.transmission.min() > 20 and rise > 12 and max(bars) < 8 * min(bars):
            return design, facing, travels, moved


def solvable(seed):
    """With a random architecture, method, way of stating the function, and choice of limits."""
    random = np.random.default_rng(seed)
    kind = str(random.choice(PLANAR, p=[0.4, 0.14, 0.16, 0.16, 0.07, 0.07]))
    method = str(random.choice(METHODS))
    units, unit = [("mm", 1), ("cm", 0.1), ("m", 0.001), ("in", 0.04)][random.integers(4)]
    design, facing, travels, moved = _known(kind, random, unit)
    task = {"task": "function", "architecture": kind, "method": method, "units": units}

    def sometimes():
        return random.random() < 0.45

    stated = random.choice(["own angles", "table", "formula"])
    rows = np.column_stack([moved.inputs, moved.outputs])
    rise = float(moved.outputs[-1] - moved.outputs[0])
    if method == "precision":
        fewest = {"RRPR": 2, "RRPP": 2, "PRRP": 2}.get(kind, 3)
        most = fewest if stated == "own angles" else fewest + (1 if kind == "RRPP" else 2)
        if most >= 3:
            rows = rows[np.linspace(0, 60, random.integers(3, most + 1)).astype(int)]
    function = {"table": rows.tolist()}
    if stated == "own angles":
        task["offsets"] = False
    elif stated == "formula":
        fitted = np.polynomial.Polynomial.fit(np.linspace(-1, 1, 61), moved.outputs, 14).coef
        expression = " + ".join(f"({value:.15g}) x^{power}" for power, value in enumerate(fitted))
        function = {"expression": expression, "range": [-1, 1], "input_sweep": travels[-1], "output_sweep": rise}
    task["functions"] = [function]

    if sometimes():
        function["max_error"] = 0.02 * abs(rise)
    if sometimes():
        given, taken = moved.inputs[20], moved.outputs[20]
        if stated != "own angles":
            given, taken = given - moved.inputs[0], taken - moved.outputs[0]
        task["requirements"] = [{"input": given, "output": taken, "tolerance": 0.003 * abs(rise)}]
    worst = moved.transmission.min()
    if kind not in SLIDES_IN and sometimes():
        whole_turn = run(kind, design, np.linspace(0, 360, 721)).transmission.min()
        if whole_turn > 10:
            task["full_crank"] = True
            worst = whole_turn
    if sometimes():
        task["min_transmission_angle"] = float(worst - 2)
    pivots = [list(design.points[name]) for name in "OG" if name in design.points]
    if pivots and sometimes():
        task["fixed_pivots"] = pivots[: random.integers(1, 3)]
    bars = lengths(kind, design)
    offset = abs((design.at["B"] - design.at["O"]).imag) if kind in ("RRRP", "PRRR") else 0  # counts in the ratio
    longest = max(*bars, offset, 15 * unit if kind == "RRPR" else 0)
    if sometimes():
        task["link_lengths"] = [0.95 * min(bars), 1.05 * max(bars)]
    if kind not in ("RRPP", "PRRP") and sometimes():
        task["max_link_ratio"] = 1.05 * longest / min(bars)
    if sometimes():
        task["max_size"] = 1.05 * size(design if len(task.get("fixed_pivots", ())) == 2 else _level(design, facing))
    return task


def _level(design, facing):
    return transform(design, design.points, factor=1 / facing)


def faults(task, design):
    """The keys of a task from `solvable` that a design breaks, and "error" if it follows the function poorly."""
    kind = task["architecture"]
    (function,) = task["functions"]
    if "table" in function:
        x, y = np.array(function["table"]).T
    else:
        along = np.linspace(-1, 1, 61)
        y = eval(function["expression"].replace(") x^", ") * x**"), {"x": along})
        x = (along + 1) / 2 * function["input_sweep"]
    own = task.get("offsets") is False
    moved = run(kind, design, x - x[0])
    errors = moved.outputs - y
    if own and kind not in SLIDES_OUT:
        errors = (errors + 180) % 360 - 180
    zero = 0 if own else (errors.max() + errors.min()) / 2
    worst = abs(errors - zero).max()
    rise = abs(y[-1] - y[0])
    bars = lengths(kind, design)
    least, greatest = task.get("link_lengths", (0, math.inf))
    swept = np.linspace(0, 360 if task.get("full_crank") else x[-1] - x[0], 361)
    transmission = run(kind, design, swept).transmission.min()
    start = moved.inputs[0] - x[0]
    pivots = task.get("fixed_pivots", [])
    exact = task["method"] == "precision" and len(x) <= 5
    met = {
        "error": worst < (1e-6 if exact else 0.05 if task["method"] == "precision" else 0.01) * rise,
        "offsets": not own or abs(start if kind in SLIDES_IN else (start + 180) % 360 - 180) < 1e-6,
        "max_error": task["method"] == "least-squares" or worst <= function.get("max_error", math.inf),
        "units": design.units == task["units"],
        "fixed_pivots": [list(design.points[name]) for name in "OG"[: len(pivots)]] == pivots,
        "link_lengths": least * (1 - 1e-6) <= min(bars) and max(bars) <= greatest * (1 + 1e-6),
        "max_link_ratio": max(bars) / min(bars) <= task.get("max_link_ratio", 10) * (1 + 1e-6),
        "max_size": "max_size" not in task or size(design) <= task["max_size"],
        "min_transmission_angle": transmission >= task.get("min_transmission_angle", 0),  # NaN if it cannot get there
    }
    for need in task.get("requirements", []):
        drawn, output = run(kind, design, [0, need["input"] - (x[0] if own else 0)]).outputs
        miss = output - need["output"] - (0 if own else drawn)
        miss = miss if kind in SLIDES_OUT else (miss + 180) % 360 - 180
        met["requirements"] = abs(miss) <= need["tolerance"]
    return [key for key, holds in met.items() if not holds]
