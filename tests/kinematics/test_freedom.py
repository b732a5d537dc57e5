import numpy as np
import pytest

from linkstudio import Design, Drive, analyze, simulate
from tests.linkages import FOUR_BAR, build, four_bar, path, worst_stretch

POINTS = dict(four_bar().at)


def findings(design):
    return {finding["kind"]: set(finding["links"]) for finding in analyze(design)["findings"]}


def moves_like_the_four_bar(design):
    motion = simulate(design, 36)
    return worst_stretch(motion) < 1e-9 and np.allclose(path(motion, "C"), path(simulate(four_bar(), 36), "C"))


def test_a_brace_locks_the_linkage():
    design = build(POINTS, {**FOUR_BAR, "brace": "OB"})
    assert analyze(design)["dof"] == 0
    assert findings(design) == {"locked": {"crank", "coupler", "rocker", "brace"}}
    assert path(simulate(design, 5), "C") == pytest.approx(POINTS["C"])
    assert np.isnan(path(simulate(design, at=[1]), "C")).all()


def test_a_stretched_four_bar_is_shaky_but_does_not_move():
    report = analyze(build({"O": 0, "A": 1, "B": 3, "G": 6, "C": 2 + 1j}, FOUR_BAR))
    assert (report["dof"], report["gruebler"], report["input_range"]) == (0, 1, [0, 0])


def test_a_third_crank_that_is_not_parallel_locks():
    points = {"O": 0, "G": 4, "H": 2 - 1.5j, "A": 1j, "B": 4 + 1j, "C": 2 - 0.3j}
    assert analyze(build(points, {**FOUR_BAR, "ground": "OGH", "third": "HC"}))["dof"] == 0


def test_a_dangling_link_is_carried_along():
    design = build({**POINTS, "D": 9j}, {**FOUR_BAR, "tail": "CD"})
    assert findings(design) == {"loose": {"tail"}}
    assert analyze(design)["dof"] == 2
    assert moves_like_the_four_bar(design)


def test_floating_links_and_lone_points_stay_where_they_are():
    design = build({**POINTS, "D": 9j, "E": 10j, "F": 5}, {**FOUR_BAR, "stray": "DE"})
    assert findings(design) == {"loose": {"stray"}}
    assert moves_like_the_four_bar(design)
    assert path(simulate(design, 9), "E") == pytest.approx(10j)


def test_a_five_bar_needs_two_drives():
    points, links = {"O": 0, "A": 1j, "B": 2 + 4j, "D": 4 + 1j, "G": 4}, {"ground": "OG", "crank": "OA"}
    links |= {"left": "AB", "right": "BD", "other": "DG"}
    assert findings(build(points, links)) == {"loose": {"left", "right", "other"}}
    assert findings(build(points, links, drives=["crank", "other"])) == {}


def test_an_undriven_sketch_moves_by_its_shortest_crank():
    design = four_bar(drives=[])
    assert findings(design) == {"undriven": {"crank"}}
    assert moves_like_the_four_bar(design)


def test_a_surplus_drive_is_ignored():
    design = four_bar(drives=["crank", "rocker"])
    assert findings(design) == {"overdriven": {"rocker"}}
    assert moves_like_the_four_bar(design)


def test_what_is_not_locked_still_moves():
    links = {**FOUR_BAR, "ground": "OGH", "strut": "GD", "tie": "HD"}
    design = build({**POINTS, "H": 10, "D": 9 + 2j}, links, drives=[Drive("strut"), Drive("crank")])
    assert findings(design) == {"locked": {"strut", "tie"}}
    assert moves_like_the_four_bar(design)


def test_an_empty_sketch_has_nothing_to_report():
    report = analyze(Design())
    assert (report["dof"], report["findings"], report["architecture"]) == (0, [], None)
    assert len(simulate(Design(), 3)) == 3
