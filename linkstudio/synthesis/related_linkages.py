"""Linkages that go with a four-bar: its cognates, and a dyad that lets a motor swing it."""

import math
from dataclasses import replace

from linkstudio.analysis.study import study_of
from linkstudio.errors import DesignError
from linkstudio.model import edits
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.geometry import heading
from linkstudio.model.spherical import planar
from linkstudio.synthesis.result import Solution

WIDEST_SWING = 150.0  # degrees; beyond it, the rod would all but line up with the rocker


def four_bar(points: dict[str, complex], units: str, speed: float = 10.0) -> Design:
    """The 4R of the points O, A, B, G and C, driven at O."""
    links = {GROUND: ("O", "G"), "crank": ("O", "A"), "coupler": ("A", "B", "C"), "rocker": ("G", "B")}
    return Design(
        {n: (z.real, z.imag) for n, z in points.items()}, links, {}, (Drive("crank", speed=speed),), ("C",), units
    )


def cognates(design: Design) -> list[Design]:
    """The two other four-bars that draw the same coupler curve (Roberts 1875), each driven by its shorter crank."""
    study = study_of(design)
    if not study.four_bar or not study.coupler_curves:
        raise DesignError("Cognates need a four-bar with four pins, and a traced point on its coupler.")
    name, curve = next(iter(study.coupler_curves.items()))
    if curve.is_circle:
        raise DesignError(f"{name} is at a pin and draws a circle, so there are no cognates.")
    (o, a, b, g), c, third = study.four_bar.pins, design.at[name], curve.foci[2]
    share, left, right = (c - a) / (b - a), o + c - a, g + c - b
    found = []
    for sides in (((o, left), (third, left + share * (c - left))), ((g, right), (third, c + share * (right - c)))):
        (pivot, pin), (other, joint) = sorted(sides, key=lambda side: abs(side[1] - side[0]))
        found.append(
            replace(four_bar({"O": pivot, "A": pin, "B": joint, "G": other, "C": c}, design.units), task=design.task)
        )
    return found


def add_driver(design: Design, swing: float) -> Design:
    """Let a full crank rock the driven link from its drawn pose through `swing` degrees, and back in equal time."""
    drive = design.drives[0] if design.drives else Drive()
    if (
        not drive.link
        or drive.base != GROUND
        or not design.shared_points(drive.link, GROUND)
        or len(design.links[drive.link]) < 2
    ):
        raise DesignError("A driving dyad needs a driven link on a ground pivot.")
    if not 0 < abs(swing) <= WIDEST_SWING:
        raise DesignError(
            f"A driving dyad swings a link by at most {WIDEST_SWING:g}°, and this one must swing {abs(swing):.0f}°."
        )
    pivot = design.at[design.shared_points(drive.link, GROUND)[0]]
    start = pivot + 0.6 * max((design.at[p] - pivot for p in design.links[drive.link]), key=abs)
    chord = (start - pivot) * (heading(swing) - 1)
    crank_pivot = start - chord * max(1.5, 0.7 / math.sin(math.radians(abs(swing)) / 2))
    design, joint = edits.add_point(design, start, drive.link)
    design, base = edits.add_point(design, crank_pivot, GROUND)
    design, pin = edits.add_point(design, crank_pivot - chord / 2)
    design, motor = edits.add_link(edits.add_link(design, [pin, joint], "rod")[0], [base, pin], "motor")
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
        study = study_of(design)
        crank, worst = not study.movement.circuit.turning_points, study.quality.worst if study.quality else 0.0
        details = {"cognate": True, "architecture": "4R", "full_crank": crank, "min_transmission_angle": worst}
        found.append(Solution(design, solution.error, (), details))
    return found
