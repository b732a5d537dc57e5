"""Synthesis, in seconds on this machine."""

from functools import partial

import linkstudio
from linkstudio.files.tasks import presets
from tests.benchmarks.timing import peak_memory, side_by_side


def timed(name, task, target, rounds=3):
    work = partial(linkstudio.synthesise, task)
    return name, f"{side_by_side(work, rounds=rounds)[0]:.3f} s, {peak_memory(work) / 1e6:.0f} MB allocated", target


def measure():
    functions = presets("function")
    yield timed("three precision points", functions[3], "about 50 ms", 15)
    yield timed("continuous function synthesis", functions[4], "about 50 ms", 15)
    yield timed("global minimax of log10", functions[0], "5 s, 500 MB")
