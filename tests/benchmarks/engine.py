"""Positions beside pylinkage's numba path, growth with size, and the whole `simulate` process."""

import cmath
import math
import random
import statistics
import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.dyads import FixedDyad, RRPDyad, RRRDyad
from pylinkage.simulation import Linkage

import linkstudio
from linkstudio.bundled import RESOURCES
from linkstudio.kinematics.machines import Machines
from tests.benchmarks.timing import faster, peak_memory, side_by_side, slower
from tests.geared import eccentric, five_bar
from tests.linkages import TRIAD, scattered, slider_crank, walker

STEPS = 100_000


def peer(design, recipe):
    """The same mechanism in pylinkage. Each step of the recipe is a kind of dyad, its point and its two anchors."""
    made = {name: Ground(*design.points[name], name=name) for name in design.links["ground"]}
    crank = Crank(made["O"], design.distance("O", "A"), math.tau / STEPS, cmath.phase(design.at["A"]))
    parts, made["A"] = [*made.values(), crank], crank.output
    for kind, (point, p, q) in (step.split(":") for step in recipe.split()):
        (x, y), reach = design.points[point], design.distance(p, point)
        if kind == "RRR":
            made[point] = RRRDyad(made[p], made[q], reach, design.distance(q, point), x, y)
        elif kind == "RRP":
            parts += (line := [Ground(0, y), Ground(1, y)])
            made[point] = RRPDyad(made[p], *line, reach, x, y)
        else:
            angle = cmath.phase((design.at[point] - design.at[p]) / (design.at[q] - design.at[p]))
            made[point] = FixedDyad(made[p], made[q], reach, angle)
        parts.append(made[point])
    return Linkage(parts), point


def positions(design):
    motion = linkstudio.simulate(design, STEPS)
    return {point: motion.position(point) for point in design.points}


def edit_to_lap(design):
    """What the engine does for one frame of a drag. Every point moves, so a cam's curve is made anew too."""
    factor = 1 + 1e-3 * random.random()
    points = {name: (factor * x, factor * y) for name, (x, y) in design.points.items()}
    slides = {name: slide.carried(lambda place: factor * place) for name, slide in design.slides.items()}
    return Machines(replace(design, points=points, slides=slides)).lap


def measure():
    for name, design, recipe, target in (
        ("four-bar", linkstudio.example("crank-rocker"), "RRR:BAG on:CAB", 6),
        ("slider-crank", slider_crank(), "RRP:BAA", 3),
        ("Jansen's leg", linkstudio.example("jansen"), "RRR:BAG on:CGB RRR:DAG RRR:ECD on:FDE", 3),
    ):
        theirs, last = peer(design, recipe)
        ours = partial(positions, design)
        assert np.allclose(theirs.step_fast(STEPS)[:-1, -1], ours()[last][1:], atol=1e-6)
        times = side_by_side(ours, lambda theirs=theirs: theirs.step_fast(STEPS), rounds=30)
        yield f"100,000 {name} positions, beside pylinkage", faster(*times), f"at least {target}×"
    geared, plain = (partial(positions, each) for each in (five_bar(), linkstudio.example("crank-rocker")))
    times = side_by_side(geared, plain, rounds=60)
    yield "100,000 poses of a geared five-bar, beside a four-bar's", slower(*times), "at most 2×"
    for name, cam in (("roller", eccentric(roller=5)), ("flat-faced", eccentric(face=0))):
        triads = [partial(edit_to_lap, scattered(TRIAD, seed)) for seed in range(3)]
        of_cam, *of_triads = side_by_side(partial(edit_to_lap, cam), *triads)
        times = of_cam, statistics.median(of_triads)
        yield f"from an edit to the lap of a {name} cam, beside a triad's", slower(*times), "at most 1×"
    for name, design in (
        ("a Stephenson six-bar", linkstudio.example("stephenson")),
        ("the Assur IV/3", linkstudio.example("assur")),
        ("a 200-link walker", walker(33)),
    ):
        times = side_by_side(partial(edit_to_lap, design), partial(edit_to_lap, linkstudio.example("crank-rocker")))
        yield f"from an edit to the lap of {name}, beside a four-bar's", slower(*times), ""
    large, small = (partial(linkstudio.simulate, walker(legs)) for legs in (33, 3))
    yield "a 200-link walker, beside a 20-link one", slower(*side_by_side(large, small)), "at most 12×"
    yield "the same, memory", f"{peak_memory(large) / peak_memory(small):.1f}×", "at most 12×"
    command = ["-m", "linkstudio", "simulate", RESOURCES / "examples" / "01-crank-rocker.linkstudio"]
    processes = [
        lambda words=words: subprocess.run([sys.executable, *words], stdout=subprocess.DEVNULL, check=True)
        for words in (command, ["-c", "import numpy"])
    ]
    yield "`linkstudio simulate`, beside importing numpy", slower(*side_by_side(*processes, rounds=9)), "at most 3×"
