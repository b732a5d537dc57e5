"""Linkages that go with a four-bar: its cognates, and a dyad that lets a motor swing it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import DesignError
from linkstudio.model import edits
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.model.spherical import planar
from linkstudio.synthesis.result import DRIVE_SPEED, Solution

MOTOR = "motor"  # the crank of a driving dyad
WIDEST_SWING = 150.0  # degrees; beyond it, the rod would all but line up with the rocker
_ROD_JOINT = 0.6  # how far along the driven link the rod is pinned: clear of the link's own pins
_SHORTEST_ROD = 1.5  # chords of the swing, so three cranks: a good transmission angle
_MOTOR_CLEARANCE = 1.4  # the rod is also at least so many times its joint's radius, which matters at small swings


def four_bar(points: dict[str, complex], units: str, speed: float = DRIVE_SPEED) -> Design:
    """The 4R of the points O, A, B, G and C, driven at O."""
    links = {GROUND: ("O", "G"), "crank": ("O", "A"), "coupler": ("A", "B", "C"), "rocker": ("G", "B")}
    places = {name: (at.real, at.imag) for name, at in points.items()}
    return Design(places, links, drives=(Drive("crank", speed=speed),), traces=("C",), units=units)


class _Crank(NamedTuple):
    pivot: complex
    pin: complex


def cognates(design: Design) -> list[Design]:
    """The two other four-bars that draw the same coupler curve (Roberts 1875), each driven by its shorter crank."""
    study = PlanarStudy(design)
    if not study.four_bar or not study.coupler_curves:
        raise DesignError("Cognates need a four-bar with four pins, and a traced point on its coupler.")
    name, curve = next(iter(study.coupler_curves.items()))
    if curve.is_circle:
        raise DesignError(f"{name} is at a pin and draws a circle, so there are no cognates.")
    o, a, b, g = study.four_bar.pins
    c = design.at[name]
    third_pivot = curve.foci[2]
    # Each cognate keeps one pivot, where a parallelogram with C gives its pin. The three couplers are similar.
    shape = (c - a) / (b - a)
    left = o + c - a
    right = g + c - b
    found = []
    for cranks in (
        (_Crank(o, left), _Crank(third_pivot, left + shape * (c - left))),
        (_Crank(g, right), _Crank(third_pivot, c + shape * (right - c))),
    ):
        shorter, longer = sorted(cranks, key=lambda crank: abs(crank.pin - crank.pivot))
        points = {"O": shorter.pivot, "A": shorter.pin, "B": longer.pin, "G": longer.pivot, "C": c}
        found.append(replace(four_bar(points, design.units), task=design.task))
    return found


class DrivingDyad(NamedTuple):
    """The rod's `joint` on the rocked link, and the motor's `pivot` and `crank`."""

    joint: Complexes
    pivot: Complexes
    crank: Complexes


def driving_dyad(pivot: Complexes, arm: Complexes, swing: Floats) -> DrivingDyad:
    """For links that must rock through `swing` radians.

    Both strokes take equal times because the motor's pivot lies on the chord that the rod's joint swings over. The
    crank is half that chord, and is drawn at a dead centre.
    """
    joint = pivot + _ROD_JOINT * arm
    chord = (joint - pivot) * (np.exp(1j * swing) - 1)
    chord_per_radius = 2 * np.sin(abs(swing) / 2)
    motor_pivot = joint - chord * np.maximum(_SHORTEST_ROD, _MOTOR_CLEARANCE / chord_per_radius)
    return DrivingDyad(joint, motor_pivot, -chord / 2)


def add_driver(design: Design, swing: float) -> Design:
    """Let a full crank rock the driven link from its drawn pose through `swing` degrees, and back in equal time."""
    drive = design.drives[0] if design.drives else Drive()
    pivots = design.shared_points(drive.link, GROUND) if drive.link else ()
    if not drive.link or drive.base != GROUND or not pivots or len(design.links[drive.link]) < 2:
        raise DesignError("A driving dyad needs a driven link on a ground pivot.")
    if drive.program:
        raise DesignError(f"A driving dyad would replace {drive.label}, and its program. Remove the program first.")
    if not 0 < abs(swing) <= WIDEST_SWING:
        raise DesignError(
            f"A driving dyad swings a link by at most {WIDEST_SWING:g}°, and this one must swing {abs(swing):.0f}°."
        )
    pivot = design.at[pivots[0]]
    longest_arm = max((design.at[point] - pivot for point in design.links[drive.link]), key=abs)
    dyad = driving_dyad(np.array(pivot), np.array(longest_arm), np.radians(swing))
    design, joint = edits.add_point(design, complex(dyad.joint), drive.link)
    design, base = edits.add_point(design, complex(dyad.pivot), GROUND)
    design, pin = edits.add_point(design, complex(dyad.pivot + dyad.crank))
    design, _ = edits.add_link(design, [pin, joint], "rod")
    design, motor = edits.add_link(design, [base, pin], MOTOR)
    return replace(design, drives=(Drive(motor, speed=abs(drive.speed)), *design.drives[1:]))


def driven(solution: Solution) -> Solution:
    """A result with a driving dyad, if its input only rocks; ``driver`` says whether it got one, or why not."""
    if solution.details["full_crank"] or solution.defects:
        return solution
    try:
        design = add_driver(planar(solution.design, "A driving dyad"), solution.details["input_swing"])
    except DesignError as error:
        return replace(solution, details=solution.details | {"driver": str(error)})
    return replace(
        solution, design=design, details=solution.details | {"driver": "A motor runs it through an added dyad."}
    )


def cognate_solutions(solution: Solution) -> list[Solution]:
    """A path's result, as each of its cognates."""
    found = []
    for design in cognates(planar(solution.design, "A cognate")):
        study = PlanarStudy(design)
        details = {
            "cognate": True,
            "architecture": "4R",
            "full_crank": not study.mechanism.circuit.turning_points,
            "min_transmission_angle": study.quality.worst if study.quality else 0.0,
        }
        found.append(Solution(design, solution.error, (), details))
    return found
