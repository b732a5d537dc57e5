"""Symmetric, overconstrained and change-point mechanisms at random proportions, each with its own invariant.

Every kind is built with plain geometry from a `Dice`, which decides whether it lies on a grid or is drawn at a fold.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio import Design, Drive, Slide, simulate
from linkstudio.kinematics.mechanism import Mechanism
from tests.linkages import BUTTERFLY, TRIAD, build, meet, moved, path, polar, worst_stretch

STYLES = ("exact", "grid", "folded")
JUMP = 0.02  # radians
_TRIPLES = ((3, 4), (4, 3), (5, 12), (12, 5), (8, 15), (15, 8), (-3, 4), (-5, 12), (0, 1))


class Dice:
    def __init__(self, seed, style):
        self.random = np.random.default_rng(seed)
        self.grid, self.folded = style == "grid", style == "folded"

    def length(self, low, high):
        value = self.random.uniform(low, high)
        return float(round(value)) if self.grid else value

    def count(self, low, high):
        return int(self.random.integers(low, high + 1))

    def pick(self, *options):
        return options[self.random.integers(len(options))]

    def direction(self, low=15, high=165, folds=(0, 180)):
        """A unit vector between two angles: at one of `folds` if folded, and along a Pythagorean triple on a grid."""
        if self.folded:
            return polar(1, self.pick(*folds))
        steps = [complex(*step) for step in _TRIPLES if low <= math.degrees(math.atan2(step[1], step[0])) <= high]
        if self.grid and steps:
            step = self.pick(*steps)
            return step / abs(step)
        return polar(1, self.random.uniform(low, high))

    def vector(self, shortest, longest, **angles):
        return self.point(self.length(shortest, longest) * self.direction(**angles))

    def point(self, z):
        return complex(round(z.real), round(z.imag)) if self.grid else z


class Special(NamedTuple):
    """`invariant` takes each point's path, and gives a length that keeps its value throughout the right motion."""

    design: Design
    invariant: Callable


def _side(at):
    return at["B"] - at["A"]


def parallelogram(dice):
    ground, crank = dice.length(60, 100), dice.vector(20, 45)
    links = {"ground": "OG", "crank": "OA", "rod": "AB", "rocker": "GB"}
    return Special(build({"O": 0, "G": ground, "A": crank, "B": ground + crank}, links), _side)


def rhombus(dice):
    side = dice.length(30, 80)
    crank = side * dice.direction()
    links = {"ground": "OG", "crank": "OA", "rod": "AB", "rocker": "GB"}
    return Special(build({"O": 0, "G": side, "A": crank, "B": side + crank}, links), _side)


def _mirrored(z, first, second):
    return first + (second - first) * ((z - first) / (second - first)).conjugate()


def crossed_parallelogram(dice):
    ground, crank = dice.length(60, 100), dice.length(20, 45) * polar(1, dice.random.uniform(20, 160))
    points = {"O": 0, "G": ground, "A": crank, "B": _mirrored(ground + crank, crank, ground)}
    links = {"ground": "OG", "crank": "OA", "rod": "AB", "rocker": "GB"}
    return Special(build(points, links), lambda at: (at["B"] - at["O"]) * (at["G"] - at["A"]).conj() / ground)


def kite(dice):
    short, long = dice.length(20, 40), dice.length(50, 90)
    half = cmath.sqrt(dice.direction())
    reach = short * half.real + math.sqrt(long**2 - (short * half.imag) ** 2)
    points = {"O": 0, "G": short, "A": short * half**2, "B": reach * half}
    links = {"ground": "OG", "crank": "OA", "rod": "AB", "rocker": "GB"}
    drive = dice.pick("crank", "crank", "rocker")

    def lopsidedness(at):
        """Zero while A is the mirror image of G in the line OB."""
        a, b, g = (at[name] - at["O"] for name in "ABG")
        return (b.conj() * a - b * g.conj()) / long

    return Special(build(points, links, drives=[drive]), lopsidedness)


