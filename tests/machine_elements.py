"""Designs with gears, belts, racks, curved slots and cams, for the tests of their shapes."""

import math

import numpy as np

from linkstudio import Drive, Gear, Rack, Slide
from tests.kinematics.test_gears import sketch
from tests.kinematics.test_slots import cam, pairs
from tests.linkages import meet, polar


def wheel_pair(ratio, distance=60, **keys):
    points = {"O": 5 + 3j, "G": 5 + 3j + polar(distance, 25)}
    gears = {"pair": Gear(("a", "b"), ratio, **keys)}
    return sketch(points, {"ground": "OG", "a": "O", "b": "G"}, gears=gears, drives=[Drive("a")])


def rack_and_pinion(radius=18, angle=0, limits=(-100, 200), **keys):
    point = -1.3j * polar(radius, angle)
    slides = {"rail": Slide("R", "rack", angle=angle)}
    gears = {"mesh": Rack("pinion", "rail", radius, **keys)}
    links = {"ground": "O", "pinion": "O", "rack": "R"}
    return sketch({"O": 0j, "R": point}, links, slides=slides, gears=gears, drives=[Drive("pinion", limits=limits)])


def planets(sun=18, planet=15, angles=(0, 120, 240), counted=True):
    """Inside a fixed ring, with a module of 2."""
    ring = sun + 2 * planet
    points = {"O": 0j} | {f"P{i}": polar(sun + planet, angle) for i, angle in enumerate(angles)}
    links = {"ground": "O", "sun": "O", "arm": tuple(points)}
    gears = {}
    for i in range(len(angles)):
        links[f"p{i}"] = (f"P{i}",)
        outer, inner = ((sun, planet), (ring, planet)) if counted else (None, None)
        gears[f"sun{i}"] = Gear(("sun", f"p{i}"), -sun / planet, "arm", teeth=outer, phase=7)
        gears[f"ring{i}"] = Gear(("ground", f"p{i}"), ring / planet, "arm", teeth=inner)
    return sketch(points, links, gears=gears, drives=[Drive("sun")])


def geared_five_bar(ratio=-17 / 23):
    points = {"O": 0j, "A": 20 + 0j, "G": 60 + 0j, "B": 60 + 15j, "C": meet(20 + 0j, 60 + 15j, 70, 65, 1)}
    links = {"ground": "OG", "a": "OA", "b": "GB", "left": "AC", "right": "BC"}
    return sketch(points, links, gears={"pair": Gear(("a", "b"), ratio)}, drives=[Drive("a")], traces=["C"])


def lobed(lobes=1, lift=8, way=1):
    """A pitch curve that starts on the y axis."""
    turns = way * np.linspace(0, math.tau, 72, endpoint=False)
    return 1j * (40 + lift * (1 - np.cos(lobes * turns))) * np.exp(1j * turns)


def disc_cam(curve, **keys):
    return cam(curve[0], through=pairs(curve), closed=True, **keys)
