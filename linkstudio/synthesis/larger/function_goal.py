"""A function as the goal of the search. The one unknown of its own is where the output ideally starts.

The worst error is approached through the p-norm N of the errors e, with p raised from stage to stage. With weights
w = |e/N|^(p/2 - 1), the residuals r = w e / √n have the norm N. Their slopes J = w ∇e / √n give the gradient of N²/2 as
Jᵀr. Its Hessian is (p - 1) JᵀJ across r, but only JᵀJ along r, so J is stretched by √(p - 1) across r.
"""

import math
from dataclasses import replace

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, wrap
from linkstudio.synthesis.function.sizing import USUAL_LENGTH
from linkstudio.synthesis.function.task import FunctionTask
from linkstudio.synthesis.larger.batch import CRANK_PIN, PIVOT, Batch, Rows, pins_of
from linkstudio.synthesis.larger.function_wanted import Samples, Wanted
from linkstudio.synthesis.larger.goal import Stage
from linkstudio.synthesis.larger.layouts import Family
from linkstudio.synthesis.larger.lengths import arm_lengths
from linkstudio.synthesis.larger.moving import Moved, move, redrawn
from linkstudio.synthesis.larger.penalties import Limits
from linkstudio.synthesis.larger.places import Frame

# Each stage, and the power of its norm if the worst error counts.
_POWERS = {
    Stage(linkages=1500, steps=14, poses=24, stiffness=0.15): 2,
    Stage(linkages=560, steps=16, poses=24, stiffness=0.1): 2,
    Stage(linkages=80, steps=30, poses=48, stiffness=0.05): 3,
    Stage(linkages=12, steps=36, poses=96, stiffness=0.05, is_fine=True): 10,
    Stage(linkages=5, steps=20, poses=180, stiffness=1.0, is_fine=True): 60,
}
_EXACT = 2e-5  # of the output's travel: less than any build could show
_HELD = 30  # times a limit's stiffness, for what must hold to the check's own rounding
_USED_TOLERANCE = 0.99  # of a requirement's, since a penalty gives a little
_REQUIREMENT_ROUNDING = 1e-5  # radians, or of a slider's stroke
_UNWRAPPING_POSES = 360
_PHASES = 32  # round the turn, at which a random linkage is tried as the start
_MATCHED_SAMPLES = 20
_GAIN_COST = 0.03  # a start of the right shape is soon scaled to the right swing, so a wrong one costs little
_LONGEST_ARM = 3.0  # in the search's frame, where nothing sets the scale
_NEVER_ZERO = 1e-30