def change_point(dice):
    """A four-bar with no equal links that folds flat once."""
    crank, rod, rocker = dice.length(15, 25), dice.length(70, 90), dice.length(40, 50)
    ground = rod + rocker - crank
    a = crank * dice.direction(folds=(180,))
    b = a + rod if dice.folded else meet(a, ground, rod, rocker)
    links = {"ground": "OG", "crank": "OA", "rod": "AB", "rocker": "GB"}
    return Special(build({"O": 0, "G": ground, "A": a, "B": b}, links), lambda at: abs(_side(at)))


def parallel_cranks(dice):
    """Three or four cranks under one rod, with their pivots in a line or not."""
    crank, pitch = dice.vector(15, 35), dice.length(45, 80)
    pivots = [0, pitch, 2 * pitch + dice.pick(0, 0, 25j), dice.length(20, 35) - 40j][: dice.count(3, 4)]
    points = dict(zip("OGHK", pivots, strict=False)) | {p: z + crank for p, z in zip("ABCD", pivots, strict=False)}
    links = {"ground": "OGHK"[: len(pivots)], "crank": "OA", "rod": "ABCD"[: len(pivots)]}
    links |= {f"crank{i}": "OGHK"[i] + "ABCD"[i] for i in range(1, len(pivots))}
    return Special(build(points, links), _side)


def coupling_rods(dice):
    """Two wheels, with two rods a quarter turn apart."""
    crank, pitch = dice.vector(15, 35), dice.length(60, 100)
    points = {"O": 0, "G": pitch, "A": crank, "B": pitch + crank, "C": 1j * crank, "D": pitch + 1j * crank}
    return Special(build(points, {"ground": "OG", "crank": "OAC", "wheel": "GBD", "near": "AB", "far": "CD"}), _side)


def drafting_arm(dice):
    """Two parallelograms, one on the other, with a drive each."""
    base, first, second = dice.length(20, 30), dice.vector(50, 70), dice.vector(40, 60)
    points = {"O": 0, "G": base, "C": first, "D": first + base, "A": first + second, "B": first + second + base}
    links = {"ground": "OG", "crank": "OC", "l2": "GD", "elbow": "CD", "fore": "CA", "l4": "DB", "head": "AB"}
    drives = [Drive("crank"), Drive("fore", "elbow", speed=dice.pick(-10, 20, 10))]
    return Special(build(points, links, drives=drives), _side)


def gripper(dice):
    """A jaw on two parallel links, which a ram opens."""
    arm, pitch = dice.vector(8, 20, low=100, high=170, folds=(180,)), dice.length(22, 35)
    points = {"O": -30, "G": 0, "H": pitch, "A": arm, "B": arm + pitch}
    links = {"ground": "O", "ram": "GH", "l1": "GA", "l2": "HB", "jaw": "AB"}
    slides = {"bore": Slide("G", "ram"), "way": Slide("A", "l1", angle=90, turns=True)}
    return Special(build(points, links, slides, [Drive(slide="bore", speed=4)]), _side)


def two_jaws(dice):
    """Two parallel jaws, mirror images of each other, on one ram."""
    arm, base, ram = dice.vector(30, 40, low=20, high=70, folds=(90,)), dice.length(10, 15), -dice.length(25, 35)
    points, links = {"R": ram}, {"ground": [], "ram": ["R"]}
    for side, flip in (("u", lambda z: z), ("d", lambda z: z.conjugate())):
        places = {"O": 12j, "G": (12 + base) * 1j, "M": 12j + arm / 2, "A": 12j + arm, "B": (12 + base) * 1j + arm}
        points |= {name + side: flip(complex(z)) for name, z in places.items()}
        links["ground"] += ["O" + side, "G" + side]
        links |= {held + side: [p + side for p in held] for held in ("OMA", "GB", "AB")}
        links["tie" + side] = ["R", "M" + side]
    design = build(points, links, {"bore": Slide("R", "ram")}, [Drive(slide="bore", speed=4)])
    return Special(design, lambda at: at["Bu"] - at["Au"] + 2 * (at["Bd"] - at["Ad"]))


