"""Two dyads and the poses they meet, as a judged design."""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.nearest_poses import passes, travel_defects
from linkstudio.analysis.study import PlanarStudy
from linkstudio.model.design import GROUND, Design, Drive, Slide
from linkstudio.model.geometry import Floats, bearing
from linkstudio.synthesis.motion.breaches import KEPT, Figures, excesses, figures
from linkstudio.synthesis.motion.defects import judge
from linkstudio.synthesis.motion.dyads import Dyad
from linkstudio.synthesis.motion.four_bars import FourBars
from linkstudio.synthesis.motion.problem import Problem
from linkstudio.synthesis.motion.task import Poses
from linkstudio.synthesis.result import DRIVE_SPEED

DyadPair = tuple[Dyad, Dyad]

# By the kinds of the two dyads, in alphabetical order.
_ARCHITECTURES = {"RRRR": "4R", "PRRR": "RRRP", "RPRR": "RRPR", "PRPR": "PRRP", "PRRP": "RPRP", "RPRP": "RPPR"}
_SAME_PLACE = 1e-8  # of the linkage's extent: the accuracy of a five-pose dyad
_POSE_MET = 1e-5  # of the size, plus radians: the accuracy of the nearest pose on a traced circuit
_TRANSMISSION_SAMPLES = 200
_SWEEP_SAMPLES = 720


class Linkage(NamedTuple):
    """A four-bar in the user's frame, judged with its first dyad as the driver."""

    dyads: DyadPair
    poses: Poses
    defects: tuple[str, ...]
    circuits: list[int]  # 0 for each pose on the drawn circuit
    swing: float  # the input from the first pose to the last
    full_crank: bool
    transmission: float  # the least angle on the way, or all round if a full crank is asked for; in degrees
    broken: list[str]  # the names of the limits that it breaks

    @property
    def architecture(self) -> str:
        return _ARCHITECTURES["".join(sorted(dyad.kind for dyad in self.dyads))]

    @property
    def is_sound(self) -> bool:
        return not self.defects and not self.broken

    @property
    def defect_rank(self) -> tuple[bool, bool, int]:
        """Lower is better."""
        return "circuit" in self.defects, "branch" in self.defects, len(self.defects)

    @property
    def rank(self) -> tuple[int, tuple[bool, bool, int], bool, float]:
        """By broken limits; then by defects; then full cranks first; then by the transmission angle."""
        return len(self.broken), self.defect_rank, not self.full_crank, -self.transmission

    @property
    def lengths(self) -> list[float]:
        """Input, coupler, output and ground. A slide counts as a link of no length, where its pin is drawn."""
        first, second = self.dyads
        coupler = abs(second.moving - first.moving)
        ground = abs(second.fixed - first.fixed)
        return [first.radius(self.poses), coupler, second.radius(self.poses), ground]


def drawn(dyads: DyadPair, poses: Poses, units: str, sense: float = 1.0) -> Design:
    """The linkage in the first pose, driven by its first dyad in the direction of `sense`'s sign."""
    origin = complex(poses.origins[0])
    turn = complex(poses.turns[0])
    at = {"C": origin}
    sides: dict[str, tuple[str, ...]] = {}  # the link of each dyad, between the ground and the coupler
    slides: dict[str, Slide] = {}
    for dyad, pivot, pin, bar in zip(dyads, "OG", "AB", ("crank", "rocker"), strict=True):
        if dyad.kind == "RR":
            at[pivot] = dyad.fixed
            at[pin] = origin + turn * dyad.moving
            sides[bar] = (pivot, pin)
        elif dyad.kind == "PR":
            at[pin] = origin + turn * dyad.moving
            sides[f"block{pin}"] = (pin,)
            slides[f"way{pin}"] = Slide(pin, f"block{pin}", GROUND, bearing(dyad.along))
        else:
            at[pivot] = dyad.fixed
            sides[f"block{pivot}"] = (pivot,)
            slides[f"way{pivot}"] = Slide(pivot, f"block{pivot}", "coupler", bearing(turn * dyad.along))

    ground = tuple(name for name in "OG" if name in at)
    coupler = tuple(name for name in "ABC" if name in at)
    extent = max(abs(place - origin) for place in at.values())
    if len(coupler) > 1 and all(abs(at[name] - origin) <= _SAME_PLACE * extent for name in coupler):
        at["D"] = origin + turn * extent / 3  # C is on the coupler's only pin, and a link needs some length
        coupler = ("D", *coupler)

    if dyads[0].kind == "PR":
        pace = abs(poses.origins - origin).max() / 2  # through the poses in about two seconds
        drive = Drive(slide="wayA", speed=math.copysign(pace, sense))
    else:
        drive = Drive(next(iter(sides)), speed=math.copysign(DRIVE_SPEED, sense))
    points = {name: (at[name].real, at[name].imag) for name in "OABGCD" if name in at}
    driver, follower = sides
    links = {GROUND: ground, driver: sides[driver], "coupler": coupler, follower: sides[follower]}
    return Design(points, links, slides, (drive,), ("C",), units)


