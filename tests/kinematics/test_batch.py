"""Variants that are moved together, against the engine on each alone."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from linkstudio import load
from linkstudio.kinematics.batch.batch import Batch
from linkstudio.kinematics.machines import Machines

EXAMPLES = Path(__file__).parents[2] / "resources" / "examples"
NAMES = ["03", "06", "07", "11", "12", "13", "17", "23", "25", "26", "28", "29", "31"]


def example(number):
    return load(next(EXAMPLES.glob(f"{number}-*")))


def variant(design, places, angles, row):
    slides = {}
    for name, slide in design.slides.items():
        shift = places[slide.point][row] - design.at[slide.point]
        slides[name] = slide.carried(lambda place, shift=shift: place + shift)
        if name in angles:
            slides[name] = replace(slide, angle=angles[name][row])
    points = {point: (place[row].real, place[row].imag) for point, place in places.items()}
    drives = tuple(replace(drive, limits=None) for drive in design.drives)
    return replace(design, points=points, slides=slides, drives=drives)


@pytest.mark.parametrize("number", NAMES)
def test_each_variant_moves_as_the_engine_moves_it(number):
    design = example(number)
    machine = Machines(design).first
    random = np.random.default_rng(1)
    places = {name: z + 0.004 * design.size * random.normal(size=(2, 2)) @ [1, 1j] for name, z in design.at.items()}
    angles = {name: slide.angle + random.normal(size=2) for name, slide in design.straight_slides.items()}
    inputs = np.linspace(-1, 1, 31) * (175 if machine.input_unit == "°" else 0.3 * design.size)
    motions = Batch(machine).move(places, inputs, angles)
    for row in range(2):
        alone = Machines(variant(design, places, angles, row)).first
        travel = alone.travel_to(inputs)
        reached = np.isfinite(travel)
        assert motions.reached[row].tolist() == reached.tolist()
        poses = alone.poses(travel[reached])
        for point in design.points:
            assert abs(motions.point(point)[row, reached] - poses.point(point)).max() < 1e-6 * design.size
        for slide in design.straight_slides:
            assert motions.slide_travel(slide)[row, reached] == pytest.approx(poses.slide_travel(slide), abs=1e-4)


def test_a_parallelogram_stays_one_through_its_change_points():
    design = example("04")
    machine = Machines(design).first
    (coupler,) = (link for link, held in design.links.items() if not set(held) & set(design.links["ground"]))
    places = {point: design.at[point] + np.array([0, 3 + 2j]) for point in design.links[coupler]}
    motions = Batch(machine).move(places, np.linspace(0, 360, 73))
    assert motions.reached.all()
    assert abs(motions.turn(coupler) - 1).max() < 1e-4


def test_each_drive_may_follow_its_own_program():
    design = example("26")
    machine = Machines(design).programmed().first
    times = np.linspace(0, machine.circuit.length, 20)
    motions = Batch(machine).move_each_drive({}, machine.drive_travels(times), {})
    assert motions.point("T")[0] == pytest.approx(machine.poses(times).point("T"), abs=1e-6)