def scissor_lift(dice):
    stages, bar = dice.count(1, 4), dice.vector(70, 100, low=15, high=70, folds=(0, 90))
    points, links = {}, {"ground": ["L0"]}
    for i in range(stages + 1):
        points |= {f"L{i}": 1j * i * bar.imag, f"R{i}": bar.real + 1j * i * bar.imag}
    for i in range(stages):
        points[f"M{i}"] = points[f"L{i}"] + bar / 2
        links |= {f"a{i}": [f"L{i}", f"M{i}", f"R{i + 1}"], f"b{i}": [f"R{i}", f"M{i}", f"L{i + 1}"]}
    points["T"], links["deck"] = points[f"L{stages}"] + 110, [f"L{stages}", "T"]
    slides = {"foot": Slide("R0", "b0", turns=True), "top": Slide(f"R{stages}", f"a{stages - 1}", "deck", turns=True)}
    drive = dice.pick(Drive("a0"), Drive("a0"), Drive(slide="foot"))
    top = f"L{stages}"
    return Special(
        build(points, links, slides, [drive]),
        lambda at: at["T"] - at[top] + (at[top] - at["L0"] - stages * (at["R1"] - at["R0"])),
    )


def lazy_tongs(dice):
    """Scissors on a fixed middle pin, with the far pin sliding along the axis."""
    stages, half = dice.count(2, 5), dice.vector(20, 30, low=20, high=70, folds=(0, 90))
    points = {f"M{i}": 2 * i * half.real for i in range(stages + 1)}
    links = {"ground": ["M0"]}
    for i in range(stages):
        points |= {f"U{i}": points[f"M{i}"] + half, f"D{i}": points[f"M{i}"] + half.conjugate()}
    for i in range(stages + 1):
        links[f"up{i}"] = [p for p in (f"D{i - 1}", f"M{i}", f"U{i}") if p in points]
        links[f"down{i}"] = [p for p in (f"U{i - 1}", f"M{i}", f"D{i}") if p in points]
    design = build(points, links, {"axis": Slide("M1", "up1", turns=True)}, ["up0"])
    return Special(design, lambda at: at[f"M{stages}"] - at["M0"] - stages * (at["M1"] - at["M0"]))


def peaucellier(dice):
    crank, side = dice.length(18, 25), dice.length(18, 24)
    long = side + crank * dice.random.uniform(0.9, 1.6)
    if dice.folded:
        a = polar(long - side, math.degrees(math.acos((long - side) / (2 * crank))))
        b = c = a / abs(a) * long
    else:
        a = crank + polar(crank, dice.random.uniform(-60, 60))
        b, c = meet(0, a, long, side), meet(0, a, long, side, -1)
    points = {"O": 0, "G": crank, "A": a, "B": b, "C": c, "P": b + c - a}
    links = {"ground": "OG", "crank": "GA"} | {held: held for held in ("OB", "OC", "AB", "AC", "BP", "CP")}
    return Special(build(points, links), lambda at: ((at["P"] - at["O"]) * (at["G"] - at["O"]).conj()).real / crank)


