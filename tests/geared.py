"""One design of each kind that has gears, a curved slot or a cam."""

from dataclasses import replace

import numpy as np

from linkstudio import Drive, Gear, Rack, Slide, Step
from tests.kinematics.test_gears import pair, planetary, sketch
from tests.kinematics.test_slots import cam, in_slot, pairs
from tests.linkages import four_bar, meet, polar


def five_bar(teeth=(20, 30)):
    points = {"O": 0j, "A": 20 + 0j, "G": 60 + 0j, "B": 60 + 15j, "C": meet(20, 60 + 15j, 70, 65, 1)}
    links = {"ground": "OG", "a": "OA", "b": "GB", "c": "AC", "d": "BC"}
    gears = {"pair": Gear(("a", "b"), -teeth[0] / teeth[1], teeth=teeth)}
    return sketch(points, links, gears=gears, drives=[Drive("a")], traces=["C"])


def epicyclic():
    links = {"ground": "O", "arm": "OA", "wheel": "AP"}
    gears = {"ring": Gear(("ground", "wheel"), 2.5, "arm")}
    return sketch({"O": 0j, "A": 30 + 0j, "P": 42 + 5j}, links, gears=gears, drives=[Drive("arm")], traces=["P"])


def on_a_rocker(ratio=-2.5):
    plain = four_bar(30, 80, 65, 90)
    return replace(
        plain,
        points={**plain.points, "H": (130, 0)},
        links={**plain.links, "ground": (*plain.links["ground"], "H"), "wheel": ("H",)},
        gears={"pair": Gear(("rocker", "wheel"), ratio)},
    )


def rack():
    links = {"ground": "O", "pinion": "O", "rack": "R"}
    joints = {"slides": {"rail": Slide("R", "rack")}, "gears": {"teeth": Rack("pinion", "rail", 12)}}
    return sketch({"O": 0j, "R": 5 - 12j}, links, drives=[Drive("pinion")], **joints)


def arc_slot(arc=(-10, 15)):
    return in_slot(30j, meet(30j, 90, 80, 65, 1), centre=(90, 0), arc=arc)


def spline_slot():
    through = [70 + 3j, 85 - 4j, 100 + 0j, 112 + 6j, 125 + 2j]
    return in_slot(40j, through[2], through=pairs(through))


def eccentric(**keys):
    """A circle of radius 40 about (0, 10), as a spline."""
    return cam(50j, through=pairs(10j + polar(40, angle) for angle in range(0, 360, 5)), closed=True, **keys)


def swinging_face():
    outline = pairs(10j + polar(30, angle) for angle in range(0, 360, 5))
    slides = {"cam": Slide("G", "lever", "disc", turns=True, through=outline, closed=True, face=0)}
    links = {"ground": "OG", "disc": "O", "lever": "GT"}
    return sketch({"O": 0j, "G": -70 + 40j, "T": 30 + 40j}, links, slides=slides, drives=[Drive("disc")])


def beside_a_four_bar(design):
    """The four-bar's drive comes first."""
    points = {"U": 200 + 0j, "V": 200 + 20j, "W": meet(200 + 20j, 270, 60, 50, 1), "X": 270 + 0j}
    links = {"crank4": ("U", "V"), "coupler4": ("V", "W"), "rocker4": ("W", "X")}
    return replace(
        design,
        points={**design.points, **{name: (z.real, z.imag) for name, z in points.items()}},
        links={**design.links, **links, "ground": (*design.links["ground"], "U", "X")},
        drives=(Drive("crank4"), *design.drives),
    )


PROGRAMS = [
    Drive("sun", program=[Step(1, 450, "cycloidal"), Step(1, 0)]),
    Drive("ring", program=[Step(1, 90), Step(1, 0)]),
]

DESIGNS = {
    "pair": pair(-17 / 23, teeth=(17, 23)),
    "endless pair": pair(-np.sqrt(0.5)),
    "epicyclic": epicyclic(),
    "planetary": planetary(3, [Drive("sun"), Drive("ring", speed=0)]),
    "differential": planetary(3, [Drive("sun", speed=12), Drive("ring", speed=-6)]),
    "programmed differential": planetary(3, PROGRAMS),
    "five-bar": five_bar(),
    "gear on a rocker": on_a_rocker(),
    "belt": pair(0.5, belt=8),
    "rack": rack(),
    "arc slot": arc_slot(),
    "spline slot": spline_slot(),
    "circular cam": cam(50j, centre=(0, 10), roller=5),
    "roller cam": eccentric(roller=5),
    "flat cam": eccentric(face=0),
    "swinging flat cam": swinging_face(),
    "four-bar beside gears": beside_a_four_bar(five_bar()),
    "four-bar beside a cam": beside_a_four_bar(eccentric(face=0)),
}
