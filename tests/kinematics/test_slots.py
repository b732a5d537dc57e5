"""Curved slots and cams against plain geometry."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from linkstudio import DesignError, Drive, Slide, Step, analyze, simulate
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.kinematics.machines import Machines
from linkstudio.model.schema import from_data, to_data
from tests.kinematics.test_gears import sketch
from tests.linkages import four_bar, meet, path, polar

ANGLES = np.linspace(-200, 500, 57)
RADIAN_A_SECOND = 30 / math.pi  # rpm


def pairs(places):
    return [(z.real, z.imag) for z in places]


def in_slot(a, b, **curve):
    slides = {"slot": Slide("B", "rod", turns=True, **curve)}
    links = {"ground": "O", "crank": "OA", "rod": "AB"}
    return sketch({"O": 0j, "A": a, "B": b}, links, slides=slides, drives=[Drive("crank")])


def cam(start, **curve):
    slides = {"cam": Slide("R", "follower", "disc", turns=True, **curve), "stem": Slide("R", "follower", angle=90)}
    links = {"ground": "O", "disc": "O", "follower": "R"}
    return sketch({"O": 0j, "R": start}, links, slides=slides, drives=[Drive("disc", speed=RADIAN_A_SECOND)])


@pytest.mark.parametrize("lengths", [(30, 80, 65, 90), (60, 50, 55, 90), (30, 90, 30, 90)])
def test_a_circular_slot_is_a_rocker(lengths):
    plain = four_bar(*lengths)
    design = replace(in_slot(plain.at["A"], plain.at["B"], centre=plain.points["G"]), drives=plain.drives)
    assert path(simulate(design, 97), "B") == pytest.approx(path(simulate(plain, 97), "B"), abs=1e-5)
    assert analyze(design)["dof"] == 1


@pytest.mark.parametrize("arc", [(-10, 15), (0, 15), (-10, 0)])
def test_a_pin_stops_at_the_ends_of_an_arc(arc):
    b = meet(30j, 90, 80, 65, 1)
    design = in_slot(30j, b, centre=(90, 0), arc=arc)
    swing = np.angle((path(simulate(design, 2000), "B") - 90) / (b - 90), deg=True)
    assert [swing.min(), swing.max()] == pytest.approx(arc, abs=1e-3)
    assert not Machines(design).findings
    later = Moment(study_of(design), 0.1).subject
    assert np.diff(later.slides["slot"].arc) == pytest.approx(np.diff(arc))
    assert np.ptp(Machines(later).first.input_range) == pytest.approx(np.ptp(Machines(design).first.input_range))


@pytest.mark.parametrize("seed", range(8))
def test_a_pin_stays_on_an_open_spline_and_within_its_ends(seed):
    random = np.random.default_rng(seed)
    through = np.linspace(70, 125, 5) + 1j * random.uniform(-8, 8, 5)
    knots = np.append(0, np.cumsum(abs(np.diff(through))))
    curve = CubicSpline(knots, through, bc_type="natural")(np.linspace(0, knots[-1], 20001))
    design = in_slot(40j, through[seed % 5], through=pairs(through))
    motion = simulate(design, 400)
    pin = path(motion, "B")
    assert abs(pin[:, None] - curve).min(1).max() < 0.003
    assert abs(pin - path(motion, "A")) == pytest.approx(design.distance("A", "B"))
    assert abs(np.diff(pin)).max() < 3
    assert abs(pin[:, None] - through[[0, -1]]).min() < 0.01
    assert not motion.findings


def test_a_roller_follows_the_law_that_its_cam_was_drawn_for():
    """A rise and a return of 20° each, between long dwells."""

    def lift(degrees):
        share = np.clip((degrees % 360 - 100) / 20, 0, 1) - np.clip((degrees % 360 - 130) / 20, 0, 1)
        return 40 + 6 * (share - np.sin(2 * np.pi * share) / (2 * np.pi))

    turns = np.arange(0, 360, 0.5)
    design = cam(40j, through=pairs(1j * lift(turns) * np.exp(-1j * np.radians(turns))), closed=True, roller=3)
    angles = np.linspace(-360, 360, 997)
    assert simulate(design, at=angles).position("R")[:, 1] == pytest.approx(lift(angles), abs=1e-4)
    assert Machines(design).first.circuit.length == pytest.approx(math.tau)


@pytest.mark.parametrize("way", [1, -1])
def test_a_flat_face_on_an_ellipse_moves_by_its_support_function(way):
    def height(radians):
        return np.hypot(50 * np.sin(radians), 30 * np.cos(radians)) + 8 * np.sin(radians)

    turns = way * np.linspace(0, math.tau, 240, endpoint=False)
    design = cam(12 + 30j, through=pairs(8 + 50 * np.cos(turns) + 30j * np.sin(turns)), closed=True, face=0)
    motion, at, step = simulate(design, at=ANGLES), np.radians(ANGLES), 1e-4
    assert motion.position("R")[:, 1] == pytest.approx(height(at), abs=1e-4)
    bend = (height(at + step) - 2 * height(at) + height(at - step)) / step**2
    assert motion.acceleration("R")[:, 1] == pytest.approx(bend, abs=0.2)
    later = Moment(study_of(design), 1.0).subject
    assert simulate(later, at=[20]).position("R")[0, 1] == pytest.approx(height(1 + math.radians(20)), abs=1e-4)


def test_a_swinging_flat_face_stays_tangent_to_an_eccentric():
    outline = [10j + polar(30, angle) for angle in range(0, 360, 5)]
    slides = {"cam": Slide("G", "lever", "disc", turns=True, through=pairs(outline), closed=True, face=0)}
    links = {"ground": "OG", "disc": "O", "lever": "GT"}
    design = sketch({"O": 0j, "G": -70 + 40j, "T": 30 + 40j}, links, slides=slides, drives=[Drive("disc")])
    face = (path(simulate(design, at=ANGLES), "T") - design.at["G"]) / 100
    centre = 10j * np.exp(1j * np.radians(ANGLES))
    assert ((design.at["G"] - centre) / face).imag == pytest.approx(30, abs=1e-4)


def test_two_programs_stop_at_the_end_of_a_slot():
    """One drive moves the slot, and the other its pin."""
    slides = {
        "slot": Slide("B", "rod", "table", turns=True, through=[(80, 0), (100, 0), (110, 0)]),
        "bed": Slide("T", "table"),
    }
    links = {"ground": "O", "crank": "OA", "rod": "AB", "table": "T"}
    drives = [Drive("crank", program=[Step(4)]), Drive(slide="bed", program=[Step(4, 40)])]
    design = sketch({"O": 0j, "A": 30j, "B": 100 + 0j, "T": 90 - 9j}, links, slides=slides, drives=drives)
    assert np.isfinite(simulate(design, times=[1.99, 2.01]).position("B")[:, 0]).tolist() == [True, False]


def test_a_curved_slot_is_saved_as_version_2():
    design = cam(48j, centre=(9, 8), roller=5)
    data = to_data(design)
    assert (data["version"], from_data(data)) == (2, design)
    with pytest.raises(DesignError, match="version 2"):
        from_data(data | {"version": 1})


@pytest.mark.parametrize(
    ("curve", "words"),
    [
        ({"through": [(-9, 41), (9, 41)]}, "misses its pin R by 1 mm"),
        ({"through": [(1, 40), (9, 40)]}, "misses its pin R by 1 mm"),
        ({"through": [(0, 40), (40, 40), (0, 0), (40, 0)], "closed": True}, "crosses itself"),
        ({"through": [(0, 40), (0, 40), (9, 41)]}, "same place"),
        ({"through": [(0, 40)]}, "needs 2"),
        ({"through": [(0, 40), (40, 0), (0, 25), (-40, 0)], "closed": True, "face": 0}, "hollow"),
        ({"centre": (0, 40)}, "no radius"),
        ({"centre": (0, 0), "arc": (5, 20)}, "enclose 0"),
        ({"centre": (0, 0), "angle": 20}, 'no "angle"'),
        ({"centre": (0, math.inf)}, "finite"),
    ],
)
def test_an_impossible_slot_is_named(curve, words):
    with pytest.raises(DesignError, match=words):
        cam(40j, **curve)
