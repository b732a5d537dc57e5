"""From a path task to the best linkages of four, six and eight links, side by side."""

import functools
import heapq
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from linkstudio.progress import Progress, quiet, share
from linkstudio.synthesis.checked_results import checked
from linkstudio.synthesis.larger.drawing import described, drawn
from linkstudio.synthesis.larger.layouts import Family, layout_name
from linkstudio.synthesis.larger.moving import move
from linkstudio.synthesis.larger.path_goal import PathGoal
from linkstudio.synthesis.larger.path_target import Target
from linkstudio.synthesis.larger.penalties import Frame, Limits
from linkstudio.synthesis.larger.rounds import GENERATIONS, Found, search
from linkstudio.synthesis.limits import FOUR_BAR
from linkstudio.synthesis.path import solve as four_bars
from linkstudio.synthesis.path.measuring import order_cost
from linkstudio.synthesis.path.outline import Outline
from linkstudio.synthesis.path.results import errors, reported_score
from linkstudio.synthesis.path.task import read
from linkstudio.synthesis.result import Solution, Synthesis
from linkstudio.synthesis.stray import feet_on_line, stray

_FOUR_BAR_SHARE = 0.1  # of the time
_MOST_OF_A_SIZE = 3
_MOST_OF_A_LAYOUT = 2
_MEASURED_POSES = 5760  # so that the chords between them miss the curve by less than the check can tell


class _Candidate(NamedTuple):
    goal: PathGoal
    found: Found


def solve(data: dict[str, Any], progress: Progress) -> Synthesis:
    outline = Outline(read(data))
    task = outline.task

    def of_four_bars(fraction: float, partial: Synthesis | None = None) -> None:
        progress(_FOUR_BAR_SHARE * fraction, partial and replace(partial, solutions=_named(partial.solutions)))

    smallest = four_bars.solve(data, quiet if progress is quiet else of_four_bars)
    results = _Results(data, outline, _named(smallest.solutions))
    target, limits = Target(outline), Limits.of(task, Frame(outline.middle, outline.size))
    sliders = four_bars.slider_choices(task)
    generations = 1 if results.has_exact_four_bar else GENERATIONS // len(sliders)
    ends = np.linspace(_FOUR_BAR_SHARE, 1, len(sliders) + 1).tolist()
    done = _FOUR_BAR_SHARE
    broken: list[set[str]] = []

    def report(fraction: float, partial: Synthesis | None = None) -> None:
        nonlocal done
        done = max(done, fraction)
        progress(done, partial)

    def still_here() -> None:
        report(done)

    if progress is not quiet:
        report(done, Synthesis(results.best(1, still_here)))
    for number, has_slider in enumerate(sliders):
        goal = PathGoal.of(target, Family(has_slider=has_slider), limits)
        part = share(report, ends[number], ends[number + 1])
        for standing in search(goal, task.links, task.seed, task.effort, part, generations):
            results.found[has_slider] = [_Candidate(goal, each) for size in standing.found.values() for each in size]
            if progress is not quiet:
                report(done, Synthesis(results.best(1, still_here)))
        broken += standing.broken

    solutions = results.best(_MOST_OF_A_SIZE, still_here)
    if not solutions:
        return Synthesis([], four_bars.NONE_FOUND + four_bars.advice(broken)) if broken else smallest
    return Synthesis(solutions, _remark(outline, solutions, smallest, broken))


def _named(solutions: list[Solution]) -> list[Solution]:
    return [replace(each, details=each.details | {"links": FOUR_BAR, "layout": "Four-bar"}) for each in solutions]


def _remark(outline: Outline, solutions: list[Solution], smallest: Synthesis, broken: list[set[str]]) -> str:
    if all(each.details["links"] == FOUR_BAR for each in solutions):
        return (
            f"No larger linkage was found that keeps the limits.{four_bars.advice(broken)} {smallest.message}".strip()
        )
    if solutions[0].error["max"] > four_bars.FAR * outline.size:
        return smallest.message or four_bars.FAR_FROM_PATH
    return "" if smallest.solutions else "No four-bar was found that keeps the limits."


class _Results:
    """The four-bars, and the larger linkages so far, with and without a slider. Each is drawn and checked once."""

    def __init__(self, data: dict[str, Any], outline: Outline, smallest: list[Solution]) -> None:
        self.found: dict[bool, list[_Candidate]] = {}
        self._data = data
        self._outline = outline
        self._smallest = smallest
        self._checked: dict[object, Solution] = {}

    @property
    def has_exact_four_bar(self) -> bool:
        return any(self._score(each) == 0 and not each.defects for each in self._smallest)

    def _score(self, solution: Solution) -> float:
        return reported_score(self._outline, solution.error)

    def best(self, most: int, meanwhile: Callable[[], None]) -> list[Solution]:
        """So many of each size, best first. Of exact ones, that with the fewest links is the best."""

        def once(key: object, solution: Callable[[], Solution]) -> Solution:
            if key not in self._checked:
                meanwhile()
                unchecked = solution()
                meanwhile()
                self._checked[key] = checked(unchecked)
            return self._checked[key]

        def rank(candidate: _Candidate) -> tuple[float, int]:
            return max(candidate.found.score, candidate.goal.exact), candidate.found.linkage.links

        larger: list[Solution] = []
        for candidate in sorted((each for kind in self.found.values() for each in kind), key=rank):
            linkage = candidate.found.linkage
            alike = [each.details["layout"] for each in larger if each.details["links"] == linkage.links]
            if len(alike) < most and alike.count(layout_name(linkage.layout())) < _MOST_OF_A_LAYOUT:
                solution = once(linkage.points.tobytes(), functools.partial(self._solution, candidate))
                if not solution.unmet.keys() - {"points"}:
                    larger.append(solution)
        smallest = [
            once(row, functools.partial(self._smallest.__getitem__, row)) for row in range(len(self._smallest))[:most]
        ]
        return _sound_first(heapq.merge(smallest, larger, key=self._score))

    def _solution(self, candidate: _Candidate) -> Solution:
        outline, goal = self._outline, candidate.goal
        task = outline.task
        with np.errstate(all="ignore"):
            linkage = goal.at_start(candidate.found.linkage)
            (used,) = goal.used_curves(linkage)
            if outline.line_timing is None:
                misses = feet_on_line(outline.line, goal.used_curves(linkage, _MEASURED_POSES)[0]).distances
            else:
                misses = abs(move(linkage, outline.line_timing / linkage.sweeps[0]).traced[0] - outline.line)
        is_disordered = task.timing is None and order_cost(goal.target.corners, goal.in_order(used), task.closed)
        design = drawn(linkage, Frame(outline.middle, outline.size), goal.family)
        return Solution(
            replace(design, units=task.units, task=self._data),
            errors(outline, misses, stray(used, outline.line, task.closed)),
            ("order",) if is_disordered else (),
            described(linkage, goal.limits),
        )


def _sound_first(solutions: Iterable[Solution]) -> list[Solution]:
    return sorted(solutions, key=lambda solution: bool(solution.unmet or solution.defects))
