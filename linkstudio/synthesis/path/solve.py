"""From a path task to ranked, really different designs."""

import itertools
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from linkstudio.errors import listing
from linkstudio.model.geometry import Complexes
from linkstudio.progress import Progress, quiet, share
from linkstudio.synthesis.path.fitting import Fit, Stage, at_ends
from linkstudio.synthesis.path.linkages import PROPORTIONS, Linkages
from linkstudio.synthesis.path.measuring import measure
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.path.results import Found, ranked, solution
from linkstudio.synthesis.path.slacks import binding_limits, broken_limits
from linkstudio.synthesis.path.starts import starts
from linkstudio.synthesis.path.task import PathTask, read
from linkstudio.synthesis.result import Solution, Synthesis
from linkstudio.synthesis.search import distinct


class _Heat(NamedTuple):
    """A descent, after which so many linkages survive that are so far apart, and so many are shown meanwhile."""

    stage: Stage
    survivors: int
    apart: float
    previewed: int = 0


# Many linkages go a little way, and then fewer go further, under ever stiffer limits.
_STARTS = 160
_HEATS = (
    _Heat(Stage(rounds=3, limit_weight=1, pull=0.1, samples=24), survivors=80, apart=0.05),
    _Heat(Stage(rounds=6, limit_weight=1, pull=0.1, samples=24), survivors=45, apart=0.08, previewed=3),
    _Heat(Stage(rounds=8, limit_weight=1, pull=0.05, samples=24), survivors=26, apart=0.12),
    _Heat(Stage(rounds=16, limit_weight=1, pull=0.05, samples=24), survivors=20, apart=0.12, previewed=3),
    _Heat(Stage(rounds=50, limit_weight=3, pull=0.02), survivors=12, apart=0.2),
    _Heat(Stage(rounds=50, limit_weight=30, samples=72), survivors=8, apart=0.25),
    _Heat(Stage(rounds=25, limit_weight=1000, samples=96, all_points=True), survivors=8, apart=0.3),
)
_EXACT_COST = 1e-8  # fits as good as this keep the order that they had under a pull
_MOST_OF_A_KIND = 6
_MOST_SOLUTIONS = 8
FAR = 0.5  # of the path's size: a result that misses by more does not look like it

_LIMIT_NAMES = {
    "min_transmission_angle": "the transmission angle",
    "max_link_ratio": "the link ratio",
    "link_lengths": "the link lengths",
    "fixed_pivots": "the places of the fixed pivots",
    "regions": "the region of the fixed pivots",
    "moving_regions": "the region of the moving pivots",
    "max_size": "the overall size",
    "driver": "the wish for a driving dyad",
}
NONE_FOUND = "No linkage was found that keeps the limits."
FAR_FROM_PATH = "Even the best of these is far from the path."
_STRAIGHT = "The points are collinear: these linkages only come near a line, which a slider follows exactly."


def solve(data: dict[str, Any], progress: Progress) -> Synthesis:
    outline = Outline(read(data))
    sliders = slider_choices(outline.task)
    random = np.random.default_rng(outline.task.seed)
    steps = np.linspace(0, 1, len(sliders) * len(_HEATS) + 1).tolist()
    spans = itertools.pairwise(steps)
    found: list[Found] = []
    broken: list[set[str]] = []
    with np.errstate(all="ignore"):
        for has_slider in sliders:
            linkages = starts(outline, has_slider, random, round(_breadth(outline.task) * _STARTS))
            for heat, (begun, done) in zip(_HEATS, spans, strict=False):
                linkages = _run(outline, heat, linkages, share(progress, begun, done))
                if heat.previewed and progress is not quiet:
                    so_far = found + _kept(outline, linkages, heat.previewed)
                    progress(done, Synthesis(_solutions(data, outline, so_far)))
            found += _kept(outline, linkages, _MOST_OF_A_KIND)
            if not found:
                broken += broken_limits(outline, at_ends(outline, linkages))
    if not found:
        return Synthesis([], NONE_FOUND + advice(broken))
    return Synthesis(_solutions(data, outline, found), _remark(outline, ranked(outline, found)[0]))


def slider_choices(task: PathTask) -> tuple[bool, ...]:
    if task.architecture == "any" and len(task.fixed_pivots) < 2:
        return False, True
    return (task.architecture == "RRRP",)


def _breadth(task: PathTask) -> float:
    """Of the search. A match by shape knows nothing of chosen pivots, and a timing leaves few valleys to try."""
    if task.fixed_pivots:
        return 2
    return 1 if task.timing is None else 0.6


def _run(outline: Outline, heat: _Heat, linkages: Linkages, progress: Progress) -> Linkages:
    """The survivors, best first."""
    linkages, costs = Fit(outline, heat.stage).descend(linkages, progress)
    linkages = linkages[np.argsort(np.maximum(costs, _EXACT_COST), kind="stable")]
    survivors = max(round(_breadth(outline.task) * heat.survivors), _HEATS[-1].survivors)
    return linkages[distinct(_signatures(linkages), heat.apart, survivors)]


def _kept(outline: Outline, linkages: Linkages, most: int) -> list[Found]:
    """The first that keep every limit, measured."""
    ends = at_ends(outline, linkages)
    keeping = [ends[[row]] for row, keys in enumerate(broken_limits(outline, ends)) if not keys]
    return [Found(each, measure(outline, each)) for each in keeping[:most]]


def _solutions(data: dict[str, Any], outline: Outline, found: list[Found]) -> list[Solution]:
    return [solution(data, outline, each) for each in ranked(outline, found)[:_MOST_SOLUTIONS]]


def _signatures(linkages: Linkages) -> Complexes:
    """What tells linkages apart to the eye: proportions, place and size."""
    pivot = linkages.crank_pivot
    crank = abs(linkages.scale) * linkages.lengths.crank
    return np.hstack([linkages.unknowns[:, PROPORTIONS], pivot / (1 + abs(pivot)), crank / 2])


def advice(keys_of_each: list[set[str]]) -> str:
    """Names the limits that hold back at least half of some linkages, or else the one that holds back most."""
    counts = Counter(key for keys in keys_of_each for key in sorted(keys))
    if not counts:
        return ""
    least = min(len(keys_of_each) / 2, max(counts.values()))
    names = [f"{_LIMIT_NAMES[key]} ({key})" for key, count in counts.most_common() if count >= least]
    return f" Relax {listing(names)}."


def _remark(outline: Outline, best: Found) -> str:
    if best.figures.misses.max() > FAR:
        pivots = " Try the fixed pivots elsewhere." if outline.task.fixed_pivots else ""
        return FAR_FROM_PATH + advice(binding_limits(outline, best.linkage)) + pivots
    return _STRAIGHT if outline.is_straight else ""