def hart(dice):
    short, long, share = dice.length(35, 45), dice.length(70, 90), dice.pick(0.5, 0.5, 0.4, 0.25)
    crank = share * (long - short) * dice.random.uniform(0.8, 1.2)
    least = share * (long - short)
    turn = math.acos(least / (2 * crank)) * dice.random.uniform(-0.8, 0.8)  # drawn flat, it might be a pantograph
    p = cmath.rect(2 * crank * math.cos(turn), turn)
    a = meet(0, p, share * short, share * long)
    b, d = a - a / share, a + (p - a) / share
    c = _mirrored(b + d - a, b, d)
    points = {"O": 0, "G": crank, "P": p, "A": a, "B": b, "C": c, "D": d, "Q": b + (c - b) * (1 - share)}
    links = {"ground": "OG", "crank": "GP", "ab": "AOB", "ad": "APD", "bc": "BQC", "cd": "CD"}
    return Special(build(points, links), lambda at: ((at["Q"] - at["O"]) * (at["G"] - at["O"]).conj()).real / crank)


def pantograph(dice):
    """Its stylus is led round a circle that takes it to full stretch."""
    first, second = dice.length(25, 35), dice.length(38, 45)
    scale, radius = dice.pick(2, 3, 1.5), dice.length(15, 22)
    centre = first + second - radius * dice.pick(0.5, 0.75, 1)
    s = meet(0, centre, first + second, radius) if dice.folded else centre + polar(radius, dice.length(110, 170))
    a = s * first / (first + second) if dice.folded else meet(0, s, first, second)
    points = {"O": 0, "G": centre, "S": s, "A": a, "B": scale * a, "C": scale * a + s - a, "P": scale * s}
    links = {"ground": "OG", "crank": "GS", "long": "OAB", "as": "AS", "sc": "SC", "pen": "BCP"}
    return Special(build(points, links), lambda at: at["P"] - at["O"] - scale * (at["S"] - at["O"]))


def cognates(dice):
    """Roberts's three four-bars, all pinned to one coupler point."""
    ground, a = dice.length(90, 110), dice.vector(22, 32)
    b = dice.point(meet(a, ground, dice.length(85, 95), dice.length(60, 75)))
    share = dice.pick(0.5 + 0.5j, complex(dice.random.uniform(0.3, 0.7), dice.random.uniform(0.3, 0.6)))
    p, h = a + (b - a) * share, ground * share
    d, e = p - a, ground + p - b
    c = d + a * share
    points = {"O": 0, "G": ground, "H": h, "A": a, "B": b, "P": p, "D": d, "C": c, "E": e, "F": p + h - c}
    links = {"ground": "OGH", "crank": "OA"} | {
        held: held for held in ["ABP", "GB", "OD", "DCP", "HC", "GE", "EFP", "HF"]
    }
    return Special(build(points, links), lambda at: at["D"] - at["P"] + at["A"])


def _ring(count, side, opening):
    """Pairs of angulated bars round the origin."""
    step = polar(1, 360 / count)
    half = cmath.sqrt(step)
    middle = side * math.cos(opening) / half.imag
    outer, inner = (middle * half.real + way * side * math.sin(opening) for way in (1, -1))
    points, links = {}, {}
    for i in range(count):
        points |= {f"M{i}": middle * step**i, f"U{i}": outer * half * step**i, f"D{i}": inner * half * step**i}
        before = (i - 1) % count
        links |= {f"a{i}": [f"D{before}", f"M{i}", f"U{i}"], f"b{i}": [f"U{before}", f"M{i}", f"D{i}"]}
    return points, links


def hoberman_ring(dice):
    """One bar is the ground, so the centre moves, but the ring stays regular."""
    count, side = dice.count(4, 8), dice.length(25, 40)
    step = polar(1, 360 / count)
    points, links = _ring(count, side, 0 if dice.folded else dice.random.uniform(0.2, 0.7))
    links["ground"] = links.pop("a0")
    design = build(points, links, drives=["b0"])
    return Special(design, lambda at: at["M2"] - at["M1"] - step * (at["M1"] - at["M0"]))


