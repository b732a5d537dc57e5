"""From a cam task to its design. There is nothing to search for but the base circle, so there is one result."""

from typing import Any

import numpy as np

from linkstudio.errors import DesignError
from linkstudio.model.design import GROUND, Design, Drive, Slide
from linkstudio.model.geometry import bearing
from linkstudio.model.splines import Through
from linkstudio.progress import Progress
from linkstudio.synthesis.cam.contact import Profile
from linkstudio.synthesis.cam.law import CamLaw
from linkstudio.synthesis.cam.layout import Layout
from linkstudio.synthesis.cam.points import spline_points
from linkstudio.synthesis.cam.sizing import Sizing
from linkstudio.synthesis.cam.task import USUAL_PRESSURE_ANGLE, CamTask, read
from linkstudio.synthesis.cam.wording import angles_text, shock_text, steep_text, undercut_text
from linkstudio.synthesis.result import DRIVE_SPEED, Solution, Synthesis

_STEM = 0.6  # of the cam's greatest radius: how far its guide stays from the follower's point
_JAMMED = 89.0  # degrees of pressure angle


def solve(data: dict[str, Any], progress: Progress) -> Synthesis:
    task = read(data)
    law = CamLaw(task)
    sizing = Sizing(task, law)
    smallest = {"pressure_angle": sizing.for_pressure_angle, "undercut": sizing.for_no_undercut, "all": sizing.for_all}
    base_radius = task.base_radius or sizing.for_all
    details = {"base_radius": base_radius, "smallest_base_radius": smallest}
    if task.is_flat and len(law.velocity_jumps):
        return Synthesis([], shock_text(law.velocity_jumps), details)
    if base_radius is None:
        return Synthesis([], _advice(task, sizing), details)

    layout = Layout(task, law, base_radius)
    profile = layout.profile(law.sampled)
    if task.is_flat and profile.sharpest <= 0:
        return Synthesis([], f"{undercut_text(task, profile)} {_advice(task, sizing)}", details)
    if profile.steepest > _JAMMED:
        return Synthesis([], f"{steep_text(profile)}, so the follower would jam. {_advice(task, sizing)}", details)
    through = spline_points(layout, progress)
    try:
        design = _design(data, layout, profile, through)
    except DesignError as error:
        return Synthesis([], f"This cam is too sharp to be drawn. {error} {_advice(task, sizing)}", details)

    is_too_small = profile.sharpest < (task.min_curvature_radius or 0.0) or profile.steepest > sizing.pressure_limit
    no_error = {"max": 0.0, "rms": 0.0, "unit": task.lift_unit}  # the check measures the sizes
    solution = Solution(design, no_error, (), _details(layout, profile) | {"points": len(through)})
    return Synthesis([solution], _advice(task, sizing) if is_too_small else "", details)


def _advice(task: CamTask, sizing: Sizing) -> str:
    if sizing.for_all:
        return f"The smallest base circle that will do has a radius of {task.length_text(sizing.for_all)}."
    remedy = "Give the moves more of the turn, or less lift"
    remedy += ", or change the follower's pivot." if task.swings else "."
    if sizing.for_pressure_angle is None:
        radius, angle = sizing.gentlest
        return (
            f"No base circle keeps the pressure angle within {sizing.pressure_limit:g}°. The least is {angle:.1f}°, "
            f"with a radius of {task.length_text(radius)}. {remedy}"
        )
    return f"Every base circle that keeps the pressure angle gives too sharp a cam. {remedy}"


def _details(layout: Layout, profile: Profile) -> dict[str, Any]:
    task, law = layout.task, layout.law
    details: dict[str, Any] = {
        "architecture": "cam",
        "base_radius": layout.base_radius,
        "greatest_radius": float(profile.from_axis.max()),
        "max_pressure_angle": profile.steepest,
        "min_curvature_radius": profile.sharpest,
    }
    if profile.across is not None:
        across = -profile.across if task.swings else profile.across  # the cam is to the left of a pivot
        details |= {"face_width": profile.face_width, "face": [float(across.min()), float(across.max())]}
    cautions = []
    if not task.max_pressure_angle and profile.steepest > USUAL_PRESSURE_ANGLE:
        cautions.append(f"{steep_text(profile)}; over {USUAL_PRESSURE_ANGLE:g}° the follower may jam.")
    if len(law.acceleration_jumps):
        cautions.append(f"The acceleration jumps at {angles_text(law.acceleration_jumps)}, which shakes a fast cam.")
    return details | {"cautions": cautions}


def _design(data: dict[str, Any], layout: Layout, profile: Profile, through: Through) -> Design:
    """The cam turns about O. The follower's roller or face is at R, and its guide or pivot at G."""
    task = layout.task
    point_jet, normal_jet = layout.follower(layout.law.ramped(np.zeros(1)))
    point, normal = complex(point_jet[0, 0]), complex(normal_jet[0, 0])
    face = bearing(-1j * normal) if task.is_flat else None
    contact = Slide(
        "R", "follower", "cam", turns=True, through=through, closed=True, roller=task.roller_radius, face=face
    )
    slides = {"contact": contact}
    fixed: tuple[str, ...] = ("O",)
    if layout.guide.pivot is None:
        guide = point + 1j * (task.height + _STEM * float(profile.from_axis.max()))
        slides["stem"] = Slide("G", "follower", GROUND, 90.0)
    else:
        guide = layout.guide.pivot
        fixed = ("O", "G")
        if profile.across is not None:
            point -= 1j * normal * float(profile.across.min())  # the furthest that the cam touches from the pivot
    return Design(
        points={"O": (0.0, 0.0), "R": (point.real, point.imag), "G": (guide.real, guide.imag)},
        links={GROUND: fixed, "cam": ("O",), "follower": ("G", "R")},
        slides=slides,
        drives=(Drive("cam", speed=task.sense * DRIVE_SPEED),),
        units=task.units,
        task=data,
    )
