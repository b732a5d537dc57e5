"""A trace's regions against the assemblies of the resized design, and its motion curves against geometry."""

import json
from dataclasses import replace

import numpy as np
import pytest

from linkstudio import DesignError, assemblies, example, trace
from linkstudio.analysis.circuits.regions import regions
from linkstudio.analysis.circuits.tracing import Tracer
from linkstudio.progress import quiet
from tests import linkages


def counts_at(found, parameter, at_input):
    """Of every patch that winds round the place."""
    counts = []
    for region in found:
        for patch in region.patches:
            rays = patch @ [1, 1j] - complex(parameter, at_input)
            if abs(np.angle(rays[1:] / rays[:-1]).sum()) > np.pi:
                counts.append(region.assemblies)
    return counts


def test_a_slider_crank_has_two_assemblies_wherever_the_rod_reaches_its_line():
    found = trace(linkages.slider_crank(rod=6, offset=-1, angle=20), "O,A", 0, 10)
    for crank, turn in np.random.default_rng(0).uniform([0.01, -180], [10, 180], (300, 2)):
        spare = 6 - abs(crank * np.sin(np.radians(20 + turn)) + 1)
        if abs(spare) > 0.02:
            assert counts_at(found.regions, crank, turn) == [2 if spare > 0 else 0]
    assert sorted(region.assemblies for region in found.regions) == [0, 0, 2]


@pytest.mark.parametrize(
    ("name", "vary", "low", "high"),
    [
        ("assur", "O,A", 0.2, 0.65),
        ("watt", "O,A", 0, 90),
        ("boom", "ram.angle", 0, 120),
        ("parallelogram", "O,A", 0, 99),
    ],
)
def test_each_count_is_that_of_the_resized_design(name, vary, low, high):
    tracer = Tracer(example(name), vary, low, high)
    tracer.run(quiet)
    found = tracer.count_regions(quiet).regions
    rng = np.random.default_rng(0)
    agreed = []
    for survey in tracer.surveys:
        for circuit in survey.circuits:
            state = tracer.system.settled(rng.choice(circuit.states))
            at_input = tracer.system.input_of(state)
            at_input = (at_input + 180) % 360 - 180 if tracer.system.turning else at_input
            dead_inputs = np.concatenate([each.dead[:, -2] for each in survey.circuits])
            if abs(np.exp(1j * dead_inputs) - np.exp(1j * state[-2])).min(initial=1) < 0.01:  # too near a drawn curve
                continue
            resized = assemblies(tracer.system.redrawn(state), circuits=False)
            assert counts_at(found, tracer.system.value_of(state[-1]), at_input) == [len(resized.assemblies)]
            agreed.append(len(resized.assemblies))
    assert len(agreed) >= 3


@pytest.mark.parametrize("high", [8, 10, 12, 15])
def test_the_curves_stay_where_the_rod_is_square_to_the_slide(high):
    for curve in trace(linkages.slider_crank(rod=6, offset=-1, angle=20), "O,A", 0, high).curves:
        crank, turn = curve.T
        assert abs(crank * np.sin(np.radians(20 + turn)) + 1) == pytest.approx(6, abs=0.005)


def test_a_missing_curve_puts_the_count_in_doubt():
    system = Tracer(linkages.slider_crank(), "O,A", 1, 30).system
    assert [region.assemblies for region in regions(system, [], (1, 30), quiet)] == [None]


def test_the_answer_comes_before_the_regions():
    seen = []
    found = trace(linkages.slider_crank(), "O,A", 0, 10, lambda _, partial=None: partial and seen.append(partial))
    assert seen[-1] == replace(found, regions=[], motion_curves=[])


@pytest.mark.parametrize("values", [None, [2, 6.5, 9]])
def test_motion_curves_keep_the_rods_length(values):
    design = linkages.slider_crank(rod=6, offset=-1, angle=20)
    found = trace(design, "O,A", 0, 10, values=values)
    assert [len(curve.circuits) for curve in found.motion_curves] == [2, 1, 2]
    for curve in json.loads(json.dumps(found.to_data()))["motion_curves"]:
        assert not values or curve["parameter"] in values
        for circuit in curve["circuits"]:
            for poses in (circuit["poses"], circuit["dead_points"]):
                pin = curve["parameter"] * np.exp(1j * np.radians(np.add(poses["input"], 20)))
                rod = design.at["B"] + np.array(poses["joints"]["Travel of bore"]) - pin
                assert abs(rod) == pytest.approx(6, abs=1e-7)
            assert rod.real == pytest.approx(0, abs=1e-5)  # square to the slide at each dead point


@pytest.mark.parametrize(("value", "words"), [(11, "outside"), (float("nan"), "outside"), (0, "too short")])
def test_a_value_without_a_motion_curve_is_refused(value, words):
    with pytest.raises(DesignError, match=words):
        trace(linkages.slider_crank(), "O,A", 0, 10, values=[value])