def centred_ring(dice):
    """Hoberman's ring on three slots that hold its centre, with no fixed bar."""
    count, side = dice.count(4, 6), dice.length(18, 30)
    opening = dice.pick(0, math.pi / 2) if dice.folded else dice.random.uniform(0.2, 0.7)
    points, links = _ring(count, side, opening)
    slides = {
        "outer": Slide("U0", "a0", angle=180 / count, turns=True),
        "inner": Slide("D0", "b0", angle=180 / count, turns=True),
        "next": Slide("U1", "a1", angle=540 / count, turns=True),
    }
    design = build({"O": 0, **points}, {"ground": "O", **links}, slides, ["a0"])
    return Special(design, lambda at: sum(at[f"M{i}"] for i in range(count)))


def scott_russell(dice):
    crank = dice.vector(20, 40, low=15, high=75, folds=(0, 90))
    points = {"O": 0, "A": crank, "B": 2 * crank.real, "P": 2j * crank.imag}
    links = {"ground": "O", "crank": "OA", "rod": "BAP", "block": "B"}
    slides = {"x": Slide("B", "block")} | dice.pick({}, {"y": Slide("P", "rod", angle=90, turns=True)})
    return Special(build(points, links, slides), lambda at: at["B"] + at["P"] - 2 * at["A"])


def slotted_lever(dice):
    """The crank pin passes through the lever's pivot, and the lever turns at half the speed."""
    crank, half = dice.length(20, 40), cmath.sqrt(dice.direction())
    points = {"O": crank, "G": 0, "A": crank + crank * half**2, "K": 90 * half}
    links = {"ground": "OG", "crank": "OA", "block": "A", "lever": "GK"}
    slides = {"slot": Slide("A", "block", "lever", math.degrees(cmath.phase(half)))}
    return Special(
        build(points, links, slides),
        lambda at: (at["K"] - at["G"]) ** 2 / (at["A"] - at["O"]) * crank / 90,
    )


def passing_guides(dice):
    """A guide on a lever, which once a turn lies on the fixed guide that it crosses."""
    reach, turn = dice.length(10, 30), dice.direction(low=-60, high=60, folds=(90,))
    crossing = complex(reach * turn.real / (1 + turn.imag), reach)
    slides = {
        "along": Slide("A", "block", "crank", math.degrees(cmath.phase(turn)) + 90),
        "across": Slide("A", "block", turns=True),
    }
    design = build({"O": 0, "A": crossing, "T": 40 * turn}, {"ground": "O", "crank": "OT", "block": "A"}, slides)
    return Special(design, lambda at: abs(at["T"] - at["O"]))


def parallel_triad(dice):
    """A plate on three bars, which no dyad can place. Two of the bars are a parallelogram."""
    bar, pitch, crank = dice.vector(35, 45), dice.length(50, 70), dice.vector(8, 14, folds=(60,))
    top = dice.point(bar + pitch / 2 + 25j)
    pivot = dice.point(top + polar(dice.length(40, 50), dice.length(-30, 40)))
    points = {"O": 0, "G": pitch, "A": bar, "B": pitch + bar, "C": top, "H": pivot, "D": pivot + crank}
    links = {"ground": "OGH", "crank": "HD", "rod": "DC", "plate": "ABC", "left": "OA", "right": "GB"}
    return Special(build(points, links), _side)


KINDS = (
    parallelogram,
    rhombus,
    crossed_parallelogram,
    kite,
    change_point,
    parallel_cranks,
    coupling_rods,
    drafting_arm,
    gripper,
    two_jaws,
    scissor_lift,
    lazy_tongs,
    peaucellier,
    hart,
    pantograph,
    cognates,
    hoberman_ring,
    centred_ring,
    scott_russell,
    slotted_lever,
    passing_guides,
    parallel_triad,
)


def draw(kind, style, seed):
    """One of a kind. Off the grid it is tilted and shifted too."""
    dice = Dice(seed, style)
    special = kind(dice)
    if dice.grid or dice.pick(True, False, False):
        return special
    tilt, shift = polar(1, dice.count(1, 359)), complex(*dice.random.uniform(-100, 100, 2))
    return special._replace(design=moved(special.design, tilt, shift))


