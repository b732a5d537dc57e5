"""Positions beside pylinkage's numba path, growth with size, and the whole `simulate` process."""

import cmath
import math
import subprocess
import sys
from functools import partial

import numpy as np
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.dyads import FixedDyad, RRPDyad, RRRDyad
from pylinkage.simulation import Linkage

import linkstudio
from linkstudio.bundled import RESOURCES
from tests.benchmarks.timing import faster, peak_memory, side_by_side, slower
from tests.linkages import slider_crank, walker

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


def measure():
    for name, design, recipe, target in (
        ("four-bar", linkstudio.example("crank-rocker"), "RRR:BAG on:CAB", 5),
        ("slider-crank", slider_crank(), "RRP:BAA", 3),
        ("Jansen's leg", linkstudio.example("jansen"), "RRR:BAG on:CGB RRR:DAG RRR:ECD on:FDE", 3),
    ):
        theirs, last = peer(design, recipe)

        def ours(design=design):
            motion = linkstudio.simulate(design, STEPS)
            return {point: motion.position(point) for point in design.points}

        assert np.allclose(theirs.step_fast(STEPS)[:-1, -1], ours()[last][1:], atol=1e-6)
        times = side_by_side(ours, lambda theirs=theirs: theirs.step_fast(STEPS), rounds=30)
        yield f"100,000 {name} positions, beside pylinkage", faster(*times), f"at least {target}×"
    large, small = (partial(linkstudio.simulate, walker(legs)) for legs in (33, 3))
    yield "a 200-link walker, beside a 20-link one", slower(*side_by_side(large, small)), "at most 12×"
    yield "the same, memory", f"{peak_memory(large) / peak_memory(small):.1f}×", "at most 12×"
    command = ["-m", "linkstudio", "simulate", RESOURCES / "examples" / "01-crank-rocker.linkstudio"]
    processes = [
        lambda words=words: subprocess.run([sys.executable, *words], stdout=subprocess.DEVNULL, check=True)
        for words in (command, ["-c", "import numpy"])
    ]
    yield "`linkstudio simulate`, beside importing numpy", slower(*side_by_side(*processes, rounds=9)), "at most 3×"
