"""Two dyads' hyperboloids in the kinematic image space, their curve by circuit, and the poses as points."""

import numpy as np

from linkstudio.analysis.fourbar.curves import configurations
from linkstudio.analysis.fourbar.mobility import classes
from linkstudio.analysis.study import study_of
from linkstudio.model.geometry import Value, heading
from linkstudio.model.spherical import planar
from linkstudio.render.three_d.solid import Shape, Solid, axis_lines, wire
from linkstudio.synthesis.motion.image import Hyperboloid, image
from linkstudio.synthesis.related_linkages import four_bar
from linkstudio.synthesis.result import Solution


def image_space(solution: Solution) -> Solid:
    """Poses are taken relative to their own middle, in place and angle, which keeps them clear of infinity."""
    design = planar(solution.design, "The image space")
    x, y, angle = np.array(solution.details["poses"]).T
    middle, turns = complex(x.mean(), y.mean()), np.exp(1j * np.radians(angle))
    lean = max(map(heading, range(0, 360, 10)), key=lambda lean: (turns / lean).real.min())
    at = {name: design.at[name] - middle for name in "OABGC"}
    study, start = study_of(four_bar(at, design.units)), turns[0] / lean
    assert study.four_bar and study.chain
    points, heights = image(x + 1j * y - middle, turns / lean)
    top = max(1.0, 1.3 * abs(heights).max())
    surfaces = [Hyperboloid(at[p], (at[q] - at["C"]) / start, abs(at[q] - at[p])) for p, q in (("O", "A"), ("G", "B"))]
    z, ring = np.meshgrid(np.linspace(-top, top, 19), np.exp(1j * np.linspace(0, 2 * np.pi, 37)))
    nets = [surface.centre(z) + surface.girth(z) * ring for surface in surfaces]
    centre, reach = points.mean(), max(abs(net - points.mean()).max() for net in nets)

    def placed(xy: Value, z: Value) -> tuple[Value, Value, Value]:
        return (
            (xy - centre).real / reach,
            (xy - centre).imag / reach,
            np.where(abs(z) <= top * 1.001, 0.9 * z / top, np.nan),
        )

    shapes = [
        Shape("line", wire(*placed(net, z)), colour, 1, 0.45)
        for net, colour in zip(nets, ("sky", "yellow"), strict=True)
    ]
    rocker = next((joint for joint, named in classes(study.chain).items() if named == "rocker"), None)
    values = np.concatenate([configurations(study.chain, mode) for mode in (1, -1)], 1)
    with np.errstate(invalid="ignore"):
        pose = study.four_bar.pose(values)
        curve = np.column_stack(placed(*image(pose.point("C"), pose.turn("coupler") * start)))
    other = (
        np.zeros(len(curve), bool)
        if rocker is None
        else np.sin(values[rocker]) * np.sin(study.four_bar.drawn[rocker]) < 0
    )
    keys = [
        ("sky", "first dyad"),
        ("yellow", "second dyad"),
        ("accent", "drawn circuit"),
        *[("red", "other circuit")] * bool(other.any()),
    ]
    shapes += [
        Shape("line", np.where((other == apart)[:, None], curve, np.nan), colour, 2.4)
        for apart, colour in enumerate(("accent", "red"))
    ]
    for number, (point, apart) in enumerate(
        zip(np.column_stack(placed(points, heights)), solution.details["pose_circuits"], strict=True), 1
    ):
        shapes.append(Shape("dot", [point], "red" if apart else "accent", 5, text=str(number)))
    return Solid(shapes + axis_lines("xyz"), keys)
