"""The search: from the sketch and many jittered copies of it, to the few best variants.

One descent from a rough sketch often ends in the wrong valley, or cannot leave a pose in which the links jam. So copies
are drawn about it, those that turn and fit best are refined together, and ever fewer of them ever more finely.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.parallel import run_all
from linkstudio.progress import Progress, share
from linkstudio.synthesis.tuner.descent import Stage, least_squares, penalised, polished, scores
from linkstudio.synthesis.tuner.fits import Detail
from linkstudio.synthesis.tuner.problem import FINE, KEPT, Problem, Tick

_COPIES = 2000
_LEAST_SPREAD = 0.004  # of the size, by which a copy is jittered
_WIDEST_SPREAD = 0.1
_NEARLY_KEPT = 0.004  # a breach of the limits that a polish mends by itself
_SURVEY = Stage(0, 0, Detail(36, is_rough=True), weight=1.0, pull=0.05)
_PHASES = 4  # of the best starts of the task on the sketch's own motion, which the copies share
_FITTING = (
    Stage(80, 6, Detail(48, is_rough=True), weight=0.3, pull=0.03),
    Stage(24, 12, Detail(48, is_rough=True), weight=0.5, pull=0.01),
    Stage(10, 16, Detail(96), weight=1.0, pull=0.002),
    Stage(4, 30, Detail(180), weight=5.0),
    Stage(2, 40, FINE, weight=100.0),
)
_INTO_LIMITS = (  # for a measure: these only bring copies within the limits
    Stage(24, 10, Detail(48), weight=1.0, pull=0.03),
    Stage(6, 16, Detail(120), weight=10.0, pull=0.03),
)
_USUAL_WORK = 20  # unknowns times laps; with more, fewer copies are refined
_CORE_WORK = 4  # Newton's method takes about so many times as long as closed forms
_POLISH_STEPS = 70
_ENGINE_READINGS = 450  # in all, of variants whose measures the engine must read
_PROGRAM_WORK = 2  # as `_CORE_WORK`, for each drive that the engine must follow by the clock
_FEWEST_STEPS = 2
_FURTHER_STARTS = 3
_CALIBRATIONS = 2


class Search:
    """`show` is given the best row so far, now and then."""

    def __init__(self, problem: Problem, progress: Progress, show: Callable[[float, Floats], None]) -> None:
        self._problem = problem
        self._progress = progress
        self._show = show
        self._fraction = 0.0
        setup = problem.setup
        self._random = np.random.default_rng(setup.task.seed)
        self._burden = _CORE_WORK if setup.batch.core else 1
        work = max(problem.count * max(setup.laps, 1), _USUAL_WORK) * self._burden
        self._plenty = setup.task.effort * _USUAL_WORK / work
        self.drawn = self._drawn_rows() if problem.fit else np.zeros((1, problem.count))

    def _tick(self) -> None:
        self._progress(self._fraction)

    def _scaled(self, count: int) -> int:
        return max(2, math.ceil(count * self._plenty))

    def best_rows(self) -> Floats:
        """The best first."""
        return self._fitted() if self._problem.fit else self._measured()

    def _fitted(self) -> Floats:
        problem = self._problem
        drawn = self.drawn
        problem.calibrate(drawn[0], self._tick)
        rows = self._copies(drawn)
        self._show(self._fraction, rows[0])
        for number, stage in enumerate(_FITTING):
            rows = self._culled(rows, stage)
            if number in (0, 2):  # the sketch itself may be so near that a rough fit would lead it astray
                rows = np.vstack([rows, drawn[:1]])
            rows = self._refined(rows, stage, 0.1 + 0.14 * (number + 1))
            self._show(self._fraction, self._culled(rows, stage)[0])
        rows = self._ranked(rows, thorough=False)
        assert problem.fit
        if problem.fit.is_minimax or problem.metrics or problem.values(rows[:1], FINE, self._tick).breach[0] > KEPT:
            rows = np.vstack([self._finished(rows[0], self._steps(1.0)), rows])
        return self._ranked(rows, thorough=True)

    def _measured(self) -> Floats:
        problem = self._problem
        drawn = self.drawn
        problem.calibrate(drawn[0], self._tick)
        starts = drawn
        is_sound = problem.values(drawn, FINE, self._tick).breach[0] < _NEARLY_KEPT
        if not is_sound or not problem.slow:
            rows = self._copies(drawn)
            if is_sound:  # then the copies are of use only where they do better already
                rows = rows[scores(problem, rows, problem.values(rows, _SURVEY.detail, self._tick)).argsort()]
                starts = np.vstack([drawn, rows[rows.any(1)][: self._scaled(_FURTHER_STARTS)]])
            else:
                for stage in _INTO_LIMITS:
                    rows = self._refined(np.vstack([self._culled(rows, stage), drawn]), stage, self._fraction + 0.1)
                    self._show(self._fraction, self._culled(rows, stage)[0])
                starts = self._ranked(rows, thorough=False)[: 1 if problem.slow else self._scaled(_FURTHER_STARTS)]
        self._show(self._fraction, starts[min(1, len(starts) - 1) if is_sound else 0])
        found = []
        first = self._fraction
        for number, start in enumerate(starts):
            self._fraction = first + (0.85 - first) * number / len(starts)
            show = self._show_each_few() if number == 0 else lambda row: None
            found.append(polished(problem, start, self._steps(0.7), self._tick, show))
        _, row = min(found, key=lambda best: best.score)
        self._show(self._fraction, row)
        return np.vstack([self._finished(row, self._steps(0.3)), row])

    def _finished(self, row: Floats, steps: int) -> Floats:
        """With the measures read as the check reads them."""
        rounds = _CALIBRATIONS if self._problem.metrics else 1
        for _ in range(rounds):
            self._fraction = (1 + self._fraction) / 2
            self._problem.calibrate(row, self._tick)
            row = polished(self._problem, row, max(steps // rounds, _FEWEST_STEPS), self._tick, lambda row: None).row
        return row

    def _steps(self, part: float) -> int:
        """For a part of the polishing."""
        problem = self._problem
        effort = problem.setup.task.effort
        if not problem.slow:
            return _POLISH_STEPS * effort // min(self._burden, 2)
        setup = problem.setup
        burden = self._burden * max(setup.laps, 1)
        if setup.is_programmed:
            burden *= _PROGRAM_WORK * len(setup.machine.drives)
        steps = part * effort * _ENGINE_READINGS / burden / (problem.count + 2)
        return max(round(steps), _FEWEST_STEPS)

    def _show_each_few(self) -> Callable[[Floats], None]:
        """Shows the 2nd, 4th, 8th and so on of the rows that it is given, since each takes a check."""
        count = 0

        def show(row: Floats) -> None:
            nonlocal count
            count += 1
            self._fraction += (0.85 - self._fraction) / _POLISH_STEPS if self._problem.slow else 0.0
            if count > 1 and count.bit_count() == 1:
                self._show(self._fraction, row)

        return show

    def _drawn_rows(self) -> Floats:
        """The sketch as it is, with the few starts of the task that suit it best."""
        problem = self._problem
        setup = problem.setup
        assert problem.fit
        half = math.pi * max(setup.laps, 1) if setup.machine.input_unit == "°" else 1.0
        low, high = -half, half
        if setup.machine.input_range and not setup.laps:
            low, high = np.clip(np.array(setup.machine.input_range) / setup.per_input, -2 * half, 2 * half)
        extras = problem.fit.trials(low, high)
        rows = np.hstack([np.zeros((len(extras), problem.space.count)), extras])
        return self._culled(rows, _SURVEY._replace(weight=0.1), _PHASES)

    def _copies(self, drawn: Floats) -> Floats:
        """The best first."""
        problem = self._problem
        count = self._scaled(_COPIES)
        spreads = np.exp(self._random.uniform(math.log(_LEAST_SPREAD), math.log(_WIDEST_SPREAD), count))
        rows = drawn[np.arange(count) % len(drawn)]
        rows[:, : problem.space.count] = problem.space.jittered(self._random, spreads)
        self._fraction = 0.05
        return self._culled(rows, _SURVEY, count // 8)

    def _culled(self, rows: Floats, stage: Stage, count: int | None = None) -> Floats:
        """The best for a stage, and the best first."""
        costs = penalised(self._problem, rows, self._problem.values(rows, stage.detail, self._tick), stage, stage.pull)
        return rows[costs.argsort(kind="stable")[: count or self._scaled(stage.copies)]]

    def _ranked(self, rows: Floats, thorough: bool) -> Floats:
        values = self._problem.values(rows, FINE, self._tick, thorough)
        return rows[scores(self._problem, rows, values).argsort(kind="stable")]

    def _refined(self, rows: Floats, stage: Stage, until: float) -> Floats:
        """In two halves, one for each processor; but Newton's many small steps would only wait for each other."""

        def job(half: Floats, progress: Progress) -> Floats:
            tick: Tick = partial(progress, 0.0)
            return least_squares(self._problem, half, stage, tick)

        halves = [rows] if self._problem.setup.batch.core else [rows[::2], rows[1::2]]
        jobs = [partial(job, half) for half in halves if len(half)]
        found = np.vstack(run_all(jobs, share(self._progress, self._fraction, until)))
        self._fraction = until
        return found