def judged(problem: Problem, bars: FourBars, poses: Poses | None = None) -> list[Linkage]:
    """Linkages that meet the problem's poses, or else these."""
    placed_poses = problem.wanted if poses is None else problem.placed_poses(poses)
    poses = poses or problem.poses
    judgement = judge(bars, poses, problem.timing)
    measured = figures(problem, bars, judgement.inputs, judgement.elbows[0], _SWEEP_SAMPLES)
    beyond = excesses(problem, measured)
    swings = bars.swing(judgement.inputs) * (problem.size if bars.driver.kind == "PR" else 1)
    transmissions = measured.transmission(problem.task.full_crank)
    return [
        Linkage(
            (problem.placed_dyad(bars.driver.dyad(i, poses)), problem.placed_dyad(bars.follower.dyad(i, poses))),
            placed_poses,
            defects=judgement.defects(i),
            circuits=(judgement.sides[:, i] != judgement.sides[0, i]).astype(int).tolist(),
            swing=float(swings[i]),
            full_crank=bool(judgement.full_crank[i]),
            transmission=float(transmissions[i]),
            broken=_broken(beyond, i),
        )
        for i in range(bars.driver.size)
    ]


def _broken(beyond: dict[str, Floats], linkage: int) -> list[str]:
    return [name for name, excess in beyond.items() if not excess[:, linkage].max() <= KEPT]  # also if it is NaN


def traced(problem: Problem, dyads: DyadPair) -> Linkage:
    """For the chains and drivers that have no closed form here, the engine looks for the poses on the circuit."""
    poses = problem.wanted
    placed = (problem.placed_dyad(dyads[0]), problem.placed_dyad(dyads[1]))
    study = PlanarStudy(drawn(placed, poses, "mm"))
    mechanism = study.mechanism
    turns = problem.poses.turns
    met = passes(mechanism, "coupler", complex(poses.origins[0]), poses.origins, turns)
    misses = abs(met.points - poses.origins) / study.design.size + abs(met.turns - turns)
    circuits = [int(miss > _POSE_MET) for miss in misses]
    defects, swing = travel_defects(mechanism, met.travel)
    if any(circuits):
        if any(kind == "change point" for _, kind in mechanism.circuit.events):  # all its curves meet there
            defects = ("branch",)
            circuits = [0] * len(circuits)
        else:
            defects = ("circuit",)
    full_crank = dyads[0].kind != "PR" and not mechanism.circuit.turning_points
    on_the_way = 0.0 if "branch" in defects else _least_transmission(study, swing)
    all_round = study.quality.worst if study.quality else on_the_way
    swept = np.hstack(list(mechanism.lap.points.values()))
    swept = swept[np.isfinite(swept)] / problem.size
    measured = Figures(
        lengths=[np.array([length]) for length in _pin_distances(dyads)],
        fixed_pivots=[np.array([dyad.fixed]) for dyad in dyads if dyad.kind != "PR"],
        moving_pivots=[np.array([dyad.moving]) for dyad in dyads if dyad.kind != "RP"],
        cosines=np.cos(np.radians([[on_the_way]])),
        turn_cosines=np.cos(np.radians([[all_round]])) if full_crank else np.array([[np.inf]]),
        size=np.hypot([np.ptp(swept.real)], [np.ptp(swept.imag)]),
    )
    transmission = float(measured.transmission(problem.task.full_crank)[0])
    broken = _broken(excesses(problem, measured), 0)
    return Linkage(placed, poses, defects, circuits, swing, full_crank, transmission, broken)


def _pin_distances(dyads: DyadPair) -> list[float]:
    """The lengths of the links that join two pins."""
    first, second = dyads
    kinds = {first.kind, second.kind}
    lengths = [abs(dyad.moving - dyad.fixed) for dyad in dyads if dyad.kind == "RR"]
    if "RP" not in kinds:
        lengths.append(abs(second.moving - first.moving))
    if "PR" not in kinds:
        lengths.append(abs(second.fixed - first.fixed))
    return lengths


def _least_transmission(study: PlanarStudy, swing: float) -> float:
    if not study.quality:
        return 90.0
    travel = study.mechanism.travel_to(np.linspace(0, swing, _TRANSMISSION_SAMPLES))
    angles = study.quality.transmission(np.nan_to_num(travel))
    return float(90 - abs(angles - 90).max())
