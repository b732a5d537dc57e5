"""How often the search recovers the curve of a random six-bar, beside pylinkage's search.

``python -m tests.benchmarks.larger 10`` tries only the first ten curves.
"""

import itertools
import math
import statistics
import sys
import time
import warnings
from contextlib import suppress

import numpy as np

import linkstudio
from linkstudio.synthesis.larger.batch import Batch
from linkstudio.synthesis.larger.drawing import drawn
from linkstudio.synthesis.larger.layouts import Family, layouts
from linkstudio.synthesis.larger.penalties import Limits
from linkstudio.synthesis.larger.places import Frame
from linkstudio.synthesis.larger.sampling import workable
from tests.synthesis.outlines import evenly, outline_error, rows, traced

RECOVERED = 0.3  # per cent of the diagonal, RMS both ways
LIMITS = Limits(full_turn=True, transmission=15, ratio=10)
POINTS = 120
THEIR_POINTS = 6  # pylinkage asks for six or seven
THEIR_CURVES = 10


class Recovered(Exception):
    """Stops a search, as a user would."""


def random_curves(count):
    """Of each layout in turn. The points are uniform in a square, which is not how the search draws its starts."""
    random = np.random.default_rng(1)
    for layout in itertools.islice(itertools.cycle(layouts(2, Family())), count):
        sound = []
        while not sound:
            points = random.uniform(-100, 100, (5000, 8, 2)) @ [1, 1j]
            batch = Batch(np.tile(layout, (5000, 1, 1)), points, np.full(5000, math.tau), np.zeros((5000, 0)))
            with np.errstate(all="ignore"):
                batch = workable(batch, LIMITS)
                sound = [row for row, keys in enumerate(LIMITS.broken(batch)) if not keys] if len(batch) else []
        yield evenly(traced(drawn(batch[sound[:1]], Frame(), Family())), POINTS)


def six_bar_error(synthesis, curve):
    """A four-bar comes near enough to many of the curves, but does not count."""
    six_bars = [each.design for each in synthesis.solutions if each.details["links"] == 6 and not each.unmet]
    return outline_error(six_bars[0], curve) if six_bars else math.inf


def ours(curve):
    """The error and the time of the first six-bar that recovers the curve, or else of the last."""
    task = {"task": "path", "closed": True, "points": rows(curve), "links": 6, "min_transmission_angle": 15}
    start = time.perf_counter()

    def watch(fraction, partial=None):
        if partial and (error := six_bar_error(partial, curve)) <= RECOVERED:
            raise Recovered(error)

    try:
        error = six_bar_error(linkstudio.synthesise(task, watch), curve)
    except Recovered as stop:
        (error,) = stop.args
    return error, time.perf_counter() - start


def theirs(curve):
    """The least error of any joint of any of its six-bars that turns fully."""
    from pylinkage import UnbuildableError
    from pylinkage.synthesis import six_bar_path_generation

    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        points = [tuple(row) for row in rows(evenly(curve, THEIR_POINTS))]
        found = []
        for layout in ("watt", "stephenson"):
            found += six_bar_path_generation(points, layout).solutions
    taken = time.perf_counter() - start
    errors = [math.inf]
    for each in found:
        with suppress(UnbuildableError):
            paths = np.array(list(each.step()), float) @ [1, 1j]
            errors += [outline_error(path, curve) for path in paths.T if np.isfinite(path).all() and np.ptp(path.real)]
    return min(errors), taken


def summary(results):
    errors, times = zip(*results, strict=True)
    recovered = sum(error <= RECOVERED for error in errors)
    return f"{recovered} of {len(errors)}; medians {statistics.median(errors):.2f}% in {statistics.median(times):.1f} s"


def measure(count=100):
    curves = list(random_curves(count))
    results = [ours(curve) for curve in curves]
    yield f"curves of random six-bars, recovered to {RECOVERED}%", summary(results), "90 of 100"
    yield "the first of them", summary(results[:THEIR_CURVES]), ""
    yield "the same, by pylinkage", summary([theirs(curve) for curve in curves[:THEIR_CURVES]]), ""


if __name__ == "__main__":
    for line in measure(*map(int, sys.argv[1:])):
        print(*line, sep="   ", flush=True)
