"""Find what one machine nearly does, and make it do so exactly. No list of shapes is involved.

If it is locked, it is moved as if its links could give a little. The loops are then made to close at the poses of that
motion, so that the redundant links fit.

Then its true circuit is searched, outwards from the drawn pose, for poses that are nearly singular. The first that
can be made singular is. That changes the circuit beyond it, so the search begins again, until nothing changes. A near
miss that the motion never comes to is thus left alone.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.mending.fitting import Demand, Fit, Fitter
from linkstudio.kinematics.branches import by_awkwardness, poses_beside
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.skeleton import anchor, inputs_of
from linkstudio.model.design import Design
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.progress import Progress

_GIVE = 5  # tolerances, by which the loops of a nearly redundant machine may stay open
_LEANING = 40  # tolerances; a singular value that moving the points could bring to zero is smaller
_STRIDE = 0.15  # of the motion with links that give: long enough to step over its near misses
_STRIDES = (24, 8, 3)  # each way; where the longest run has strayed onto another branch, a shorter one is tried
_NEARLY_SINGULAR = 0.3  # a pose with a smaller singular value is worth a try
_HEAD_START = 0.2  # of travel, for each further link that folds: where several nearly fold at once, all were meant to
_RANK = 1e-7  # a singular value that is smaller all along the motion comes from a redundant link
_SAMPLES = 12  # poses that keep an exactly redundant machine so
_SAME_POSE = 0.02  # turns that differ by less are those of one pose, for all that mending changes
_MOST_TRIES = 60  # of nearly singular poses, in one search of the circuit
_PATIENCE = 0.2  # with the circuit of a half-mended machine, of which only the start matters
_MOST_ROUNDS = 16
_LEANING_OF_REDUNDANT = _LEANING / 4  # tolerances; likewise, for counting the redundant links beside the drawn pose
_NOTICED = 1 / 8  # of the engine's tolerance: shapes that differ by less move alike
_CLEAR = 0.5  # of the median: a pose whose least singular value is smaller is too near a singular one
_WORSE_START = 10  # a start that fits so many times worse than the best is on no true branch
_COMPARED_PHASES = (np.arange(60) + 0.4) / 60  # off the round shares of a circuit, where singular poses tend to be
_MOST_ENTRIES = 2 * 10**6  # of the Jacobians that are searched at once


class Mended(NamedTuple):
    """`freed` says that the machine was locked or jammed before; `folds` counts the poses that are now singular."""

    design: Design
    freed: bool
    folds: int


def mend_machine(machine: Mechanism, tolerance: float, fixed: Collection[str], progress: Progress) -> Mended | None:
    """None if the machine is exact as it is, or too far from anything that is."""
    search = _Search(machine, tolerance, fixed, progress)
    if not search.equations.rows:
        return None
    mended = search.run(search.fitter.drawn)
    if not mended and not machine.freedom.findings:
        return None
    if folded := search.folded_as_drawn():
        # Which branch a pose so near a fold is on, only its rounding has decided. In the fold, the likeliest is taken.
        mended = search.run(folded) or mended
    return mended


class _Search:
    def __init__(self, machine: Mechanism, tolerance: float, fixed: Collection[str], progress: Progress) -> None:
        self.machine = machine
        self.tolerance = tolerance
        self.progress = progress
        self.skeleton, _ = anchor(machine.design, machine.skeleton.without_hidden_points())
        self.fitter = Fitter(machine.design, self.skeleton, tolerance, fixed)
        self.equations = self.fitter.equations

    def run(self, fit: Fit) -> Mended | None:
        machine = self._machine_of(fit)
        freed = False
        if _is_held(machine) and (loosened := self._fit_redundant_links(fit)):
            freed = self._differs(loosened, fit)
            fit = loosened
            machine = self._machine_of(fit)
        for round_number in range(_MOST_ROUNDS):
            self.progress(round_number / _MOST_ROUNDS)
            if not machine.circuit.moves:
                return None
            before = fit
            fit, machine = self._close_a_near_miss(fit, machine)
            if not self._differs(fit, before):
                break
        if not self._differs(fit, self.fitter.drawn) or _move_alike(self.machine, machine):
            return None
        folds = sum(each.kind == "singular" for each in fit.demands)
        return Mended(self.fitter.design_of(fit.shape), freed, folds)

    def _differs(self, first: Fit, second: Fit) -> bool:
        """Whether the engine could tell two shapes apart."""
        return bool(abs(first.shape - second.shape).max() > _NOTICED * self.skeleton.tolerance)

    def _machine_of(self, fit: Fit) -> Mechanism:
        if not self._differs(fit, self.fitter.drawn):
            return self.machine
        machine = Machines(self.fitter.design_of(fit.shape)).of(min(self.machine.links))
        machine.patience = _PATIENCE
        return machine

    def _singular_values(self, poses: Floats, fit: Fit) -> Floats:
        return np.linalg.svd(self.equations.jacobians(poses, fit.shape), compute_uv=False).astype(float)

    def folded_as_drawn(self) -> Fit | None:
        """The shape in which the drawn pose is as singular as it nearly is; None if it is not."""
        drawn = np.zeros(len(self.equations.scales))
        values = self._singular_values(drawn, self.fitter.drawn)
        usual = min(len(values), len(drawn) - max(1, len(self.machine.freedom.drives)))
        for rank in range(np.count_nonzero(values > _LEANING * self.tolerance), usual):
            if fit := self.fitter.fit(self.fitter.drawn, [Demand("drawn", drawn, rank)]):
                return fit
        return None

    def _fit_redundant_links(self, fit: Fit) -> Fit | None:
        runs = [run for run in self._runs_with_give(fit) if run]
        if not runs:
            return None
        first = runs[0][0]
        rank = int(np.count_nonzero(self._singular_values(first, fit) > _LEANING_OF_REDUNDANT * self.tolerance))
        rank = min(rank, len(first) - 1)
        for strides in _STRIDES:
            poses = np.array([pose for run in runs for pose in run[:strides]])
            if loosened := self.fitter.fit(fit, self._regular_demands(poses, rank, fit)):
                return loosened
        return None

    def _regular_demands(self, poses: Floats, rank: int, fit: Fit) -> list[Demand]:
        """Some of these poses, well spread and clear of the singular ones."""
        least = self._singular_values(poses, fit)[:, rank - 1]
        clear = poses[least >= _CLEAR * np.median(least)]
        return [Demand("regular", pose, rank) for pose in clear[:: max(1, len(clear) // _SAMPLES)]]

    def _runs_with_give(self, fit: Fit) -> list[list[Floats]]:
        """The poses, each way from the drawn one, that the machine would pass if its links could give a little."""
        step = self._first_step_with_give(fit)
        if step is None:
            return []
        return [self._run_with_give(step), self._run_with_give(-step)]

    def _first_step_with_give(self, fit: Fit) -> Floats | None:
        """The likeliest way out of the drawn pose, in the unknowns of `Loops`."""
        loops = self.equations.loops
        scales = self.equations.scales
        _, values, right = np.linalg.svd(self.equations.jacobians(np.zeros(len(scales)), fit.shape))
        motions = right[np.count_nonzero(values > _LEANING * self.tolerance) :] / scales
        orthonormal, _ = np.linalg.qr(motions.T)
        motions = np.pad(orthonormal.T, ((0, 0), (0, 1)))  # with a column for the parameter
        inputs = [
            each
            for each in inputs_of(self.machine.design, self.skeleton, self.machine.drives)
            if each.body != each.base
        ]
        lead = loops.input_row(inputs[0]) if inputs else np.zeros(loops.unknowns)
        give = _GIVE * self.tolerance
        starts = list(poses_beside(loops, motions, 2 * _STRIDE, lead, give))
        starts = [pose for pose in starts if abs(lead @ pose) > give] or starts
        if not starts:
            return None
        misfits = [abs(loops.equations(pose)[0]).max() for pose in starts]
        starts = [pose for pose, misfit in zip(starts, misfits, strict=True) if misfit <= _WORSE_START * min(misfits)]
        return starts[by_awkwardness(loops, starts)[0]]

    def _run_with_give(self, step: Floats) -> list[Floats]:
        """Stride on from the drawn pose, for as long as the loops nearly close."""
        loops = self.equations.loops
        pose = np.zeros(loops.unknowns)
        run = []
        for _ in range(max(_STRIDES)):
            step = step * _STRIDE / abs(step).max()
            onward, misfit = loops.best_fit(pose + step, step[None] / _STRIDE)
            if misfit > _GIVE * self.tolerance or abs(onward - pose - step).max() > _STRIDE:
                break
            step = onward - pose
            pose = onward
            run.append(pose[:-1] * self.equations.scales)  # without the parameter
        return run

    def _poses_round(self, machine: Mechanism) -> Floats:
        """Rows of y at the marks of a circuit."""
        loops = self.equations.loops
        lap = machine.lap
        poses = np.zeros((len(machine.circuit.marks), len(self.equations.scales)))
        for link, body in self.skeleton.body_of.items():
            if term := loops.term_of[body]:
                poses[:, term - 1] = np.angle(lap.turn(link))
        for i, prism in enumerate(loops.prisms):
            poses[:, loops.turns + i] = lap.slide_travel(prism.name) / machine.design.size
        return poses * self.equations.scales

    def _near_misses(self, machine: Mechanism, poses: Floats, rank: int, fit: Fit) -> list[Demand]:
        """The poses at which a singular value is least and small, those nearest to the drawn pose first."""
        travel = machine.circuit.marks[:-1]
        distance = np.minimum(travel, machine.circuit.length - travel)
        suspects = np.flatnonzero(np.isfinite(poses).all(1) & machine.near_a_fold(_LEANING * self.tolerance)[:-1])
        most = max(_MOST_TRIES, _MOST_ENTRIES // (self.equations.rows * poses.shape[1]))
        suspects = suspects[np.argsort(distance[suspects])[:most]]
        values = np.ones((len(poses), rank))
        values[suspects] = self._singular_values(poses[suspects], fit)[:, :rank]
        lowest = (values <= np.roll(values, 1, 0)) & (values <= np.roll(values, -1, 0))
        marks, ranks = np.nonzero(lowest & (values < _NEARLY_SINGULAR))
        order = np.argsort(distance[marks] + _HEAD_START * ranks, kind="stable")[:_MOST_TRIES]
        return [Demand("singular", poses[marks[i]], int(ranks[i])) for i in order]

    def _close_a_near_miss(self, fit: Fit, machine: Mechanism) -> tuple[Fit, Mechanism]:
        """Add demands for the singular poses out from the drawn one, up to the first that changes the shape."""
        if not machine.near_a_fold(_LEANING * self.tolerance).any():
            return fit, machine
        poses = self._poses_round(machine)[:-1]
        travel = machine.circuit.marks[:-1]
        spread = poses[np.searchsorted(travel, np.linspace(0, travel[-1], 2 * _SAMPLES))]
        spread = spread[np.isfinite(spread).all(1)]
        rank = int((self._singular_values(spread, fit) > _RANK).sum(1).max())
        is_redundant = 0 < rank < self.equations.rows
        if is_redundant and not any(each.kind == "regular" for each in fit.demands):
            fit = fit._replace(demands=(*fit.demands, *self._regular_demands(spread, rank, fit)))
        for near_miss in self._near_misses(machine, poses, rank, fit):
            self.progress(0)
            demand = self.fitter.settled(near_miss, fit.shape)
            if not demand or self._is_known(demand, fit):
                continue
            closer = self.fitter.fit(fit, [demand])
            if not closer:
                continue
            if not self._differs(closer, fit):  # it is singular already, and the demand keeps it so
                fit = closer
                continue
            mended = self._machine_of(closer)
            if mended.circuit.moves:
                return closer, mended
        return fit, machine

    def _is_known(self, demand: Demand, fit: Fit) -> bool:
        def terms(pose: Floats) -> Complexes:
            return self.equations.loops.terms(np.append(pose / self.equations.scales, 0))

        known = [each for each in fit.demands if each.kind != "regular" and each.rank <= demand.rank]
        return any(abs(terms(each.pose) - terms(demand.pose)).max() < _SAME_POSE for each in known)


def _move_alike(first: Mechanism, second: Mechanism) -> bool:
    """Whether two versions of a machine come right round the same circuit."""
    if any(each.circuit.obstacles or not each.circuit.moves for each in (first, second)):
        return False
    if first.freedom.findings != second.freedom.findings:
        return False
    if len(first.circuit.turning_points) != len(second.circuit.turning_points):
        return False
    if abs(first.circuit.length - second.circuit.length) > _SAME_POSE:
        return False
    links = sorted(first.links)

    def turns(machine: Mechanism) -> Complexes:
        return np.array(machine.turns(machine.circuit.travel_at(_COMPARED_PHASES), links))

    return bool(abs(turns(first) - turns(second)).max() < _SAME_POSE)


def _is_held(machine: Mechanism) -> bool:
    """Whether redundant links might be what locks or jams it."""
    jammed = machine.circuit.obstacles and not machine.plan.closed_form
    held = any(finding.kind in ("locked", "overdriven") for finding in machine.freedom.findings)
    return bool(held or jammed or not machine.circuit.moves)
