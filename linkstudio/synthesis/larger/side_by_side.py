"""The four-bars of a task, then the search for larger linkages, and the best of each size in one checked list."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from linkstudio.analysis.study import PlanarStudy, study_of
from linkstudio.model.geometry import Complexes
from linkstudio.progress import Progress, quiet, share
from linkstudio.synthesis.check.limits import swept_size
from linkstudio.synthesis.checked_results import checked
from linkstudio.synthesis.larger.batch import Batch
from linkstudio.synthesis.larger.goal import Goal
from linkstudio.synthesis.larger.layouts import layout_name
from linkstudio.synthesis.larger.penalties import Limits
from linkstudio.synthesis.larger.rounds import GENERATIONS, Found, glance, search
from linkstudio.synthesis.limits import FOUR_BAR, GoalTask
from linkstudio.synthesis.result import Solution, Synthesis

G = TypeVar("G", bound=Goal)

_FOUR_BAR_SHARE = 0.1  # of the time
_MOST_REACH = 5  # longest links; a goal that is wider can be reached only by the tip of a very long plate
_MOST_OF_A_SIZE = 3
_MOST_OF_A_LAYOUT = 2
_CRANK_FOR_SIZE = (
    "To keep the overall size, larger linkages were sought only with a crank that turns fully. "
    "Without max_size, the input may rock."
)


class Compared(NamedTuple):
    """`four_bars` is what their own search gave, and `broken` has the keys that each failed larger linkage broke."""

    solutions: list[Solution]
    four_bars: Synthesis
    broken: list[set[str]]

    @property
    def has_larger(self) -> bool:
        return any(each.details["links"] > FOUR_BAR for each in self.solutions)


def with_crank_note(message: str, limits: Limits) -> str:
    """The message, and that the search has asked for a full crank if the task does not."""
    return f"{message} {_CRANK_FOR_SIZE}".strip() if limits.turns_for_size else message


def short_links_note(task: GoalTask, places: Complexes, name: str) -> str:
    """That the links are far too short for some places, if they are. It is no proof, since a plate may be any size."""
    across = math.hypot(np.ptp(places.real), np.ptp(places.imag))
    if not task.link_lengths or across <= _MOST_REACH * task.link_lengths[1]:
        return ""
    return (
        f"Links of at most {task.link_lengths[1]:g} {task.units} are very short for {name} "
        f"{across:.3g} {task.units} across. Allow longer ones (link_lengths)."
    )


def with_size(solution: Solution) -> Solution:
    study = study_of(solution.design)
    if not isinstance(study, PlanarStudy):
        return solution
    return replace(solution, details=solution.details | {"size": swept_size(study.mechanism)})


def is_sound(solution: Solution) -> bool:
    return not (solution.unmet or solution.defects)


def named(four_bars: Synthesis) -> Synthesis:
    """With the `links` and the `layout` of each."""
    names = {"links": FOUR_BAR, "layout": "Four-bar"}
    return replace(four_bars, solutions=[replace(each, details=each.details | names) for each in four_bars.solutions])


class SideBySide(Generic[G]):
    """`solution` draws one linkage that a goal has found. `score` compares finished results of any size, and is 0 for
    an exact one. A larger linkage is shown only if it meets the whole task but for the keys that it `may_miss`.
    `measured` adds to a checked result what `score` needs.
    """

    def __init__(
        self,
        task: GoalTask,
        solution: Callable[[G, Batch], Solution],
        score: Callable[[Solution], float],
        may_miss: set[str],
        progress: Progress,
        measured: Callable[[Solution], Solution] = lambda solution: solution,
    ) -> None:
        self._measured = measured
        self._goals: Sequence[G] = ()
        self._needs_glance = progress is not quiet  # until there is something to show
        self._task = task
        self._solution = solution
        self._score = score
        self._may_miss = may_miss
        self._progress = progress
        self._done = 0.0
        self._warning = ""
        self._four_bars: list[Solution] = []
        self._found: dict[int, list[tuple[G, Found]]] = {}  # by the goal's number
        self._checked: dict[bytes, Solution] = {}

    def run(self, solve_four_bars: Callable[[Progress], Synthesis], goals: Sequence[G], warning: str = "") -> Compared:
        """The goals share the work. If a four-bar is exact, a glance at larger linkages will do.

        A `warning` is reported before the search, and with each partial result.
        """
        task = self._task
        self._goals = goals
        self._warning = warning
        if warning:
            self._report(0.0, Synthesis([], warning))
        four_bars = named(solve_four_bars(quiet if self._progress is quiet else self._report_four_bars))
        best = [self._check(each) for each in four_bars.solutions[:_MOST_OF_A_SIZE]]
        self._four_bars = _sound_first(sorted(best, key=self._score))
        self._report(_FOUR_BAR_SHARE)
        self._show_best()
        self._glance()

        is_exact = any(is_sound(each) and not self._score(each) for each in self._four_bars)
        generations = 1 if is_exact else GENERATIONS // len(goals)
        each_share = (1 - _FOUR_BAR_SHARE) / len(goals)
        broken: list[set[str]] = []
        for number, goal in enumerate(goals):
            start = _FOUR_BAR_SHARE + number * each_share
            part = share(self._report, start, start + each_share)
            for standing in search(goal, task.links, task.seed, task.effort, part, generations):
                self._found[number] = [(goal, each) for size in standing.found.values() for each in size]
                self._show_best()
            broken += standing.broken
        return Compared(self._best(_MOST_OF_A_SIZE), four_bars, broken)

    def still_here(self, fraction: float = 0.0, partial: Synthesis | None = None) -> None:
        """The `Progress` of work that is no advance, but that must answer a cancel."""
        self._report(self._done)

    def _report(self, fraction: float, partial: Synthesis | None = None) -> None:
        self._done = max(self._done, fraction)
        self._progress(self._done, partial)

    def _report_four_bars(self, fraction: float, partial: Synthesis | None = None) -> None:
        self._report(_FOUR_BAR_SHARE * fraction)
        if partial and partial.solutions:
            self._show([self._check(named(partial).solutions[0])])
        elif partial is not None:
            self._glance()

    def _glance(self) -> None:
        """Something to show while there is no four-bar. It has no part in the results."""
        if not self._needs_glance:
            return
        self._needs_glance = False
        goal = self._goals[0]
        self._found[0] = [(goal, each) for each in glance(goal, self._task.seed, self.still_here)]
        self._show_best()
        self._found.clear()

    def _show_best(self) -> None:
        if self._progress is not quiet and (best := self._best(1)):
            self._show(best)

    def _show(self, solutions: list[Solution]) -> None:
        self._needs_glance = False
        self._report(self._done, Synthesis(solutions, self._warning))

    def _check(self, solution: Solution) -> Solution:
        self.still_here()
        solution = checked(solution)
        self.still_here()
        return self._measured(with_size(solution))

    def _best(self, most: int) -> list[Solution]:
        """So many of each size, best first. Of exact ones, that with the fewest links is the best."""
        candidates = [each for of_goal in self._found.values() for each in of_goal]
        larger: list[Solution] = []
        for goal, (linkage, _) in sorted(candidates, key=lambda each: each[1].score):
            alike = [each.details["layout"] for each in larger if each.details["links"] == linkage.links]
            if len(alike) >= most or alike.count(layout_name(linkage.layout())) >= _MOST_OF_A_LAYOUT:
                continue
            key = linkage.points.tobytes()
            if key not in self._checked:
                self._report(self._done)
                self._checked[key] = self._check(self._solution(goal, linkage))
            if self._checked[key].unmet.keys() <= self._may_miss:
                larger.append(self._checked[key])
        every = self._four_bars[:most] + larger
        return _sound_first(sorted(every, key=lambda each: (self._score(each), each.details["links"])))


def _sound_first(solutions: list[Solution]) -> list[Solution]:
    return sorted(solutions, key=lambda solution: not is_sound(solution))
