import json
from dataclasses import replace

import numpy as np
import pytest

import linkstudio
from linkstudio import Constraint, DesignError, Drive, analyze, mend, simulate
from linkstudio.cli import main
from linkstudio.model.arrange import merge
from tests import special
from tests.geared import arc_slot
from tests.linkages import build, four_bar, moved, path, polar
from tests.special import KINDS, draw, moves_like, rounded, rounded_twin

every_kind = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
LINKS = {"ground": "OG", "crank": "OA", "rod": "AB", "rocker": "GB"}


def furthest(first, second):
    return max(abs(first.at[name] - second.at[name]) for name in first.points)


def near_parallelogram(miss=0.003 + 0.002j, **more):
    crank, ground = polar(30, 71), polar(100, 17)
    return build({"O": 0, "G": ground, "A": crank, "B": ground + crank + miss}, LINKS, **more)


def nearly(design):
    return [finding["message"] for finding in analyze(design)["findings"] if finding["kind"] == "nearly"]


@every_kind
def test_a_rounded_mechanism_moves_as_its_exact_twin_once_it_is_mended(kind):
    for seed in range(1, 4):
        twin, design = rounded_twin(kind, seed)
        mended = mend(design)
        assert moves_like(twin, mended), seed
        assert furthest(design, mended) < 3 * 10.0 ** -(2 + seed % 3), seed


@every_kind
def test_an_exact_mechanism_is_left_alone(kind):
    design = draw(kind, "exact", 1).design
    assert mend(design) is design


@pytest.mark.filterwarnings("ignore:.*does not cover gears")
@pytest.mark.parametrize("name", linkstudio.examples())
def test_no_example_needs_mending(name):
    assert mend(linkstudio.example(name)) == linkstudio.example(name)


def test_the_points_move_as_little_as_they_can():
    """O − A + B − G must vanish, so the least squares give each point a quarter of the miss."""
    design, miss = near_parallelogram(), 0.003 + 0.002j
    moves = [mend(design).at[name] - design.at[name] for name in "OABG"]
    assert moves == pytest.approx(np.array([-1, 1, -1, 1]) * miss / 4, abs=2e-6)


@pytest.mark.parametrize("factor", [1e-6, 1e4j])
def test_the_scale_does_not_matter(factor):
    mended = mend(moved(near_parallelogram(), factor, 3000 * factor))
    motion = simulate(mended)
    assert path(motion, "B") - path(motion, "A") == pytest.approx(mended.at["G"] - mended.at["O"], rel=1e-7)


def test_a_near_miss_that_is_never_reached_is_left_alone():
    design = near_parallelogram(drives=[Drive("crank", limits=(-20, 20))])
    assert mend(design) is design
    assert nearly(design) == []


def test_the_tolerance_bounds_the_moves():
    design = near_parallelogram(miss=polar(1.5, 107))
    assert mend(design) is design
    assert furthest(design, mend(design, tolerance=0.5)) == pytest.approx(1.5 / 4, rel=0.02)
    assert mend(near_parallelogram(), tolerance=0) == near_parallelogram()
    for bad in (-1, float("nan"), 50):
        with pytest.raises(DesignError, match="tolerance"):
            mend(design, bad)


def test_the_finding_names_the_shape_and_the_difference():
    design = build({"O": 0, "G": 100, "A": 30j, "B": 100 + 30.0001j}, LINKS)
    (message,) = nearly(design)
    assert message.startswith("Nearly a parallelogram: two lengths differ by 0.0001 mm")


def test_a_nearly_redundant_link_is_not_asked_to_go():
    design = rounded_twin(special.cognates, 1)[1]
    kinds = {finding["kind"]: finding["message"] for finding in analyze(design)["findings"]}
    assert {"nearly", "locked"} <= kinds.keys()
    assert "Remove" not in kinds["locked"]


def test_a_structure_stays_locked():
    design = build(four_bar().at, {**four_bar().links, "brace": "OB"})
    assert mend(design) is design


def test_locks_are_kept():
    design = near_parallelogram(locks=(("O", "A"), ("O", "G")))
    points = {**design.at, "C": (design.at["A"] + design.at["B"]) / 2}
    design = build(
        points, {**LINKS, "rod": "ABC"}, locks=design.locks, constraints=(Constraint("line", ("A", "C", "B")),)
    )
    mended = mend(design)
    assert [mended.distance(*pair) for pair in ("OA", "GB", "OG", "AB")] == pytest.approx([30, 30, 100, 100], abs=1e-9)
    assert mended.distance("A", "C") + mended.distance("C", "B") == pytest.approx(100, abs=1e-9)


def test_padlocks_that_disagree_change_with_a_warning():
    design = near_parallelogram(locks=(("O", "A"), ("G", "B")))
    assert "changes the padlocked O–A and G–B" in nearly(design)[0]
    assert mend(design).distance("O", "A") == pytest.approx(mend(design).distance("G", "B"), abs=1e-9)


def test_only_the_machine_that_needs_it_changes():
    design, _ = merge(moved(four_bar(), 10), near_parallelogram(), 300)
    mended = mend(design)
    assert all(mended.points[name] == design.points[name] for name in four_bar().points)
    assert (len(nearly(design)), nearly(mended)) == (1, [])


def test_a_sketch_without_a_drive_is_mended_too():
    twin = draw(special.parallel_cranks, "exact", 2)
    mended = mend(replace(rounded(twin.design, 3), drives=()))
    assert moves_like(twin, replace(mended, drives=twin.design.drives))


def test_the_command(tmp_path, capsys):
    given, written = tmp_path / "near.linkstudio", tmp_path / "exact.linkstudio"
    linkstudio.save(near_parallelogram(), given)
    assert main(["mend", str(given), "-o", str(written), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["moved"] == pytest.approx(abs(0.003 + 0.002j) / 4, rel=0.01)
    assert report["notes"][0].startswith("Nearly a parallelogram")
    assert linkstudio.load(written) == linkstudio.loads(json.dumps(report["design"]))
    assert main(["mend", str(written)]) == 0
    assert "Nothing to mend" in capsys.readouterr().out


@pytest.mark.parametrize("decimals", range(3, 9))
def test_a_nearly_redundant_machine_is_locked_or_moves_but_is_never_overdriven(decimals):
    for seed in range(6):
        design = rounded(draw(special.cognates, "exact", seed).design, decimals)
        assert "overdriven" not in {finding.kind for finding in simulate(design, 4).findings}, seed


def test_a_rounded_parallelogram_is_mended_beside_an_arc_slot():
    slot = arc_slot()
    points = {"U": (300, 0), "V": (320, 30), "W": (420.001, 30), "X": (400, 0)}
    links = {"left": ("U", "V"), "top": ("V", "W"), "right": ("X", "W"), "ground": ("O", "U", "X")}
    design = replace(slot, points={**slot.points, **points}, links={**slot.links, **links}, locks=(("U", "V"),))
    with pytest.warns(UserWarning, match="left as it is"):
        mended = mend(replace(design, drives=(Drive("left"), *slot.drives)))
    assert mended.at["W"] - mended.at["V"] == pytest.approx(mended.at["X"] - mended.at["U"], abs=1e-7)
    assert mended.slides == slot.slides
