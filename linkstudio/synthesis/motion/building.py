"""Two dyads and the poses they meet, as a judged design."""

from typing import Any, NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.mobility import table_row
from linkstudio.analysis.nearest_poses import passes, travel_defects
from linkstudio.analysis.study import study_of
from linkstudio.model.design import GROUND, Design, Drive, Slide
from linkstudio.model.geometry import bearing
from linkstudio.synthesis.motion.defects import judge
from linkstudio.synthesis.motion.dyads import Dyad
from linkstudio.synthesis.motion.task import Poses


class Built(NamedTuple):
    """`dyads` has the driven one first. `circuits` is 0 for each pose on the drawn circuit, and `swing` is the input
    from the first pose to the last."""

    dyads: tuple[Dyad, Dyad]
    poses: Poses
    defects: tuple[str, ...]
    circuits: list[int]
    swing: float
    crank: bool
    ratio: float
    transmission: float

    @property
    def merit(self) -> tuple[Any, ...]:
        return (
            "circuit" in self.defects,
            "branch" in self.defects,
            len(self.defects),
            not self.crank,
            -self.transmission,
        )

    @property
    def lengths(self) -> list[float]:
        """Input, coupler, output and ground; for a slider, the offset of its line."""
        (first, second), start = self.dyads, self.poses.some(0)
        radii = [abs(start.origins + start.turns * dyad.moving - dyad.fixed) for dyad in self.dyads]
        return [float(radii[0]), abs(second.moving - first.moving), float(radii[1]), abs(second.fixed - first.fixed)]


def drawn(dyads: tuple[Dyad, Dyad], poses: Poses, units: str, sense: float = 1.0) -> Design:
    """The linkage in the first pose, driven by its first dyad."""
    origin, turn = complex(poses.origins[0]), complex(poses.turns[0])
    at, slides, drives = {"C": origin}, {}, []
    links: dict[str, tuple[str, ...]] = {GROUND: (), "coupler": ()}
    for dyad, pivot, pin, name in zip(dyads, "OG", "AB", ("crank", "rocker"), strict=True):
        pins = {"RR": (pivot, pin), "PR": (pin,), "RP": (pivot,)}[dyad.kind]
        name = name if dyad.kind == "RR" else f"block{pins[0]}"
        at |= {point: dyad.fixed if point == pivot else origin + turn * dyad.moving for point in pins}
        links[name] = pins
        links[GROUND] += (pivot,) * (pivot in pins)
        links["coupler"] += (pin,) * (pin in pins)
        if dyad.kind != "RR":
            guide, along = (GROUND, dyad.along) if dyad.kind == "PR" else ("coupler", turn * dyad.along)
            slides[f"way{pins[0]}"] = Slide(pins[0], name, guide, bearing(along))
        pace = float(np.copysign(abs(poses.origins - origin).max() / 2, sense))
        drives.append(
            Drive(slide=f"way{pin}", speed=pace)
            if dyad.kind == "PR"
            else Drive(name, speed=float(np.copysign(10, sense)))
        )
    links["coupler"] += ("C",)
    extent = max(abs(z - origin) for z in at.values())
    if len(held := links["coupler"]) > 1 and max(abs(at[point] - origin) for point in held) <= 1e-8 * extent:
        at["D"] = origin + turn * extent / 3  # C is on the coupler's only pin, and a link needs some length
        links["coupler"] = ("D", *held)
    return Design(
        {name: (at[name].real, at[name].imag) for name in "OABGCD" if name in at},
        links,
        slides,
        (drives[0],),
        ("C",),
        units,
    )


def build(dyads: tuple[Dyad, Dyad], poses: Poses) -> list[Built]:
    """The linkage judged with either dyad as the driver."""
    if {dyad.kind for dyad in dyads} == {"RR"}:
        fixed, moving = np.array([[dyad.fixed] for dyad in dyads]), poses.carry([dyad.moving for dyad in dyads])
        with np.errstate(all="ignore"):
            found = judge(fixed, moving, moving[::-1], fixed[::-1])
        if not found.folding[0] or not found.ratio[0] < 1e7:
            return [
                Built(
                    pair,
                    poses,
                    tuple(name for name in ("circuit", "branch", "order") if getattr(found, name)[i]),
                    (found.sides[i] != found.sides[i, 0]).astype(int).tolist(),
                    float(np.degrees(found.inputs[i, -1] - found.inputs[i, 0])),
                    bool(found.crank[i]),
                    float(found.ratio[i]),
                    float(found.transmission[i]),
                )
                for i, pair in enumerate((dyads, dyads[::-1]))
            ]
    return [_traced(pair, poses) for pair in (dyads, dyads[::-1])]


def _traced(dyads: tuple[Dyad, Dyad], poses: Poses) -> Built:
    """With a slide or a change point, the engine follows the circuit and looks for the poses on it."""
    study = study_of(drawn(dyads, poses, "mm"))
    mechanism, turns = study.mechanism, poses.turns / poses.turns[0]
    met = passes(mechanism, "coupler", complex(poses.origins[0]), poses.origins, turns)
    apart = abs(met.points - poses.origins) / study.design.size + abs(met.turns - turns) > 1e-5
    defects, swing = travel_defects(mechanism, met.travel)
    row = study.chain and table_row(study.chain)
    if apart.any():  # a folding linkage's curves all meet at its change points
        folds = (row and row.grashof == "change point") or any(
            end == "change point" for _, end in mechanism.circuit.events
        )
        defects, apart = ("branch" if folds else "circuit",), apart & (not folds)
    lengths = study.chain.lengths[: 4 if row else 2] if study.chain else [1.0]
    way = mechanism.travel_to(np.linspace(0, swing, 200))
    angles = study.quality.transmission(np.nan_to_num(way)) if study.quality else np.full(1, 90.0)
    transmission = 0.0 if "branch" in defects else float(90 - abs(angles - 90).max())
    crank = not mechanism.circuit.turning_points
    return Built(
        dyads, poses, defects, apart.astype(int).tolist(), swing, crank, max(lengths) / min(lengths), transmission
    )