class FunctionGoal:
    """O is at 0, and the output's pivot or slide lies along `facing`. The limits on lengths and size bind the search
    only where the task leaves no choice of scale afterwards.
    """

    frees_sweep = False
    exact = _EXACT
    stages = tuple(_POWERS)

    def __init__(self, task: FunctionTask, wanted: Wanted) -> None:
        self.wanted = wanted
        self.family = Family(has_output=True, has_slider=wanted.slides)
        self._by_rms = task.by_rms
        self._samples = {stage: wanted.samples(stage.poses + 1) for stage in self.stages}

        pivots = [complex(*pivot) for pivot in task.fixed_pivots]
        ground = pivots[1] - pivots[0] if len(pivots) == 2 else None
        self.facing = ground / abs(ground) if ground else 1 + 0j
        least, greatest = task.link_lengths or (0.0, 0.0)
        scale_is_set = bool(wanted.slides or ground or (least and task.max_size))
        self._holds_ground = ground is not None
        size = wanted.unit if wanted.slides else abs(ground or least or USUAL_LENGTH[task.units])
        self.frame = Frame(pivots[0] if pivots else 0j, size)

        limits = Limits.of_shape(task)
        limits = replace(limits, full_turn=limits.full_turn or wanted.goes_right_round)
        if least:
            limits = replace(limits, ratio=min(limits.ratio, greatest / least), spread=greatest / least)
        if scale_is_set and task.link_lengths:
            limits = replace(limits, lengths=(least / size, greatest / size))
        if scale_is_set and task.max_size:  # which bounds the whole circuit
            limits = replace(limits, size=task.max_size / size, full_turn=True, turns_for_size=not limits.full_turn)
        self.limits = limits

    def sweeps(self, random: np.random.Generator, count: int) -> Floats:
        return np.full(count, self.wanted.sweep)

    # Starts.

    def aligned(self, batch: Batch, random: np.random.Generator) -> tuple[Batch, Floats]:
        """Each is started where its output best matches, running forwards or, mirrored, backwards."""
        samples = self.wanted.samples(_MATCHED_SAMPLES)
        sweep = abs(self.wanted.sweep)
        if self.limits.full_turn:
            span = math.tau / sweep
            forward_starts = backward_starts = np.arange(_PHASES) * span / _PHASES
        else:
            span = 1.0
            forward_starts, backward_starts = np.zeros(1), np.ones(1)
        starts = np.concatenate([forward_starts, backward_starts])
        senses = np.repeat([1, -1], len(forward_starts))

        outputs = _unwrapped(move(batch, np.linspace(0, span, _PHASES + 1)))
        at = (starts[:, None] + senses[:, None] * samples.shares) / span
        weights = _interpolation(at, _PHASES) * senses[:, None]
        weights -= weights.mean(2, keepdims=True)
        curves = (outputs @ weights.reshape(_PHASES + 1, -1).astype(outputs.dtype)).reshape(len(batch), *at.shape)
        shape = (samples.outputs - samples.outputs.mean()).astype(outputs.dtype)
        overlaps = curves @ shape
        gains = overlaps / np.einsum("ijk,ijk->ij", curves, curves)
        misfits = 1 - gains * overlaps / (shape @ shape)
        if not self.wanted.slides:
            misfits += _GAIN_COST * np.log(gains) ** 2

        best = np.nan_to_num(misfits, nan=np.inf).argmin(1)
        rows = np.arange(len(batch))
        batch = replace(redrawn(batch, starts[best]).mirrored(senses[best] < 0), sweeps=batch.sweeps)
        if batch.has_slider:  # a mirror has turned its travel round already
            batch = _with_stroke(batch, gains[rows, best])
        batch = self._placed(batch)
        misfit = misfits[rows, best] * shape.var() / self.wanted.height**2
        if self.wanted.own:
            misfit += _GAIN_COST * (self._own_misses(self._with_offsets(batch, samples)).values ** 2).mean(1)
        return self._with_offsets(batch, samples), misfit

    def _with_offsets(self, batch: Batch, samples: Samples) -> Batch:
        errors = _unwrapped(move(batch, samples.shares)) - samples.outputs
        return replace(batch, extras=errors.mean(1, keepdims=True).astype(batch.sweeps.dtype))

    def _placed(self, batch: Batch) -> Batch:
        scales = np.ones(len(batch))
        if self._holds_ground:
            scales = 1 / abs(datum(batch))
        elif not batch.has_slider:
            scales = _LONGEST_ARM / arm_lengths(batch).max(1)
        return self.upright(batch, scales)

    def upright(self, batch: Batch, scales: Floats) -> Batch:
        """Scaled, and exactly in its place."""
        factors = scales * self.facing * abs(datum(batch)) / datum(batch)
        return batch.placed(factors, -factors * batch.points[:, PIVOT])

    # Descent.

    def residuals(self, swept: Moved, stage: Stage) -> list[Rows]:
        batch = swept.batch
        errors = _errors(batch, self._samples[stage])
        power = 2 if self._by_rms else _POWERS[stage]
        held = _HELD * stage.stiffness if stage.is_fine else stage.stiffness
        blocks = [_in_norm(errors, power).times(1 / self.wanted.height)]
        if len(self.wanted.tolerances):
            excesses = self._beyond_requirements(batch, _USED_TOLERANCE)
            blocks.append(excesses.times(np.where(excesses.values > 0, held / self.wanted.height, 0.0)))
        if self.wanted.own:
            blocks.append(self._own_misses(batch).times(held))
        if self.limits.size or self._holds_ground:
            blocks.append(self._misplacement(batch).times(held))
        return blocks

    def _beyond_requirements(self, batch: Batch, used: float) -> Rows:
        """Each counts from the ideal start, and one that states travels from the real start too."""
        wanted = self.wanted
        errors = _errors(batch, wanted.required)
        at_start = _errors(batch, Samples(np.array([wanted.start]), np.zeros(1)))
        since_start = Rows(errors.values - at_start.values, errors.slopes - at_start.slopes)
        travels = Rows(since_start.values[..., wanted.are_travels], since_start.slopes[..., wanted.are_travels])
        both = errors.followed_by(travels)
        sizes = both.times(np.sign(both.values))
        tolerances = np.concatenate([wanted.tolerances, wanted.tolerances[wanted.are_travels]])
        return Rows(sizes.values - used * tolerances, sizes.slopes)

    def _own_misses(self, batch: Batch) -> Rows:
        """How far the crank and the ideal output start from their own angles, or from the slider's own place."""
        own = self.wanted.own
        assert own
        pins = pins_of(batch.dyads - 1)
        direction = _datum_angle(batch)
        crank = _angle(batch, PIVOT, CRANK_PIN)
        crank_miss = Rows(wrap(crank.values - direction.values - own.crank), crank.slopes - direction.slopes)
        if batch.has_slider:
            along = np.exp(1j * direction.values)
            place = (batch.points[:, [pins.middle]] - batch.points[:, [PIVOT]]) / along
            slopes = _slopes_between(batch, PIVOT, pins.middle, along) + place.imag[:, None] * direction.slopes
            output_miss = Rows(place.real + batch.extras - own.output, slopes)
        else:
            arm = _angle(batch, pins.second, pins.middle)
            miss = wrap(arm.values - direction.values + batch.extras - own.output)
            output_miss = Rows(miss, arm.slopes - direction.slopes)
        output_miss.slopes[:, -1] = 1
        return crank_miss.followed_by(output_miss)

    def _misplacement(self, batch: Batch) -> Rows:
        """The size of a swept box depends on how the linkage is turned, and every length on the ground's."""
        direction = _datum_angle(batch)
        turned = Rows(wrap(direction.values - np.angle(self.facing)), direction.slopes)
        if not self._holds_ground:
            return turned
        ground = datum(batch)[:, None]
        slopes = _slopes_between(batch, PIVOT, pins_of(batch.dyads - 1).second, 1 / ground.conj())
        return turned.followed_by(Rows(np.log(abs(ground)), slopes))

    # Results.

    def errors(self, batch: Batch) -> Floats:
        """Along the whole function, in radians or strokes. Whole turns of the output count."""
        samples = self.wanted.whole
        shares = np.union1d(samples.shares, np.linspace(0, 1, _UNWRAPPING_POSES))
        errors = _unwrapped(move(batch, shares))[:, np.searchsorted(shares, samples.shares)] - samples.outputs
        if self.wanted.own or len(self.wanted.tolerances):
            return np.asarray(errors - batch.extras)
        middles = errors.mean(1) if self._by_rms else (errors.min(1) + errors.max(1)) / 2
        return np.asarray(errors - middles[:, None])

    def scores(self, batch: Batch) -> Floats:
        errors = self.errors(batch)
        sizes = np.sqrt((errors**2).mean(1)) if self._by_rms else abs(errors).max(1)
        if len(self.wanted.tolerances):
            sizes[~(self._beyond_requirements(batch, 1).values.max(1) < _REQUIREMENT_ROUNDING)] = np.inf
        if self.wanted.own:
            sizes += abs(self._own_misses(batch).values).max(1)
        return np.asarray(sizes / self.wanted.height)


