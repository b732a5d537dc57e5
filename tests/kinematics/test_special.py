"""Symmetric, overconstrained and change-point mechanisms: exact, on a grid, drawn at their folds, and rounded."""

import math

import numpy as np
import pytest

from linkstudio import Drive, Slide, analyze, simulate
from linkstudio.kinematics import walk
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.motion import Motion
from linkstudio.kinematics.pieces import Route
from tests import special
from tests.linkages import FOUR_BAR, build, four_bar, meet, path, polar, worst_stretch
from tests.special import KINDS, LAYOUTS, STYLES, draw, faults

every_kind = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)


@every_kind
@pytest.mark.parametrize("style", STYLES)
def test_an_exact_mechanism_keeps_its_invariant(kind, style):
    for seed in range(3):
        drawn = draw(kind, style, seed)
        assert faults(drawn.design, drawn) == [], seed


@every_kind
def test_a_rounded_mechanism_neither_jumps_nor_stretches(kind):
    for seed in range(5, 8):
        assert faults(special.rounded_twin(kind, seed)[1]) == [], seed


def test_a_motion_that_is_stuck_as_it_leaves_a_bridge_ends_on_the_bridge():
    assert faults(special.rounded_twin(special.lazy_tongs, 40)[1]) == []


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_on_a_coarse_grid(layout):
    for seed in range(12):
        assert faults(special.on_a_grid(LAYOUTS[layout], seed)) == [], seed


@pytest.mark.parametrize("decimals", range(5, 13))
def test_a_miss_about_as_large_as_the_tolerance_is_read_one_way(decimals):
    for seed in range(6):
        design = special.rounded(draw(special.parallelogram, "exact", seed).design, decimals)
        assert faults(design) == [], seed
        assert not simulate(design).findings, seed


def test_pins_that_pass_close_by_each_other_keep_the_whole_range():
    """The crank pin misses the rocker's pivot by more than rod and rocker differ, so the crank goes right round."""
    a = polar(30 + 2e-5, 52)
    design = build({"O": 0, "G": 30, "A": a, "B": meet(a, 30, 60, 60 + 1e-5)}, {**FOUR_BAR, "coupler": "AB"})
    assert analyze(design)["input_range"] is None
    motion = simulate(design, at=-52 + np.linspace(-2e-4, 2e-4, 41))
    assert path(motion, "B") == pytest.approx([meet(z, 30, 60, 60 + 1e-5) for z in path(motion, "A")], abs=1e-4)
    assert worst_stretch(motion) < 1e-12


def test_two_guides_pass_through_each_other():
    slides = {"along": Slide("A", "block", "crank", 90), "across": Slide("A", "block", turns=True)}
    design = build({"O": 0, "A": 10 + 10j, "T": 20}, {"ground": "O", "crank": "OT", "block": "A"}, slides)
    motion = simulate(design, at=[60, 90, 120])
    half = np.radians(90 - motion.input) / 2
    assert path(motion, "A") == pytest.approx(10 * np.tan(half) + 10j)
    assert path(motion, "A", "velocity") == pytest.approx(-5 / np.cos(half) ** 2 * math.tau / 6)


def test_rates_are_right_where_two_dyads_fold_at_once():
    drawn = draw(special.scissor_lift, "grid", 1).design
    design = build(drawn.at, drawn.links, drawn.slides, ["a0"])
    bar = design.at["R1"]
    motion = simulate(design, at=90 - np.angle(bar, deg=True) + np.array([-1e-3, 0, 1e-7]))
    angle, rate = np.angle(bar) + np.radians(motion.input), math.tau / 6
    assert path(motion, "L1", "velocity") == pytest.approx(1j * abs(bar) * rate * np.cos(angle), abs=1e-6)
    assert path(motion, "L1", "acceleration") == pytest.approx(-1j * abs(bar) * rate**2 * np.sin(angle), abs=1e-4)


def test_a_kite_drawn_with_its_pins_stacked_but_aslant_says_that_it_is_held():
    design = build({"O": 0, "G": 3, "A": 3, "B": 3 + 6j}, {**FOUR_BAR, "coupler": "AB"})
    assert {finding["kind"] for finding in analyze(design)["findings"]} & {"locked", "stuck"}
    assert path(simulate(design, 9), "A") == pytest.approx(3)


def test_drives_at_opposite_stops_are_named():
    drives = [Drive("crank", limits=(0, 30)), Drive("forearm", "crank", limits=(-30, 0))]
    arm = build({"O": 0, "A": 2, "B": 3 + 1j}, {"ground": "O", "crank": "OA", "forearm": "AB"}, drives=drives)
    (finding,) = simulate(arm).findings
    assert "stops of the drive on crank and the drive on forearm" in finding.message


def test_a_circuit_that_is_too_long_is_cut_short_and_says_where(monkeypatch):
    monkeypatch.setattr(walk, "_MOST_WORK", 0)
    monkeypatch.setattr(walk, "_MORE_WORK", 0)
    design = four_bar(6, 5, 7, 11)
    limit = math.degrees(math.acos((6**2 + 11**2 - 12**2) / (2 * 6 * 11)))
    messages = [finding.message for finding in simulate(design).findings]
    assert f"Cut short at input {limit - 40:.6g}°" in messages[0]
    assert faults(design) == []


def test_a_pose_that_would_stretch_a_link_is_never_returned():
    """The circuit of a rocker is passed off as that of a crank."""
    machines = Machines(four_bar(6, 5, 7, 11))
    machines.first.circuit.__init__(machines.first.circuit.solver, Route(Mechanism(four_bar()).circuit.pieces, []))
    motion = Motion(machines, machines.first, np.radians([10.0, 140.0]), 1.0)
    assert np.isnan(motion.position("B")).all(1).tolist() == [False, True]
    assert "No pose at input 140°" in motion.findings[0].message
