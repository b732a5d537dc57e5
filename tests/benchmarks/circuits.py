"""Assemblies and traces, in seconds on this machine."""

from functools import partial

from linkstudio import assemblies, example, trace
from tests import linkages
from tests.benchmarks.timing import timed


def measure():
    yield timed("all assemblies of the double butterfly", partial(assemblies, linkages.butterfly(), False), "20 ms", 30)
    yield timed("all circuits of Jansen's leg", partial(assemblies, example("jansen")), "quick", 5)
    yield timed("a slider-crank's trace", partial(trace, linkages.slider_crank(), "O,A", 0, 10), "0.3 s", 7)
    yield timed("the Assur IV/3's trace", partial(trace, linkages.assur(), "O,A", 0, 2), "10 s, 500 MB", 1)