def datum(batch: Batch) -> Complexes:
    """From O to the output's pivot, or the way that a slider's travel counts."""
    pins = pins_of(batch.dyads - 1)
    if batch.has_slider:
        return 1j * (batch.points[:, pins.middle] - batch.points[:, pins.second])
    return batch.points[:, pins.second] - batch.points[:, PIVOT]


def _datum_angle(batch: Batch) -> Rows:
    pins = pins_of(batch.dyads - 1)
    if not batch.has_slider:
        return _angle(batch, PIVOT, pins.second)
    normal = _angle(batch, pins.second, pins.middle)
    return Rows(normal.values + math.pi / 2, normal.slopes)


def _angle(batch: Batch, start: int, end: int) -> Rows:
    """The direction from one drawn point to another."""
    span = batch.points[:, [end]] - batch.points[:, [start]]
    return Rows(np.angle(span), _slopes_between(batch, start, end, 1j / span.conj()))


def _slopes_between(batch: Batch, start: int, end: int, by_end: Complexes) -> Floats:
    """Of one measure that depends on the way from one drawn point to another."""
    slopes = np.zeros((*batch.points.shape, 1), batch.points.dtype)
    slopes[:, end], slopes[:, start] = by_end, -by_end
    return batch.by_points(slopes)


def _unwrapped(moved: Moved) -> Floats:
    """The output's travel from the drawn pose, without the slopes that `Moved.output` works out."""
    batch = moved.batch
    if batch.has_slider:
        middle = pins_of(batch.dyads - 1).middle
        along = datum(batch) / abs(datum(batch))
        return np.asarray(((moved.places[middle] - batch.points[:, [middle]]) / along[:, None]).real)
    turns = moved.turns[-1]
    steps = np.hstack([turns[:, :1], turns[:, 1:] * turns[:, :-1].conj()])
    return np.cumsum(np.angle(steps), 1)


