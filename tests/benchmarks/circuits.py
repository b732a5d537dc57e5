"""Assemblies and traces, in seconds on this machine."""

import time
from functools import partial

import numpy as np

from linkstudio import assemblies, example, trace
from tests import linkages
from tests.benchmarks.timing import timed


def watched(name, *request):
    """With the longest wait for a chance to cancel."""
    reports = [time.perf_counter()]
    found = trace(*request, lambda *_: reports.append(time.perf_counter()))
    reports.append(time.perf_counter())
    state = "complete" if found.complete else "incomplete"
    return name, f"{np.ptp(reports):.2f} s, {state}, at most {np.diff(reports).max():.2f} s between reports", ""


def measure():
    yield timed("all assemblies of the double butterfly", partial(assemblies, linkages.butterfly(), False), "", 30)
    yield timed("all circuits of Jansen's leg", partial(assemblies, example("jansen")), "", 5)
    yield timed("a slider-crank's trace", partial(trace, linkages.slider_crank(), "O,A", 0, 10), "", 7)
    yield timed("the Assur IV/3's trace", partial(trace, linkages.assur(), "O,A", 0, 2), "", 1)
    yield watched("the trace of Jansen's crank", example("jansen"), "O,A", 0, 110)
    yield watched("the trace of the double butterfly's crank", linkages.butterfly(), "D,H", 0, 3.5)
