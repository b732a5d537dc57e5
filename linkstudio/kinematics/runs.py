"""One machine in some poses, with rates by time. A *jet* here has three rows: a value and its two derivatives."""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from linkstudio.kinematics.drawn_circuit import UNSCALED, Reader, Units
from linkstudio.kinematics.freedom import Finding
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.schedule import SAME_INPUT, Path, Rates, bounds_of, scales_of
from linkstudio.kinematics.tracks import Track, fine_marks, follow
from linkstudio.model.design import Drive
from linkstudio.model.geometry import Complexes, Floats, wrap

_UNKNOWN = complex(np.nan, np.nan)


class Run(ABC):
    """`missing` marks the poses that the machine cannot reach."""

    missing: NDArray[np.bool_]

    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism = mechanism
        self.points = [name for name, body in mechanism.plan.owner.items() if body and name in mechanism.design.points]

    @abstractmethod
    def _read(self, reader: Reader, units: Units) -> list[Complexes]:
        """The jets of what a reader takes from each pose."""

    @abstractmethod
    def _rough_turn(self, link: str) -> Floats:
        """Right to within half a turn."""

    @property
    @abstractmethod
    def drive_travels(self) -> dict[Drive, Floats]: ...

    @property
    def failures(self) -> list[Finding]:
        """The first pose, if any, that failed the engine's check."""
        return []

    @cached_property
    def positions(self) -> dict[str, Complexes]:
        return {name: jet[0].copy() for name, jet in self.point_jets.items()}

    @cached_property
    def point_jets(self) -> dict[str, Complexes]:
        return self._jets(self.points, self.mechanism.point_reader(self.points), self.mechanism.units)

    @cached_property
    def link_jets(self) -> dict[str, Complexes]:
        links = list(self.mechanism.design.links)
        return self._jets(links, self.mechanism.turn_reader(links))

    @cached_property
    def slide_jets(self) -> dict[str, Complexes]:
        slides = list(self.mechanism.design.open_slides)
        return self._jets(slides, self.mechanism.slide_reader(slides))

    def _jets(self, names: list[str], reader: Reader, units: Units = UNSCALED) -> dict[str, Complexes]:
        with np.errstate(all="ignore"):
            jets = self._read(reader, units)
        return {name: np.where(np.isfinite(jet), jet, _UNKNOWN) for name, jet in zip(names, jets, strict=True)}

    def turned(self, link: str) -> Floats:
        """Radians from the drawn pose, counted on through whole turns."""
        rough = self._rough_turn(link)
        return rough + wrap(np.angle(self.link_jets[link][0]) - rough)


class CircuitRun(Run):
    """At some travels round the circuit, which change by `rate` in a second; `step` is their spacing if it is even."""

    def __init__(self, mechanism: Mechanism, travel: Floats, rate: float, step: float | None = None) -> None:
        super().__init__(mechanism)
        self._travel = travel
        self._rate = rate
        self.missing = mechanism.circuit.lacks(travel)
        self.positions = dict(zip(self.points, mechanism.positions(travel, self.points, step=step), strict=True))

    def _read(self, reader: Reader, units: Units) -> list[Complexes]:
        return self.mechanism.read_in_time(self._travel, reader, self._rate, units)

    def _rough_turn(self, link: str) -> Floats:
        return self.mechanism.rough_turn(self._travel, link)

    @property
    def drive_travels(self) -> dict[Drive, Floats]:
        return self.mechanism.drive_travels(self._travel)

    @property
    def failures(self) -> list[Finding]:
        unknown = np.isnan(sum(self.positions.values(), np.zeros(len(self._travel))))
        return [self.mechanism.no_pose(self._travel[i]) for i in np.flatnonzero(unknown & ~self.missing)[:1]]


class DirectRun(Run):
    """Each working drive has its own travels, a row of `travels`. For each pose, all move there steadily together
    from the drawn pose. The rates are those of passing it with each drive at its own speed and acceleration."""

    def __init__(self, mechanism: Mechanism, travels: Floats) -> None:
        super().__init__(mechanism)
        drives, size = mechanism.freedom.drives, mechanism.design.size
        scales = scales_of(drives, size)
        self._travels = travels
        self._rates = Rates(*(np.array([(each.rate, each.acceleration) for each in drives]).T / scales)[..., None])
        self._bounds = bounds_of(drives, size)
        self._ways = [self._way_to(goal) for goal in travels.T / scales]
        self.missing = np.array([way is None for way in self._ways])

    def _way_to(self, goal: Floats) -> tuple[Track, Path] | None:
        path = Path(lambda share: np.outer(goal, share), np.array([0.0, 1.0]))
        if path.leaves(*self._bounds):
            return None
        track = follow(self.mechanism, path)
        return (track, path) if math.isclose(track.end, 1, abs_tol=SAME_INPUT) else None

    def _read(self, reader: Reader, units: Units) -> list[Complexes]:
        count = len(reader(self.mechanism.drawn_placement))
        jets = np.full((count, 3, len(self._ways)), _UNKNOWN)
        for column, way in enumerate(self._ways):
            if way and count:
                track, _ = way
                jets[..., column : column + 1] = track.read(np.array([track.end]), reader, self._rates, units)
                if track.jams:  # it ends at a dead point
                    jets[:, 1:, column] = _UNKNOWN
        return list(jets)

    @cached_property
    def _rough_turns(self) -> dict[str, Floats]:
        links = list(self.mechanism.design.links)
        reader = self.mechanism.turn_reader(links)
        turned = np.full((len(links), len(self._ways)), np.nan)
        for column, way in enumerate(self._ways):
            if way:
                track, path = way
                _, turns = fine_marks(track, np.minimum(path.grid, track.end), reader)
                turned[:, column] = turns[:, -1]
        return dict(zip(links, turned, strict=True))

    def _rough_turn(self, link: str) -> Floats:
        return self._rough_turns[link]

    @property
    def drive_travels(self) -> dict[Drive, Floats]:
        return dict(zip(self.mechanism.freedom.drives, self._travels, strict=True))