def rounded(design, decimals):
    points = {name: (round(x, decimals), round(y, decimals)) for name, (x, y) in design.points.items()}
    slides = {name: replace(slide, angle=round(slide.angle, decimals)) for name, slide in design.slides.items()}
    return replace(design, points=points, slides=slides)


def drift(special, motion):
    """How far the invariant strays from its value in the drawn pose, as a share of the size."""
    values = special.invariant({name: path(motion, name) for name in motion.design.points})
    return abs(values - values[0]).max() / motion.design.size


LAYOUTS = {
    "four-bar": {"ground": "OG", "crank": "OA", "rod": "AB", "rocker": "GB"},
    "watt": {"ground": "OGH", "crank": "OA", "rod": "AB", "rocker": "GBC", "tie": "CD", "lever": "HD"},
    "stephenson": {"ground": "OGH", "crank": "OA", "rod": "ABC", "rocker": "GB", "tie": "CD", "lever": "HD"},
    "triad": TRIAD,
    "butterfly": BUTTERFLY,
}


def on_a_grid(links, seed):
    """A mechanism of any layout with its points on a coarse grid, and some of its pins changed for slides."""
    random = np.random.default_rng(seed)
    names = sorted({*"".join(links.values())})
    cells = random.choice(25, len(names), replace=False)
    points = {name: complex(*divmod(int(cell), 5)) for name, cell in zip(names, cells, strict=True)}
    held, slides = {link: list(each) for link, each in links.items()}, {}
    for name in names:
        guide, link, *_ = [link for link in links if name in links[link]] * 2
        if "crank" not in (guide, link) and guide != link and len(held[guide]) > 1 and random.random() < 0.15:
            held[guide].remove(name)
            slides[name] = Slide(name, link, guide, 45.0 * random.integers(4))
    return build(points, held, slides)


def largest_jump(mechanism):
    """The largest step of any link's turn that stays as large however closely one looks."""
    circuit, links = mechanism.circuit, list(mechanism.design.links)
    samples = np.unique(np.concatenate([circuit.marks, circuit.travel_at(np.linspace(0, 1, 700))]))[None]
    for _ in range(14):
        turns = np.array(mechanism.turns(samples.ravel(), links)).reshape(len(links), len(samples), -1)
        steps = np.nan_to_num(abs(np.diff(turns)).max(0), nan=np.inf)
        rows, columns = np.nonzero(steps > JUMP)
        if not len(rows) or np.isinf(steps.max()):
            break
        samples = np.linspace(samples[rows, columns], samples[rows, columns + 1], 9).T[:2000]
    return steps.max()


def rounded_twin(kind, seed):
    """An exact mechanism, a fifth of them drawn at a fold, and the same at two to four decimals."""
    special = draw(kind, "exact" if seed % 5 else "folded", seed)
    return special, rounded(special.design, 2 + seed % 3)


def faults(design, special=None):
    """What is wrong with a design's motion. With `special`, it must also come right round and keep its invariant."""
    mechanism, motion = Mechanism(design), simulate(design, 240)
    start = np.array([path(motion, name)[0] - z for name, z in design.at.items()])
    found = {
        "start": not abs(start).max() < 1e-7 * design.size,
        "stretch": not worst_stretch(motion) < 2e-7,
        "jump": not largest_jump(mechanism) <= JUMP,
        "finding": special and (motion.findings or not mechanism.circuit.moves),
        "invariant": special and not drift(special, motion) < 1e-6,
    }
    return [fault for fault, present in found.items() if present]


def moves_like(special, design):
    """Whether a design keeps the invariant of an exact twin, as well as its rounding allows, for as long a circuit."""
    motion = simulate(design, 120)
    lengths = [Mechanism(each).circuit.length for each in (special.design, design)]
    return not motion.findings and drift(special, motion) < 5e-3 and math.isclose(*lengths, rel_tol=0.02)
