"""Two dyads' hyperboloids in the kinematic image space, their curve by circuit, and the poses as points."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.analysis.fourbar.curves import configurations
from linkstudio.analysis.fourbar.mobility import classes
from linkstudio.analysis.study import Study, study_of
from linkstudio.model.geometry import Complexes, Floats, heading
from linkstudio.model.spherical import planar
from linkstudio.render.three_d.solid import Shape, Solid, axis_lines, wire
from linkstudio.synthesis.motion.image import Hyperboloid, image, touching_planes
from linkstudio.synthesis.related_linkages import four_bar
from linkstudio.synthesis.result import Solution

_SQUARE = 0.7 * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j])  # a plane's outline, within the box


class _Box(NamedTuple):
    """The part of the image space that is shown: within `reach` of `centre`, and within `top` of z = 0."""

    centre: complex
    reach: float
    top: float

    def scaled(self, xy: Complexes, z: Floats) -> tuple[Floats, Floats, Floats]:
        """To within 1 of the origin. What is above or below the box has no z."""
        offset = xy - self.centre
        inside = abs(z) <= self.top * 1.001  # the top ring itself must not be rounded away
        return offset.real / self.reach, offset.imag / self.reach, np.where(inside, 0.9 * z / self.top, np.nan)


def image_space(solution: Solution) -> Solid:
    """Poses are taken relative to their own middle, in place and angle, which keeps them clear of infinity."""
    design = planar(solution.design, "The image space")
    x, y, degrees = np.array(solution.details["poses"]).T
    turns = np.exp(1j * np.radians(degrees))
    middle = complex(x.mean(), y.mean())
    middle_turn = max(map(heading, range(0, 360, 10)), key=lambda turn: (turns / turn).real.min())
    first_turn = turns[0] / middle_turn
    at = {name: design.at[name] - middle for name in "OABGC"}
    pose_xy, pose_z = image(x + 1j * y - middle, turns / middle_turn)

    top = max(1.0, 1.3 * abs(pose_z).max())
    z, ring = np.meshgrid(np.linspace(-top, top, 19), np.exp(1j * np.linspace(0, 2 * np.pi, 37)))
    surfaces = [
        Hyperboloid(at[fixed], (at[moving] - at["C"]) / first_turn, abs(at[moving] - at[fixed]))
        for fixed, moving in (("O", "A"), ("G", "B"))
    ]
    nets = [surface.centre(z) + surface.girth(z) * ring for surface in surfaces]
    centre = complex(pose_xy.mean())
    box = _Box(centre, max(abs(net - centre).max() for net in nets), top)

    keys = [("sky", "first dyad"), ("yellow", "second dyad")]
    shapes = [
        Shape("line", wire(*box.scaled(net, z)), colour, alpha=0.45)
        for net, (colour, _) in zip(nets, keys, strict=True)
    ]
    curve, on_other = _coupler_image(study_of(four_bar(at, design.units)), first_turn, box)
    shapes.append(Shape("line", np.where(on_other[:, None], np.nan, curve), "accent", 2.4))
    shapes.append(Shape("line", np.where(on_other[:, None], curve, np.nan), "red", 2.4))
    keys.append(("accent", "drawn circuit"))
    if on_other.any():
        keys.append(("red", "other circuit"))
    planes = [height for height in touching_planes(*surfaces) if abs(height) <= top]
    for height in planes:
        outline = box.scaled(np.add(centre, box.reach * _SQUARE), np.full(len(_SQUARE), height))
        shapes.append(Shape("line", np.column_stack(outline), "green", alpha=0.8))
    if planes:
        keys.append(("green", "separating planes"))
    poses = np.column_stack(box.scaled(pose_xy, pose_z))
    for number, (point, circuit) in enumerate(zip(poses, solution.details["pose_circuits"], strict=True), 1):
        shapes.append(Shape("dot", [point], "red" if circuit else "accent", 5, text=str(number)))
    return Solid(shapes + axis_lines("xyz"), keys)


def _coupler_image(study: Study, first_turn: complex, box: _Box) -> tuple[Floats, NDArray[np.bool_]]:
    """Every pose of the coupler as a point, and whether it is on the circuit that is not drawn."""
    assert study.four_bar and study.chain
    values = np.concatenate([configurations(study.chain, mode) for mode in (1, -1)], axis=1)
    with np.errstate(invalid="ignore"):
        pose = study.four_bar.pose(values)
        xy, z = image(pose.point("C"), pose.turn("coupler") * first_turn)
        curve = np.column_stack(box.scaled(xy, z))
    # A rocker passes neither 0 nor π, so the sign of its sine tells the two circuits apart.
    rockers = [joint for joint, name in classes(study.chain).items() if name == "rocker"]
    if not rockers:
        return curve, np.zeros(len(curve), bool)
    return curve, np.sin(values[rockers[0]]) * np.sin(study.four_bar.drawn[rockers[0]]) < 0
