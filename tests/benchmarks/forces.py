"""Forces beside the motion that they come from, their growth with size, and a release beside real time."""

from dataclasses import replace
from functools import partial

import numpy as np

import linkstudio
from tests.analysis.forces.test_forces import loaded
from tests.benchmarks.timing import peak_memory, side_by_side, slower
from tests.linkages import build, four_bar, moved, stephenson, walker

POSES = 3600
SECONDS = 5


def watt():
    """Of two dyads, whose motion is the quickest to find."""
    points = {"O": 0, "A": 1 + 1j, "B": 6 + 5j, "G": 7, "C": 9 + 3j, "D": 14 + 6j, "H": 14}
    return build(points, {"ground": "OGH", "crank": "OA", "coupler": "AB", "rocker": "GBC", "rod": "CD", "arm": "DH"})


def accelerations(design):
    motion = linkstudio.simulate(design, POSES)
    return [*map(motion.acceleration, design.points), *map(motion.angular_acceleration, design.links)]


def all_forces(design, poses=POSES):
    found = linkstudio.forces(design, poses)
    return found.effort(), found.shaking, [found.joint(pin, link) for pin in found.pins for link in design.holders[pin]]


def measure():
    for name, six_bar in (("Watt", loaded(watt())), ("Stephenson", loaded(stephenson()))):
        times = side_by_side(partial(all_forces, six_bar), partial(accelerations, six_bar))
        yield f"3,600 forces of a {name} six-bar, beside accelerations", slower(*times), "at most 5×"
    large, small = (partial(all_forces, loaded(walker(legs)), 360) for legs in (33, 3))
    yield (
        "forces of a 200-link walker, beside a 20-link one",
        slower(*side_by_side(large, small, rounds=3)),
        "at most 15×",
    )
    yield "the same, memory", f"{peak_memory(large) / peak_memory(small):.1f}×", "at most 15×"
    falling = replace(loaded(moved(four_bar(), 0.05)), loads={})
    sprung = replace(falling, springs={"spring": linkstudio.Spring(("O", "B"), stiffness=200)})
    for name, design in (("a four-bar", falling), ("a sprung four-bar", sprung)):
        (taken,) = side_by_side(partial(linkstudio.release, design, np.linspace(0, SECONDS, 301)), rounds=2)
        yield f"a release of {name}, beside real time", slower(taken, SECONDS), "at most 1×"
