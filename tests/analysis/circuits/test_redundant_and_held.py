"""Redundant links, held drives and several machines, against circles that meet."""

import cmath
import itertools
import json
from dataclasses import replace

import numpy as np
import pytest

from linkstudio import DesignError, Drive, Slide, assemblies, example, save, trace
from linkstudio.cli import main
from tests.linkages import build

CRANKS = {"ground": "OGH", "crank": "OA", "bar": "ABC", "second": "GB", "third": "HC"}
FIVE_BAR = {"ground": "OG", "left": "OA", "a": "AB", "b": "BC", "right": "GC"}


def three_cranks(third=1 + 2j, arm=1 + 1j):
    return build({"O": 0, "G": 3, "H": third, "A": arm, "B": 3 + arm, "C": third + arm}, CRANKS)


def cranks_and_dyad():
    """C goes round a circle of radius √2 about H, so H, C, D and K are a four-bar with a ground of 5."""
    points = {**three_cranks().at, "D": 5 + 7j, "K": 6 + 2j}
    return build(points, CRANKS | {"ground": "OGHK", "rod": "CD", "rocker": "KD"})


def five_bar():
    points = {"O": 0, "A": 1j, "B": 3 + 5j, "C": 6 + 3j, "G": 6}
    return build(points, FIVE_BAR, drives=[Drive("left"), Drive("right")])


def two_machines():
    """A crank-rocker, and a four-bar whose input only rocks."""
    points = {"O": 0, "A": 1j, "B": 4 + 4j, "G": 5, "P": 20, "Q": 20 + 4j, "R": 23 + 4j, "S": 26}
    links = {"ground": "OGPS", "crank": "OA", "a": "AB", "b": "BG", "lever": "PQ", "c": "QR", "d": "RS"}
    return build(points, links, drives=[Drive("crank"), Drive("lever")])


def assert_rigid(design, found):
    for other in (each.design for each in (*found.assemblies, *found.circuits)):
        for held in design.links.values():
            for pair in itertools.combinations(held, 2):
                assert other.distance(*pair) == pytest.approx(design.distance(*pair), abs=1e-6)


def edges(found):
    return [zone.range[0] for zone in found.zones[1:]]


@pytest.mark.parametrize("third", [1 + 2j, 1.5, 6, -2 - 1j])
@pytest.mark.parametrize("arm", [1 + 1j, 3j, 1])
def test_three_cranks_have_the_parallelograms_circuit_only(third, arm):
    design = three_cranks(third, arm)
    found = assemblies(design)
    (circuit,) = found.circuits
    assert (circuit.full_crank, circuit.change_points, len(found.assemblies)) == (True, [], 1)
    assert circuit.design.at["B"] - circuit.design.at["A"] == pytest.approx(3)
    assert len(found.redundant) == 1
    assert found.complete
    assert_rigid(design, found)


def test_a_dyad_on_three_cranks_has_its_two_circuits_and_its_own_trace():
    design = cranks_and_dyad()
    found = assemblies(design)
    assert [circuit.full_crank for circuit in found.circuits] == [True, True]
    assert_rigid(design, found)
    traced = trace(design, "K,D", 0, 14)
    crank, rod = 2**0.5, 5
    assert edges(traced) == pytest.approx([crank, 5 + rod - crank, 5 + rod + crank])
    assert [zone.full_cranks for zone in traced.zones] == [0, 2, 0, 0]
    assert {region.assemblies for region in traced.regions} == {0, 2}
    assert (traced.left_out, traced.complete) == ([], True)
    assert "turns fully while KD is between 1.41 and 8.59" in traced.answer


def test_a_change_that_would_lock_is_traced_without_the_redundant_link_and_says_so():
    found = trace(three_cranks(), "O,A", 0, 9)
    assert found.left_out == ["third"]
    assert found.answer.startswith("With third left out")
    assert "Changing OA alone would lock the mechanism" in found.notes[0]
    assert edges(found) == pytest.approx([2**0.5, 6 - 2**0.5, 6 + 2**0.5])
    assert trace(three_cranks(), "H,C", 0, 9).left_out == ["second"]


def test_a_ram_in_two_guides_is_a_slider_crank():
    points = {"O": 0, "A": 3j, "B": 4, "C": 7}
    links = {"ground": "O", "crank": "OA", "rod": "AB", "ram": "BC"}
    design = build(points, links, slides={"near": Slide("B", "ram"), "far": Slide("C", "ram")})
    found = assemblies(design)
    assert sorted(each.design.at["B"].real for each in found.assemblies) == pytest.approx([-4, 4])
    assert edges(trace(design, "O,A", 0, 9)) == pytest.approx([5])
    assert trace(design, "near.offset", -9, 9).left_out == ["far"]


