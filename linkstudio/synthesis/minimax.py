"""Lower the largest error of many parameter vectors at once, within their limits.

Each step minimises t² + damping |step|², where t is a ceiling on the linearised errors, and keeps the linearised slacks
positive. That is a problem of least distance, which non-negative least squares solve (Lawson and Hanson 1974). A step
along a curved valley climbs its side, so one that fails is followed by short ones back down before it is given up.
"""

from typing import NamedTuple

import numpy as np

from linkstudio.model.geometry import Floats
from linkstudio.progress import Progress
from linkstudio.synthesis.search import Linearise

_FIRST_DAMPING = 10.0  # with the largest error as 1
_STAYING_DAMPING = 300.0
_DAMPING_RANGE = (1e-3, 1e10)  # from steps that only the limits bound, to no step at all
_AFTER_SUCCESS = 0.3  # the damping is multiplied by this ...
_AFTER_FAILURE = 8.0  # ... or by this ...
_WHILE_CORRECTING = 100.0  # ... and for a short step by this
_CORRECTIONS = 2
_LONGEST_STEP = 0.5  # in any parameter; the linear model says nothing about places further off
_SMALLEST_ERROR = 1e-9  # a fit that is exact
_SETTLED_GAIN = 1e-6  # of the error
_KEPT = 1e-9  # a limit that is broken by less is kept
_NO_STEP = 1e-12  # the residual of a problem of least distance whose limits contradict each other
_PRICE_MARGIN = 2.0  # a breach costs so many times what it could gain


class _Place(NamedTuple):
    """A vector, with its errors followed by its slacks, and their slopes (unknowns, values)."""

    row: Floats
    values: Floats
    slopes: Floats
    error: float  # the largest
    breach: float  # likewise


class _Walk:
    """One vector's way down. `best` is the lowest place so far, and `here` that from which the next step goes."""

    def __init__(self, start: _Place, error_count: int, damping: float) -> None:
        self.best = self.here = start
        self.is_over = False
        self._error_count = error_count
        self._damping = damping
        self._corrections = 0
        self._mending = 1.0  # the share of a breach that one step must mend
        self._price = 0.0  # of a breach, in errors

    def next_row(self) -> Floats:
        from scipy.optimize import nnls

        here, count = self.here, self._error_count
        unit = max(self.best.error, _SMALLEST_ERROR)
        stride = (self._damping * (_WHILE_CORRECTING if self._corrections else 1)) ** -0.5
        errors, slacks = here.values[:count] / unit, here.values[count:]
        error_slopes = here.slopes[:, :count] * (stride / unit)

        # Each column is an inequality: its factors of the step and of the ceiling, and the least that they add up to.
        table = np.empty((len(here.row) + 2, count + len(here.values)))
        table[:-2] = np.concatenate([error_slopes, -error_slopes, here.slopes[:, count:] * stride], 1)
        table[-2, : 2 * count], table[-2, 2 * count :] = 1, 0
        table[-1] = np.concatenate([-errors, errors, (1 - self._mending) * np.minimum(slacks, 0) - slacks])
        wanted = np.zeros(len(table))
        wanted[-1] = 1
        try:
            weights, _ = nnls(table, wanted)
        except RuntimeError:  # it has gone round in circles
            return here.row
        *step, ceiling, reached = table @ weights
        if 1 - reached < _NO_STEP:
            return here.row
        if not self._corrections:
            worth = unit * weights[2 * count :].sum() / max(ceiling, _NO_STEP)
            self._price = max(_PRICE_MARGIN * worth, self._price / 2)
        move = np.array(step) * (stride / (1 - reached))
        return np.asarray(here.row + move / max(1, abs(move).max() / _LONGEST_STEP))

    def arrive(self, place: _Place) -> None:
        best = self.best
        gain = best.error - place.error + self._price * (best.breach - place.breach)
        is_settled = abs(gain) < _SETTLED_GAIN * best.error and self._damping <= _FIRST_DAMPING
        if gain > 0:
            eased = self._damping * _AFTER_SUCCESS ** (1 - self._corrections / _CORRECTIONS)
            self._damping = max(eased, _DAMPING_RANGE[0])
            self._mending = min(2 * self._mending, 1)
            self.best = self.here = place
            self._corrections = 0
        elif gain < 0 and self._corrections < _CORRECTIONS:
            self.here = place
            self._corrections += 1
        else:
            self._damping *= _AFTER_FAILURE
            self._mending /= 2
            self.here = best
            self._corrections = 0
        is_done = self.best.breach < _KEPT and (is_settled or self.best.error < _SMALLEST_ERROR)
        self.is_over = is_done or self._damping > _DAMPING_RANGE[1]


def lower(
    linearise: Linearise, error_count: int, rows: Floats, rounds: list[int], progress: Progress, stays: bool = False
) -> Floats:
    """The values that `linearise` gives are so many errors, and then slacks. Each row has its own most `rounds`.

    A row that `stays` takes short steps, which level its errors but do not take it far along its valley.
    """
    damping = _STAYING_DAMPING if stays else _FIRST_DAMPING

    def places(rows: Floats) -> list[_Place]:
        values, slopes = linearise(rows)
        errors = abs(values[:, :error_count]).max(1).tolist()
        breaches = (-values[:, error_count:].min(1, initial=0)).tolist()
        return list(map(_Place, rows, values, slopes, errors, breaches))

    with np.errstate(all="ignore"):
        walks = [_Walk(start, error_count, damping) for start in places(rows)]
        for done in range(max(rounds)):
            going = [walk for walk, most in zip(walks, rounds, strict=True) if done < most and not walk.is_over]
            if not going:
                break
            for walk, place in zip(going, places(np.array([walk.next_row() for walk in going])), strict=True):
                walk.arrive(place)
            progress(done / max(rounds))
    return np.array([walk.best.row for walk in walks])
