"""Synthesis, in seconds on this machine."""

import math
import time
import warnings
from functools import partial

import linkstudio
from linkstudio.files.tasks import presets
from linkstudio.synthesis.following import followed
from tests.benchmarks.timing import side_by_side, slower, timed


def solved(name, task, target, rounds=3):
    return timed(name, partial(linkstudio.synthesise, task), target, rounds)


def measure():
    functions = presets("function")
    yield solved("three precision points", functions[3], "about 50 ms", 15)
    yield solved("continuous function synthesis", functions[4], "about 50 ms", 15)
    yield solved("global minimax of log10", functions[0], "5 s, 500 MB")
    five, loop = presets("motion")[4], presets("path")[1]
    yield solved("five poses with all verdicts", five, "20 ms", 30)
    yield solved("the 18-point path", loop, "5 s, 500 MB", 2)
    start, previews = time.perf_counter(), []
    linkstudio.synthesise(
        loop, lambda _, partial=None: partial and partial.solutions and previews.append(time.perf_counter())
    )
    yield "its first preview", f"{previews[0] - start:.2f} s", "1 s"
    yield dragged(loop)
    yield from beside_pylinkage(five, loop)


def dragged(task):
    (x, y), *others = task["points"]
    moved = task | {"points": [[x, y + 0.1], *others]}
    best = linkstudio.synthesise(task).solutions[0]
    return timed("its linkage following a dragged point", partial(followed, moved, best), "", 30)


def beside_pylinkage(five, loop):
    from pylinkage.synthesis import Pose, motion_generation, path_generation

    poses = [Pose(x, y, math.radians(angle)) for x, y, angle in five["poses"]]
    for name, task, theirs in (
        ("five poses", five, partial(motion_generation, poses, require_grashof=False)),
        ("the 18-point path", loop, partial(path_generation, [tuple(point) for point in loop["points"]])),
    ):
        with warnings.catch_warnings(action="ignore"):
            times = side_by_side(partial(linkstudio.synthesise, task), theirs, rounds=1)
            counts = f"{len(linkstudio.synthesise(task).solutions)} linkages against {len(theirs().solutions)}"
        yield f"{name}, beside pylinkage", slower(*times), counts