def _errors(batch: Batch, samples: Samples) -> Rows:
    moved = move(batch, samples.shares)
    wanted = samples.outputs.astype(batch.extras.dtype)
    if batch.has_slider:
        travels, slopes = moved.output()
        errors = travels - wanted - batch.extras
    else:
        slopes = moved.slopes({}, {batch.links - 1: 1.0}).by_unknowns
        errors = np.angle(moved.turns[-1] * np.exp(-1j * wanted) * np.exp(-1j * batch.extras))
    slopes[:, -1] = -1
    return Rows(errors, slopes)


def _in_norm(errors: Rows, power: float) -> Rows:
    """Residuals whose squares add up to the square of the errors' p-norm."""
    count = errors.values.shape[1]
    if power == 2:
        return errors.times(1 / math.sqrt(count))
    sizes = abs(errors.values) + _NEVER_ZERO
    sizes /= sizes.max(1, keepdims=True)
    sizes /= (sizes**power).mean(1, keepdims=True) ** (1 / power)
    values, slopes = errors.times(sizes ** (power / 2 - 1) / math.sqrt(count))
    unit = values / (np.linalg.norm(values, axis=1, keepdims=True) + _NEVER_ZERO)
    along = (slopes @ unit[:, :, None]) * unit[:, None]
    return Rows(values, along + math.sqrt(power - 1) * (slopes - along))


def _interpolation(at: Floats, steps: int) -> Floats:
    """Weights (samples, *at.shape) that read a curve between its equally spaced samples from 0 to 1. Beyond those it
    repeats, having gained what it gains from the first to the last.
    """
    laps = np.floor(at)
    nodes = np.arange(steps + 1).reshape(-1, 1, 1)
    weights = np.maximum(1 - abs((at - laps) * steps - nodes), 0)
    weights[-1] += laps
    weights[0] -= laps
    return np.asarray(weights)


def _with_stroke(batch: Batch, gains: Floats) -> Batch:
    """With each slider's travel multiplied by a gain of either sign."""
    pins = pins_of(batch.dyads - 1)
    points = batch.points.copy()
    points[:, pins.second] = points[:, pins.middle] + np.sign(gains) * (points[:, pins.second] - points[:, pins.middle])
    return replace(batch, points=points * abs(gains)[:, None])
