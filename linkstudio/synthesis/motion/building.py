"""Two dyads and the poses they meet, as a judged design."""

import math
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.mobility import table_row
from linkstudio.analysis.nearest_poses import passes, travel_defects
from linkstudio.analysis.study import PlanarStudy
from linkstudio.model.design import GROUND, Design, Drive, Slide
from linkstudio.model.geometry import bearing
from linkstudio.synthesis.motion.defects import Judgement, judge
from linkstudio.synthesis.motion.dyads import Dyad
from linkstudio.synthesis.motion.task import Poses
from linkstudio.synthesis.result import DRIVE_SPEED

DyadPair = tuple[Dyad, Dyad]

_SAME_PLACE = 1e-8  # of the linkage's extent: the accuracy of a five-pose dyad
_POSE_MET = 1e-5  # of the size, plus radians: the accuracy of the nearest pose on a traced circuit
_DEGENERATE_RATIO = 1e7  # with a link so short, every linkage seems to have a change point
_TRANSMISSION_SAMPLES = 200


class Linkage(NamedTuple):
    """A four-bar, judged with its first dyad as the driver."""

    dyads: DyadPair
    poses: Poses
    defects: tuple[str, ...]
    circuits: list[int]  # 0 for each pose on the drawn circuit
    swing: float  # the input from the first pose to the last
    full_crank: bool
    link_ratio: float
    transmission: float  # the least angle on the way, in degrees

    @property
    def defect_rank(self) -> tuple[bool, bool, int]:
        """Lower is better."""
        return "circuit" in self.defects, "branch" in self.defects, len(self.defects)

    @property
    def rank(self) -> tuple[tuple[bool, bool, int], bool, float]:
        """By defects; then full cranks first; then by the transmission angle."""
        return self.defect_rank, not self.full_crank, -self.transmission

    @property
    def lengths(self) -> list[float]:
        """Input, coupler, output and ground; for a slider, the offset of its line."""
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
    return Design(points, {GROUND: ground, "coupler": coupler, **sides}, slides, (drive,), ("C",), units)


def with_either_driver(dyads: DyadPair, poses: Poses) -> list[Linkage]:
    """The linkage judged twice, with each dyad as the driver."""
    both_ways = (dyads, dyads[::-1])
    if all(dyad.kind == "RR" for dyad in dyads):
        pivots = np.array([[dyad.fixed] for dyad in dyads])
        pins = poses.carry(np.array([dyad.moving for dyad in dyads]))
        with np.errstate(all="ignore"):
            judgement = judge(pivots, pins, pins[::-1], pivots[::-1])
        folds = judgement.has_change_point[0] and judgement.link_ratio[0] < _DEGENERATE_RATIO
        if not folds:
            return [_from_judgement(pair, poses, judgement, i) for i, pair in enumerate(both_ways)]
    return [_traced(pair, poses) for pair in both_ways]


def _from_judgement(dyads: DyadPair, poses: Poses, judgement: Judgement, index: int) -> Linkage:
    sides = judgement.sides[index]
    inputs = judgement.inputs[index]
    return Linkage(
        dyads,
        poses,
        defects=judgement.defects(index),
        circuits=(sides != sides[0]).astype(int).tolist(),
        swing=float(np.degrees(inputs[-1] - inputs[0])),
        full_crank=bool(judgement.full_crank[index]),
        link_ratio=float(judgement.link_ratio[index]),
        transmission=float(judgement.transmission[index]),
    )


def _traced(dyads: DyadPair, poses: Poses) -> Linkage:
    """With a slide or a change point, the engine follows the circuit and looks for the poses on it."""
    study = PlanarStudy(drawn(dyads, poses, "mm"))
    mechanism = study.mechanism
    turns = poses.turns / poses.turns[0]
    met = passes(mechanism, "coupler", complex(poses.origins[0]), poses.origins, turns)
    misses = abs(met.points - poses.origins) / study.design.size + abs(met.turns - turns)
    circuits = [int(miss > _POSE_MET) for miss in misses]
    defects, swing = travel_defects(mechanism, met.travel)
    if any(circuits):
        if _has_change_point(study):  # all of such a linkage's curves meet there
            defects = ("branch",)
            circuits = [0] * len(circuits)
        else:
            defects = ("circuit",)
    return Linkage(
        dyads,
        poses,
        defects,
        circuits,
        swing,
        full_crank=not mechanism.circuit.turning_points,
        link_ratio=_link_ratio(study),
        transmission=0.0 if "branch" in defects else _least_transmission(study, swing),
    )


def _has_change_point(study: PlanarStudy) -> bool:
    row = table_row(study.chain) if study.chain else None
    if row and row.grashof == "change point":
        return True
    return any(kind == "change point" for _, kind in study.mechanism.circuit.events)


def _link_ratio(study: PlanarStudy) -> float:
    if not study.chain:
        return 1.0
    lengths = study.chain.lengths
    if not table_row(study.chain):
        lengths = lengths[:2]  # a slide's offset may be as short as it likes
    return max(lengths) / min(lengths)


def _least_transmission(study: PlanarStudy, swing: float) -> float:
    if not study.quality:
        return 90.0
    travel = study.mechanism.travel_to(np.linspace(0, swing, _TRANSMISSION_SAMPLES))
    angles = study.quality.transmission(np.nan_to_num(travel))
    return float(90 - abs(angles - 90).max())
