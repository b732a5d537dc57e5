"""A wide run over special geometry: how many drawings jump, stretch, crash or are slow, and how many are mended."""

import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from linkstudio import mend
from linkstudio.kinematics.machines import Machines
from tests import special
from tests.special import KINDS, LAYOUTS, STYLES

SEEDS = 200  # of each kind in each style
GRID_SEEDS = 640  # of each layout
MENDED_SEEDS = 50


def drawing(family, name, seed):
    if family == "layouts on a grid":
        return special.on_a_grid(LAYOUTS[name], seed), None
    kind = getattr(special, name)
    if family == "rounded":
        return special.rounded_twin(kind, seed)[1], None
    drawn = special.draw(kind, family, seed)
    return drawn.design, drawn


def trial(case):
    """The faults of one drawing, and the processor time from the design to its poses round the circuit."""
    try:
        design, exact = drawing(*case)
        start = time.process_time()
        machines = Machines(design)
        _ = machines.lap
        seconds = time.process_time() - start
        stuck = ["says that it is stuck"] if any(each.kind == "stuck" for each in machines.findings) else []
        return special.faults(design, exact) + stuck, seconds
    except Exception as error:
        return [f"crash: {error!r}"], 0.0


def mending(case):
    twin, design = special.rounded_twin(getattr(special, case[0]), case[1])
    return special.moves_like(twin, design), special.moves_like(twin, mend(design))


def measure():
    names = [kind.__name__ for kind in KINDS]
    families = dict.fromkeys((*STYLES, "rounded"), (names, SEEDS)) | {"layouts on a grid": (LAYOUTS, GRID_SEEDS)}
    with ProcessPoolExecutor() as pool:
        for family, (members, seeds) in families.items():
            cases = [(family, name, seed) for name in members for seed in range(seeds)]
            results = list(pool.map(trial, cases, chunksize=20))
            counts = Counter(fault for faults, _ in results for fault in faults)
            slowest = max(seconds for _, seconds in results)
            yield (
                f"{len(cases)} drawings, {family}",
                f"{dict(counts) or 'no fault'}; at most {slowest:.2f} s",
                "none; 1 s",
            )
        results = list(
            pool.map(mending, [(name, seed) for name in names for seed in range(MENDED_SEEDS)], chunksize=10)
        )
    before, after = (sum(column) for column in zip(*results, strict=True))
    yield f"{len(results)} rounded drawings that move as their twins", f"{before} as given, {after} mended", "95%"
