"""Find what one machine nearly does, and make it do so exactly. No list of shapes is involved.

If it is locked, it is moved as if its links could give a little. The loops are then made to close at the poses of that
motion, so that the redundant links fit.

Then its true circuit is searched, outwards from the drawn pose, for poses that are nearly singular. The first that
can be made singular is. That changes the circuit beyond it, so the search begins again, until nothing changes. A near
miss that the motion never comes to is thus left alone.
"""

from collections.abc import Collection, Iterator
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
    if (mended or machine.freedom.findings) and (folded := search.folded_as_drawn()):
        # Which branch a pose so near a fold is on, only its rounding has decided. In the fold, the likeliest is taken.
        mended = search.run(folded) or mended
    return mended


class _Search:
    def __init__(self, machine: Mechanism, tolerance: float, fixed: Collection[str], progress: Progress) -> None:
        self.machine = machine
        self.tolerance = tolerance
        self.progress = progress
        self.skeleton = anchor(machine.design, machine.skeleton)[0]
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
        return Mended(self.fitter.design_of(fit.shape), freed, sum(each.kind == "singular" for each in fit.demands))

    def _differs(self, first: Fit, second: Fit) -> bool:
        """Whether the engine could tell two shapes apart."""
        return bool(abs(first.shape - second.shape).max() > self.skeleton.tolerance / 8)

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
        runs = [list(run) for run in self._runs_with_give(fit)]
        if not any(runs):
            return None
        first = (runs[0] or runs[1])[0]
        rank = int(np.count_nonzero(self._singular_values(first, fit) > _LEANING * self.tolerance / 4))
        rank = min(rank, len(first) - 1)
        for strides in _STRIDES:
            poses = np.array([pose for run in runs for pose in run[:strides]])
            if loosened := self.fitter.fit(fit, self._regular_demands(poses, rank, fit)):
                return loosened
        return None

    def _regular_demands(self, poses: Floats, rank: int, fit: Fit) -> list[Demand]:
        """Some of these poses, well spread and clear of the singular ones."""
        least = self._singular_values(poses, fit)[:, rank - 1]
        clear = poses[least >= 0.5 * np.median(least)]
        return [Demand("regular", pose, rank) for pose in clear[:: max(1, len(clear) // _SAMPLES)]]

    def _runs_with_give(self, fit: Fit) -> Iterator[Iterator[Floats]]:
        """The poses, each way from the drawn one, that the machine would pass if its links could give a little."""
        loops, scales = self.equations.loops, self.equations.scales
        _, values, right = np.linalg.svd(self.equations.jacobians(np.zeros(len(scales)), fit.shape))
        motions = right[np.count_nonzero(values > _LEANING * self.tolerance) :] / scales
        motions = np.pad(np.linalg.qr(motions.T)[0].T, ((0, 0), (0, 1)))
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
            return
        misfits = [abs(loops.equations(pose)[0]).max() for pose in starts]
        starts = [pose for pose, misfit in zip(starts, misfits, strict=True) if misfit <= 10 * min(misfits)]
        first = starts[by_awkwardness(loops, starts)[0]]

        def run(step: Floats) -> Iterator[Floats]:
            pose = np.zeros(loops.unknowns)
            for _ in range(max(_STRIDES)):
                step = step * _STRIDE / abs(step).max()
                onward, misfit = loops.best_fit(pose + step, step[None] / _STRIDE)
                if misfit > give or abs(onward - pose - step).max() > _STRIDE:
                    return
                pose, step = onward, onward - pose
                yield pose[:-1] * scales

        yield run(first)
        yield run(-first)

    def _poses_round(self, machine: Mechanism) -> Floats:
        """Rows of y at the marks of a circuit."""
        loops, lap, design = self.equations.loops, machine.lap, machine.design
        poses = np.zeros((len(machine.circuit.marks), len(self.equations.scales)))
        for link, body in self.skeleton.body_of.items():
            if term := loops.term_of[body]:
                poses[:, term - 1] = np.angle(lap.turn(link))
        for i, prism in enumerate(loops.prisms):
            poses[:, loops.turns + i] = lap.slide_travel(prism.name) / design.size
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
            closer = self.fitter.fit(fit, [demand]) if demand and not self._is_known(demand, fit) else None
            if closer and not self._differs(closer, fit):
                fit = closer
            elif closer and (mended := self._machine_of(closer)).circuit.moves:
                return closer, mended
        return fit, machine

    def _is_known(self, demand: Demand, fit: Fit) -> bool:
        def terms(pose: Floats) -> Complexes:
            return self.equations.loops.terms(np.append(pose / self.equations.scales, 0))

        known = [each for each in fit.demands if each.kind != "regular" and each.rank <= demand.rank]
        return any(abs(terms(each.pose) - terms(demand.pose)).max() < _SAME_POSE for each in known)


def _move_alike(first: Mechanism, second: Mechanism) -> bool:
    """Whether two versions of a machine come right round the same circuit."""
    circuits = (first.circuit, second.circuit)
    if any(each.obstacles or not each.moves for each in circuits) or first.freedom.findings != second.freedom.findings:
        return False
    if (
        len({len(each.turning_points) for each in circuits}) > 1
        or abs(circuits[0].length - circuits[1].length) > _SAME_POSE
    ):
        return False
    phases, links = (np.arange(_MOST_TRIES) + 0.4) / _MOST_TRIES, sorted(first.links)
    turns = [np.array(each.turns(each.circuit.travel_at(phases), links)) for each in (first, second)]
    return bool(abs(turns[0] - turns[1]).max() < _SAME_POSE)


def _is_held(machine: Mechanism) -> bool:
    """Whether redundant links might be what locks or jams it."""
    jammed = machine.circuit.obstacles and not machine.plan.closed_form
    held = any(finding.kind in ("locked", "overdriven") for finding in machine.freedom.findings)
    return bool(held or jammed or not machine.circuit.moves)