def test_a_trammels_redundant_crank_keeps_it_on_one_circuit():
    points = {"O": 0, "A": 3 + 4j, "B": 6, "C": 8j}
    slides = {"x": Slide("B", "bar", turns=True), "y": Slide("C", "bar", angle=90, turns=True)}
    design = build(points, {"ground": "O", "crank": "OA", "bar": "ABC"}, slides=slides)
    (circuit,) = assemblies(design).circuits
    assert (circuit.full_crank, circuit.change_points) == (True, [])
    assert (circuit.design.at["B"].imag, circuit.design.at["C"].real) == pytest.approx((0, 0), abs=1e-9)


def test_a_five_bar_is_a_four_bar_with_either_drive_held():
    design = five_bar()
    left = assemblies(design)
    assert (left.drive, left.held) == ("left", ["right"])
    assert "right is held" in left.notes[0]
    assert all(each.design.at["C"] == pytest.approx(6 + 3j) for each in (*left.assemblies, *left.circuits))
    right = assemblies(design, drive="right")
    assert_rigid(design, right)
    (circuit,) = right.circuits
    for dead in circuit.dead_points:
        assert abs(6 + 3j * cmath.exp(1j * np.radians(dead)) - 1j) == pytest.approx(5 + 13**0.5)
    assert len(circuit.dead_points) == 2


def test_a_held_link_can_be_the_traced_one():
    found = trace(five_bar(), "G,C", 0, 9)
    reach = 5 + 13**0.5
    assert edges(found) == pytest.approx([((reach + arm) ** 2 - 36) ** 0.5 for arm in (-1, 1)])
    assert found.answer.startswith("With right held: The crank turns fully while GC is below 4.67")


def test_a_held_cylinder_keeps_its_length():
    design = example("boom")
    for drive in design.drives:
        found = assemblies(design, drive=drive.slide)
        assert_rigid(design, found)
        assert found.complete
    points = {"O": 0, "A": 4 + 3j, "P": 3, "T": 8 + 1j}
    links = {"ground": "OP", "boom": "OA", "barrel": "P", "rod": "A", "stick": "AT"}
    slides = {"ram": Slide("A", "rod", "barrel", np.degrees(cmath.phase(1 + 3j)))}
    arm = build(points, links, slides=slides, drives=[Drive(slide="ram"), Drive("stick", "boom")])
    found = assemblies(arm, drive="stick")
    assert sorted(each.design.at["A"].imag for each in found.assemblies) == pytest.approx([-3, 3])
    (circuit,) = (each for each in assemblies(arm).circuits if each.dead_points[0] > -5)
    assert circuit.dead_points == pytest.approx([2 - 10**0.5, 8 - 10**0.5])


def test_of_several_machines_one_is_taken_and_named():
    design = two_machines()
    first = assemblies(design)
    assert [circuit.full_crank for circuit in first.circuits] == [True, True]
    assert "2 machines" in first.notes[0]
    assert all(each.design.at["R"] == pytest.approx(23 + 4j) for each in first.assemblies)
    assert not any(circuit.full_crank for circuit in assemblies(design, drive="lever").circuits)
    assert assemblies(replace(design, drives=design.drives[:1]), drive="lever").drive == "lever"
    found = trace(design, "P,Q", 0, 15)
    assert (found.drive, edges(found)) == ("lever", pytest.approx([2, 4, 8, 14]))
    assert [curve.parameter for curve in found.motion_curves] == [1, 3, 5, 10]
    assert trace(design, "G.x", 0, 15).drive == "crank"
    with pytest.raises(DesignError, match="no dimension of the machine"):
        trace(design, "P,Q", 0, 15, drive="crank")
    with pytest.raises(DesignError, match=r"no drive on 'x'.*crank and lever"):
        assemblies(design, drive="x")


def test_the_commands_take_a_drive_and_give_the_bulk_on_request(tmp_path, capsys):
    path = str(tmp_path / "five.linkstudio")
    save(five_bar(), path)

    def run(*words):
        main([*words, path, "--drive", "right", "--json"])
        return json.loads(capsys.readouterr().out)

    assert run("assemblies")["held"] == ["left"]
    tracing = ("trace", "--vary", "G,C", "--range=0,9")
    assert not {"regions", "motion_curves"} & run(*tracing).keys()
    assert len(run(*tracing, "--values", "2")["motion_curves"]) == 1
    assert run(*tracing, "--full")["regions"]
