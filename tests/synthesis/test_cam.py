"""Cams against their laws, through `simulate`, and against textbook formulas and plain geometry."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from linkstudio import Drive, TaskError, simulate, synthesise
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import study_of
from linkstudio.files.tasks import presets
from linkstudio.model.laws import LAWS
from linkstudio.synthesis.verdict import verdict
from tests.linkages import path

FOLLOWERS = {
    "roller": {"roller_radius": 8, "offset": 4},
    "flat": {"follower": "flat", "offset": -3},
    "swinging roller": {"roller_radius": 8, "pivot_distance": 100, "arm_length": 80},
    "swinging face": {"follower": "flat", "pivot_distance": 120, "offset": 6},
}
RISES = {
    "cycloidal": lambda u: u - np.sin(2 * np.pi * u) / (2 * np.pi),
    "harmonic": lambda u: (1 - np.cos(np.pi * u)) / 2,
    "polynomial": lambda u: 10 * u**3 - 15 * u**4 + 6 * u**5,
}
ANGLES = np.arange(0.5, 360, 1)


def task(law="cycloidal", height=15, **keys):
    rise, fall = {"degrees": 110, "to": height, "law": law}, {"degrees": 130, "to": 0, "law": law}
    return {"task": "cam", "steps": [rise, {"degrees": 40}, fall, {"degrees": 80}], **keys}


def cam(**keys):
    (solution,) = synthesise(task(**keys)).solutions
    return solution


def wanted(law="cycloidal"):
    """The lift at `ANGLES`, and its differences by radians."""

    def lift(degrees):
        return 15 * (RISES[law](np.clip(degrees / 110, 0, 1)) - RISES[law](np.clip((degrees - 150) / 130, 0, 1)))

    before, here, after = (lift(ANGLES + nudge) for nudge in (-0.01, 0, 0.01))
    step = math.radians(0.01)
    return here, (after - before) / (2 * step), (after - 2 * here + before) / step**2


def moved(design):
    """At `ANGLES`, and at a radian a second."""
    sense = math.copysign(1, design.drives[0].speed)
    return simulate(replace(design, drives=(Drive("cam", speed=sense * 30 / math.pi),)), at=sense * ANGLES)


@pytest.mark.parametrize("follower", FOLLOWERS)
@pytest.mark.parametrize(("law", "clockwise"), [("cycloidal", False), ("harmonic", False), ("polynomial", True)])
def test_the_follower_keeps_its_law(follower, law, clockwise):
    solution = cam(law=law, clockwise=clockwise, **FOLLOWERS[follower])
    design = solution.design
    motion = moved(design)
    place = path(motion, "R")
    velocity, acceleration = (rates("R") @ [1, 1j] for rates in (motion.velocity, motion.acceleration))
    found = [place.imag - design.at["R"].imag, velocity.imag, acceleration.imag]
    if "swinging" in follower:
        arm = place - design.at["G"]
        swing = np.angle(arm / (design.at["R"] - design.at["G"]))
        found = -np.degrees([swing, (velocity / arm).imag, (acceleration / arm).imag])
    for values, exact, share in zip(found, wanted(law), (1e-4, 1e-3, 1e-2), strict=True):
        assert values == pytest.approx(exact, abs=share * abs(exact).max())
    assert not solution.unmet
    assert solution.details["points"] < 160
    assert (design.drives[0].speed < 0) == clockwise


@pytest.mark.parametrize("clockwise", [False, True])
def test_an_offset_roller_has_the_textbook_pressure_angle(clockwise):
    lift, velocity, _ = wanted()
    offset = -4 if clockwise else 4  # on the side that eases the rise
    angles = np.degrees(np.arctan((velocity - 4) / (lift + math.sqrt(33**2 - 4**2))))
    solution = cam(roller_radius=8, base_radius=25, offset=offset, clockwise=clockwise)
    assert solution.details["max_pressure_angle"] == pytest.approx(abs(angles).max(), abs=0.01)
    profile = verdict(study_of(solution.design)).cam.profile
    assert np.interp(ANGLES, profile.degrees, profile.pressure_angle) == pytest.approx(angles, abs=0.05)


def test_a_radial_roller_has_the_textbook_curvature_and_is_undercut_beyond_it():
    lift, velocity, acceleration = wanted()
    radius = 20 + lift
    pitch = (radius**2 + velocity**2) ** 1.5 / (radius**2 + 2 * velocity**2 - radius * acceleration)
    least = pitch[pitch > 0].min()
    sound, undercut = (cam(roller_radius=roller, base_radius=20 - roller) for roller in (least - 0.2, least + 0.2))
    assert sound.details["min_curvature_radius"] == pytest.approx(0.2, abs=0.01)
    assert not sound.unmet
    assert "undercut" in undercut.unmet["roller_radius"]


def test_a_flat_face_has_the_textbook_width_and_smallest_base_circle():
    lift, velocity, acceleration = wanted()
    least = -(lift + acceleration).min()
    found = synthesise(task(follower="flat", min_curvature_radius=5))
    assert found.details["smallest_base_radius"]["undercut"] == pytest.approx(least, abs=0.01)
    assert found.details["base_radius"] == pytest.approx(least + 5.05, abs=0.06)
    assert found.solutions[0].details["face"] == pytest.approx([velocity.min(), velocity.max()], abs=0.01)
    hollow = synthesise(task(follower="flat", base_radius=least - 0.1))
    assert not hollow.solutions
    assert "hollow" in hollow.message


def test_the_smallest_base_circle_just_keeps_the_pressure_angle():
    lift, velocity, _ = wanted()
    prime = (abs(velocity) / math.tan(math.radians(25)) - lift).max()
    found = synthesise(task(roller_radius=5, max_pressure_angle=25))
    assert found.details["smallest_base_radius"]["pressure_angle"] == pytest.approx(prime - 5, abs=0.01)
    assert "max_pressure_angle" in cam(roller_radius=5, max_pressure_angle=25, base_radius=prime - 5.5).unmet


@pytest.mark.parametrize("follower", ["swinging roller", "swinging face"])
@pytest.mark.parametrize("clockwise", [False, True])
def test_a_swinging_follower_agrees_with_plain_geometry(follower, clockwise):
    solution = cam(base_radius=60, clockwise=clockwise, **FOLLOWERS[follower])
    design, details = solution.design, solution.details
    turn = np.exp(1j * np.radians(-ANGLES if clockwise else ANGLES))
    place, pivot = path(moved(design), "R"), design.at["G"]
    if follower == "swinging roller":
        curve = place / turn
        normal = 1j * (np.roll(curve, -1) - np.roll(curve, 1)) * turn
    else:  # the outline is the envelope of the face
        normal = 1j * np.exp(1j * np.radians(design.slides["contact"].face))
        normal = normal * (place - pivot) / (design.at["R"] - pivot)
        on_cam, height = normal / turn, (place / normal).real
        across = np.angle(np.roll(on_cam, -1) / np.roll(on_cam, 1))
        curve = on_cam * (height + 1j * (np.roll(height, -1) - np.roll(height, 1)) / across)
        place = curve * turn
        assert details["face_width"] == pytest.approx(np.ptp(((place - pivot) / normal).imag), abs=0.05)
    pressure = np.degrees(np.arcsin(abs(np.cos(np.angle(normal / (place - pivot))))))
    assert details["max_pressure_angle"] == pytest.approx(pressure.max(), abs=0.05)
    before, after = np.roll(curve, 1) - curve, np.roll(curve, -1) - curve
    curvature = 2 * (before.conjugate() * after).imag / abs(before * after * (after - before))
    roller = FOLLOWERS[follower].get("roller_radius", 0)
    sharpest = 1 / (-curvature if clockwise else curvature).max() - roller
    assert details["min_curvature_radius"] == pytest.approx(sharpest, rel=0.02)
    outline = shapely.Polygon(np.column_stack([curve.real, curve.imag])).buffer(-roller).exterior
    assert outline.distance(shapely.Point(0, 0)) == pytest.approx(60, abs=0.01)


def random_task(seed):
    random = np.random.default_rng(seed)
    count = random.integers(2, 7)
    degrees = random.uniform(1, 3, count)
    smooth = [law for law in LAWS if law != "linear"]
    units, size = [("mm", 1), ("m", 1e-3), ("in", 0.04)][seed % 3]
    follower = list(FOLLOWERS.values())[seed % 4]
    lift = 1 if "pivot_distance" in follower else size
    lifts = [*random.uniform(-3, 8, count - 1) * lift, 0]
    steps = [{"degrees": 360 * each / degrees.sum()} for each in degrees]
    for number, step in enumerate(steps):
        if number in (0, count - 1) or random.random() < 0.6:
            step |= {"to": lifts[number], "law": str(random.choice(smooth))}
    scaled = {key: value if key == "follower" else size * value for key, value in follower.items()}
    return {"task": "cam", "units": units, "steps": steps, "clockwise": bool(random.integers(2)), **scaled}


@pytest.mark.parametrize("data", [*presets("cam"), *map(random_task, range(12))])
def test_a_cam_of_the_smallest_size_meets_its_task(data):
    (solution,) = synthesise({"max_pressure_angle": 30} | data).solutions
    assert not solution.unmet


@pytest.mark.parametrize("follower", FOLLOWERS)
def test_the_check_follows_edits(follower):
    design = cam(law="harmonic", **FOLLOWERS[follower]).design
    assert not verdict(study_of(Moment(study_of(design), 2.345).subject)).unmet
    backwards = replace(design, drives=(Drive("cam", speed=-10),))
    assert verdict(study_of(backwards)).unmet.keys() >= {"clockwise", "steps"}
    other = replace(design, task=task(height=15.1, law="harmonic", base_radius=99, **FOLLOWERS[follower]))
    assert verdict(study_of(other)).unmet.keys() == {"steps", "base_radius"}
    bare = replace(design, slides={})
    assert "needs a cam" in verdict(study_of(bare)).summary


@pytest.mark.parametrize("follower", ["roller", "flat"])
def test_the_acceleration_does_not_ring_at_a_jump(follower):
    design = replace(cam(law="parabolic", **FOLLOWERS[follower]).design, drives=(Drive("cam", speed=30 / math.pi),))
    near_jumps = np.add.outer([0, 55, 110], np.linspace(-0.5, 0.5, 501)).ravel()
    peak = abs(simulate(design, at=near_jumps).acceleration("R")).max()
    assert peak == pytest.approx(4 * 15 / math.radians(110) ** 2, rel=0.03)


def test_jumps_are_named():
    assert "velocity jumps at 0°, 110°, 150° and 280°" in cam(law="linear", roller_radius=5).unmet["steps"]
    assert "velocity jumps" in synthesise(task(law="linear", follower="flat")).message
    assert "acceleration jumps at 0°, 55°, 110°" in cam(law="parabolic", roller_radius=5).details["cautions"][0]


def test_a_pressure_angle_that_no_size_keeps_is_named():
    found = synthesise(task(max_pressure_angle=5, **FOLLOWERS["swinging roller"]))
    assert not found.solutions
    assert "No base circle keeps the pressure angle within 5°" in found.message


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"steps": [{"degrees": 100, "to": 5}, {"degrees": 200, "to": 0}]}, "60° less than a turn"),
        ({"steps": [{"degrees": 160, "to": 5}, {"degrees": 200, "to": 1}]}, "does not return"),
        ({"steps": [{"degrees": 360}]}, "never moves"),
        ({"steps": [{"degrees": 360, "to": 1, "law": "cubic"}]}, "unknown law 'cubic'"),
        ({"roller_radius": None}, "roller_radius"),
        ({"follower": "flat"}, "roller_radius"),
        ({"pivot_distance": 90}, "arm_length"),
        ({"base_radius": 10, "offset": 30}, "must be over 25 mm"),
        ({"base_radius": 10, "pivot_distance": 90, "arm_length": 20}, "must be between 65"),
        ({"max_link_ratio": 4}, "means nothing for a cam"),
    ],
)
def test_an_impossible_task_is_named(keys, words):
    with pytest.raises(TaskError, match=words):
        synthesise(task(roller_radius=5) | keys)
